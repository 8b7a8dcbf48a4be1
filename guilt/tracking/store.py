"""Opening MLflow's store: quiet, without telemetry, and safe when two commands start at once."""

import logging
import os
import shutil
import socket
import tempfile
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from filelock import FileLock, Timeout

from guilt.atomic import atomically
from guilt.builds import build_folder
from guilt.tracking.moving import follow_move

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

# MLflow reads these on import. The first two keep it from contacting anyone on its own.
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
_DEFAULTS = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",  # MLflow's own would repeat a request blindly
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
}
VIEW = "latest"  # a saved view of the runs, which each command points at its own
NOTE_TAG = "mlflow.note.content"
LOCK_TAG, HOST_TAG, FOLDER_TAG = "guilt.lock", "guilt.host", "guilt.folder"


class Store:
    """The store that MLFLOW_TRACKING_URI names, or else SQLite in the `output` folder."""

    def __init__(self, output: Path) -> None:
        self.output = output
        self.database = output / "mlflow.db"
        self.named_uri = os.environ.get("MLFLOW_TRACKING_URI")
        self.uri = self.named_uri or _sqlite_uri(self.database)
        self.is_server = self.uri.startswith(("http://", "https://"))
        # For messages: the URI itself may hold a password.
        self.place = "MLFLOW_TRACKING_URI" if self.named_uri else str(self.database)

    def open(self) -> tuple["MlflowClient", str]:
        """A client, and the id of guilt's experiment."""
        os.environ.update(_DEFAULTS | dict(os.environ) | OFFLINE)
        logging.getLogger("urllib3").setLevel(logging.ERROR)
        from mlflow import MlflowClient

        self.output.mkdir(parents=True, exist_ok=True)
        # Processes that create the database at once crash in its migrations.
        with FileLock(self.output / ".mlflow.lock"):
            if not self.named_uri and not self.database.exists():
                self._create_database()
            client = MlflowClient(self.uri)
            if not self.named_uri and (self.output / "artifacts").exists():
                follow_move(self.database, self.output)
            experiment = self._experiment(client)
        _close_abandoned_runs(client, experiment)
        return client, experiment

    def _create_database(self) -> None:
        """MLflow's migrations take seconds, so an empty database is kept and copied."""
        folder = build_folder(f"mlflow-{version('mlflow')}")
        if folder is None:
            _migrate(self.database)
            return
        empty = folder / "empty.db"
        if not empty.exists():
            _migrate(empty)
        _copy(empty, self.database)

    def _experiment(self, client: "MlflowClient") -> str:
        stem = os.environ.get("MLFLOW_EXPERIMENT_NAME") or "guilt"
        for attempt in count(1):  # a deleted experiment keeps its name
            name = stem if attempt == 1 else f"{stem}-{attempt}"
            experiment = client.get_experiment_by_name(name)
            if experiment is None or experiment.lifecycle_stage == "active":
                break
        if experiment is not None:
            return str(experiment.experiment_id)
        artifacts = None if self.is_server else (self.output / "artifacts").as_uri()
        kind = {"mlflow.experimentKind": "custom_model_development"}  # runs, not traces
        return str(client.create_experiment(name, artifacts, kind))


def _migrate(database: Path) -> None:
    """Elsewhere, since MLflow cannot resume a migration that was killed midway."""
    from mlflow import MlflowClient

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        new = Path(folder, "new.db")
        MlflowClient(_sqlite_uri(new))
        _copy(new, database)


def _copy(source: Path, target: Path) -> None:
    with atomically(target) as partial:
        shutil.copyfile(source, partial)


def _sqlite_uri(database: Path) -> str:
    return f"sqlite:///{quote(database.as_posix(), safe='/: ')}"


def failure_cause(error: Exception) -> str:
    text = " ".join(str(error).split())
    return text if len(text) <= 240 else f"{text[:100]} … {text[-140:]}"  # the root cause is last


def runs_link(server: str, experiment: str, view: str = VIEW) -> str:
    """Without its query, the UI opens on an empty page of traces, and then shows no columns."""
    query = f"workflowType=machine_learning&viewStateShareKey={view}"
    return f"{server.rstrip('/')}/#/experiments/{experiment}/runs?{query}"


def search(client: "MlflowClient", experiment: str, condition: str) -> list["Run"]:
    """From every page."""
    page = client.search_runs([experiment], condition)
    runs = list(page)
    while page.token:
        page = client.search_runs([experiment], condition, page_token=page.token)
        runs += page
    return runs


def _close_abandoned_runs(client: "MlflowClient", experiment: str) -> None:
    """A command holds a lock while it lives, so a running run with a free lock was killed."""
    for run in search(client, experiment, "attributes.status = 'RUNNING'"):
        tags = run.data.tags
        if (
            LOCK_TAG in tags
            and _is_abandoned(Path(tags[LOCK_TAG]), tags.get(HOST_TAG))
            and client.get_run(run.info.run_id).info.status == "RUNNING"  # not just finished
        ):
            client.set_terminated(run.info.run_id, "KILLED")


def _is_abandoned(lock: Path, host: str | None) -> bool:
    if not lock.exists():  # deleted, or on another machine's disk
        return host == socket.gethostname()
    try:
        with FileLock(lock, timeout=0):
            return True
    except (Timeout, OSError):
        return False
