"""Opening MLflow's store: quiet, without telemetry, and safe when two commands start at once."""

import logging
import os
import re
import shlex
import shutil
import socket
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from guilt.atomic import atomically
from guilt.builds import build_folder
from guilt.errors import InputError
from guilt.tracking.moving import follow_move
from guilt.tracking.retries import may_pass

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Metric, Run

# MLflow reads these on import. The first two keep it from contacting anyone on its own.
OFFLINE = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
_DEFAULTS = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",  # MLflow's own would repeat a request blindly
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
}
# The writer must see each request fail. It runs beside the command in any case.
_SYNCHRONOUS = {"MLFLOW_ENABLE_ASYNC_LOGGING": "false"}
# What MLflow opens itself: a database, a file: URI or a path. "databricks" is no path.
_DIRECT_URI = re.compile(r"(sqlite|postgresql|mysql|mssql)(\+\w+)?:|file:|[a-z]:", re.IGNORECASE)
_SERVER_URI = re.compile(r"[a-z][a-z0-9+.-]*:|databricks(-uc)?$", re.IGNORECASE)
_PAGE = 100  # runs that MLflow's page loads, and experiments that any server searches at once
_METRICS_AT_ONCE = 1000
_LONGEST_CAUSE = 800  # characters; MLflow's advice is shorter, and a proxy's web page is not

VIEW = "latest"  # a saved view of the runs, which each command brings up to date
NOTE_TAG = "mlflow.note.content"
LOCK_TAG, HOST_TAG, FOLDER_TAG = "guilt.lock", "guilt.host", "guilt.folder"
KIND_TAG = "guilt.kind"  # sweep or point
HEADLINE_TAG = "guilt.headline"  # the metrics by which to compare a run
STEP_TAG = "guilt.x_axis"  # what the steps of a sweep's curves mean
AXIS_TAG = "guilt.x_metric"  # the metric along which they run; empty if there are none
LISTED = f"tags.`{FOLDER_TAG}` LIKE '%'"  # sweeps and single points: children would fill the page
SWEEPS = f"tags.`{KIND_TAG}` = 'sweep'"

Curves = dict[str, list[tuple[int, float]]]  # steps and values, by metric


class Store:
    """The store that MLFLOW_TRACKING_URI names, or else SQLite in the `output` folder."""

    def __init__(self, output: Path) -> None:
        self.output = output
        self.database = output / "mlflow.db"
        self.named_uri = os.environ.get("MLFLOW_TRACKING_URI")
        self.uri = self.named_uri or _sqlite_uri(self.database)
        self.is_server = bool(_SERVER_URI.match(self.uri) and not _DIRECT_URI.match(self.uri))
        self.experiment_name = os.environ.get("MLFLOW_EXPERIMENT_NAME") or "guilt"
        # For messages: the URI itself may hold a password.
        self.place = "MLFLOW_TRACKING_URI" if self.named_uri else str(self.database)

    def open(self, meant_for: str | None = None, begun: str = "") -> tuple["MlflowClient", str]:
        """A client, and the id of guilt's experiment.

        Runs that are sent late go to the experiment in which the search `begun` finds some of
        them, or else to the one that they were `meant_for`, unless the store refuses that.
        """
        os.environ.update(_DEFAULTS | dict(os.environ) | OFFLINE | _SYNCHRONOUS)
        logging.getLogger("urllib3").setLevel(logging.ERROR)
        self.output.mkdir(parents=True, exist_ok=True)
        # Processes that create the database at once crash in its migrations.
        with FileLock(self.output / ".mlflow.lock"):
            if not self.named_uri and not self.database.exists():
                self._create_database()
            client = self._connect()
            if not self.named_uri and (self.output / "artifacts").exists():
                follow_move(self.database, self.output)
            experiment = _experiment_with(client, begun) if begun else None
            if experiment is None and meant_for:
                try:
                    experiment = self._experiment(client, meant_for)
                except Exception as error:
                    if may_pass(error) or "MLFLOW_EXPERIMENT_NAME" not in os.environ:
                        raise
            experiment = experiment or self._experiment(client, self.experiment_name)
        _close_abandoned_runs(client, experiment)
        return client, experiment

    def address(self, experiment: str) -> str:
        """Where to look at the runs, if they are on a server."""
        if self.uri.lower().startswith(("http://", "https://")):
            return runs_link(self.uri, experiment)
        return f"experiment {experiment} of the server in {self.place}" if self.is_server else ""

    def _connect(self) -> "MlflowClient":
        from mlflow import MlflowClient
        from mlflow.exceptions import MlflowException

        try:
            return MlflowClient(self.uri)
        except MlflowException as error:
            if "mlflow db upgrade" not in str(error):
                raise
        uri = '"$MLFLOW_TRACKING_URI"' if self.named_uri else shlex.quote(self.uri)
        raise InputError(
            "Another version of MLflow wrote this database. If that was a newer one, install it. "
            "Otherwise back the database up, then run: "
            f"{shlex.quote(sys.executable)} -m mlflow db upgrade {uri}"
        )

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

    def _experiment(self, client: "MlflowClient", stem: str) -> str:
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
    with atomically(target) as copy:
        shutil.copyfile(source, copy)


def _sqlite_uri(database: Path) -> str:
    return f"sqlite:///{quote(database.as_posix(), safe='/: ')}"


def failure_cause(error: Exception) -> str:
    """On one line, and without a URI's password."""
    if isinstance(error, InputError):
        return str(error)
    text = re.sub(r"(?<=://)[^/\s]*@", "", " ".join(str(error).split()))
    half = _LONGEST_CAUSE // 2
    return text if len(text) <= _LONGEST_CAUSE else f"{text[:half]} … {text[-half:]}"


def runs_link(server: str, experiment: str, view: str = VIEW) -> str:
    """Without its query, the UI opens on an empty page of traces, and then shows no columns."""
    query = f"workflowType=machine_learning&viewStateShareKey={view}"
    return f"{server.rstrip('/')}/#/experiments/{experiment}/runs?{query}"


def search(client: "MlflowClient", experiment: str, condition: str) -> list["Run"]:
    """From every page."""
    return _every_page(partial(client.search_runs, [experiment], condition))


def newest(client: "MlflowClient", experiment: str, condition: str) -> list["Run"]:
    """Those that MLflow's page would load, the newest first."""
    return list(client.search_runs([experiment], condition, max_results=_PAGE))


def metric_batches(curves: Curves, time: int) -> Iterator[list["Metric"]]:
    from mlflow.entities import Metric

    values = [Metric(key, y, time, x) for key, curve in curves.items() for x, y in curve]
    for first in range(0, len(values), _METRICS_AT_ONCE):
        yield values[first : first + _METRICS_AT_ONCE]


def _every_page(request: Callable[..., Any]) -> list[Any]:
    page = request()
    found = list(page)
    while page.token:
        page = request(page_token=page.token)
        found += page
    return found


def _experiment_with(client: "MlflowClient", condition: str) -> str | None:
    ids = [experiment.experiment_id for experiment in _every_page(client.search_experiments)]
    for first in range(0, len(ids), _PAGE):
        if runs := client.search_runs(ids[first : first + _PAGE], condition, max_results=1):
            return str(runs[0].info.experiment_id)
    return None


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
