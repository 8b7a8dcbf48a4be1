"""MLflow's UI on loopback, and the link that opens it on the runs."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.errors import InputError
from guilt.running.signals import Interruption
from guilt.tracking.store import OFFLINE, Store, failure_cause, runs_link
from guilt.tracking.view import refresh_view

LOOPBACK = "127.0.0.1"
_USUAL_PORTS = range(5000, 5100)
_SMALL_SERVER = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_ENABLE_AI_GATEWAY": "false"}
_DIRECTIONS = (
    "The chart button above the list overlays the sweeps. A sweep's name opens its table, with a "
    "link to its points. Ctrl-C stops the server."
)
_POLL = 0.2  # seconds


class Server(Checked):
    output: Path = Path("outputs")
    port: Whole | None = Field(default=None, ge=0, le=65535)


def serve(settings: Server, say: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. If the runs are on a server already, only print the link."""
    store = Store(settings.output.expanduser().absolute())
    if not store.named_uri and not store.database.exists():
        raise InputError(
            f"{store.database} does not exist, so there are no runs to show. "
            "Run something first, or name its folder: guilt ui output=FOLDER."
        )
    try:
        client, experiment = store.open()
    except Exception as error:
        cause = failure_cause(error)
        raise InputError(f"MLflow's store cannot be opened. Check {store.place}. {cause}") from None
    try:
        refresh_view(client, experiment)
    except Exception as error:  # one may be allowed to look, and not to write
        say(f"The columns and charts could not be brought up to date. {failure_cause(error)}")
    if store.is_server:
        say(f"The runs are at {store.address(experiment)}")
        return
    port = _free_port(settings.port)
    command = [sys.executable, "-m", "mlflow", "server", "--workers", "1", "--no-serve-artifacts"]
    command += ["--backend-store-uri", store.uri, "--host", LOOPBACK, "--port", str(port)]
    command += ["--default-artifact-root", (store.output / "artifacts").as_uri()]
    environment = os.environ | OFFLINE | _SMALL_SERVER
    with tempfile.TemporaryFile("w+") as log, Interruption() as interruption:
        server = psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)
        try:
            announced = False
            while not interruption.came() and server.poll() is None:
                if not announced and _answers(port):
                    say(f"The runs are at {runs_link(f'http://{LOOPBACK}:{port}', experiment)}")
                    say(_DIRECTIONS)
                    announced = True
                time.sleep(_POLL)
        finally:
            _stop(server)
        if not interruption.came():
            log.seek(0)
            raise InputError(f"MLflow's server stopped: {' '.join(log.readlines()[-3:]).strip()}")


def _free_port(asked: int | None) -> int:
    for port in _USUAL_PORTS if asked is None else [asked]:
        with socket.socket() as probe, suppress(OSError):
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
            probe.bind((LOOPBACK, port))
            if not _answers(port):  # macOS lets us bind beside AirPlay, which has 5000
                return int(probe.getsockname()[1])
    raise InputError(f"port={port} is in use. Choose another, or port=0 for any free one.")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def _stop(server: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        family = [server, *server.children(recursive=True)]
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        for survivor in psutil.wait_procs(family, timeout=3)[1]:
            survivor.kill()
