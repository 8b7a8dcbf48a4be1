"""A command in MLflow: a parent run for the sweep, and a child for each point."""

import hashlib
import json
import math
import re
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr
from filelock import FileLock

from guilt.experiment.merge import dimension
from guilt.experiment.mlflow_store import HOST_TAG, LOCK_TAG, Store, runs_link
from guilt.experiment.plan import Cell, Plan
from guilt.experiment.schema import Config, Results
from guilt.experiment.summary import FIXATION, FREQUENCY

_MAX_TEXT = 500


class Tracker:
    """After any failure it warns once and does nothing more: tracking never costs results.

    A single point is one run, with no children.
    """

    def __init__(self, plan: Plan, folder: Path, store: Store, warn: Callable[[str], None]) -> None:
        self._plan, self._folder, self._store, self._warn = plan, folder, store, warn
        self._lock = FileLock(folder / ".hydra" / "running.lock")
        self._tags = {LOCK_TAG: self._lock.lock_file, HOST_TAG: socket.gethostname()}
        self._run = ""
        self.active = plan.results.track
        self.link: str | None = None  # if a server is already there to show the runs

    def start(self) -> None:
        if not self.active or self._run:
            return
        with self._guard():
            self._lock.acquire()
            self._client, self._experiment = self._store.open()
            tags = {
                "guilt.folder": str(self._folder),
                "guilt.kind": "sweep" if self._plan.axes else "point",
            }
            self._run = self._create(self._plan.title, tags)
            params = (
                _params(self._plan.shared_config(), self._plan.cells[0].choices) | self._plan.axes
            )
            self._log(self._run, params, {})
            if self._store.is_server:
                self.link = runs_link(self._store.uri, self._experiment)

    def log_point(self, cell: Cell, result: xr.Dataset | None, failure: str = "") -> None:
        if not self.active:
            return
        with self._guard():
            # Params are text and cannot be filtered by size, so swept numbers are metrics too.
            numbers = {dimension(k): v for k, v in cell.swept.items() if isinstance(v, int | float)}
            metrics = numbers | ({} if result is None else _metrics(result))
            if not self._plan.axes:
                self._log(self._run, {}, metrics)
                return
            tags = {"mlflow.parentRunId": self._run, "guilt.kind": "point"}
            if failure:
                tags["mlflow.note.content"] = _verbatim(failure)
            child = self._create(cell.label, tags)
            self._log(child, _params(cell.config, cell.choices), metrics)
            self._client.set_terminated(child, "FAILED" if failure else "FINISHED")

    def finish(self, status: str, files: Sequence[Path] = (), summary: str = "") -> None:
        if self._run and self.active:
            with self._guard():
                for file in files:
                    self._client.log_artifact(self._run, str(file))
                if summary:
                    self._client.set_tag(self._run, "mlflow.note.content", _verbatim(summary))
                self._client.set_terminated(self._run, status)
        self._lock.release()

    def _create(self, name: str, tags: dict[str, str]) -> str:
        run = self._client.create_run(
            self._experiment, tags=self._tags | tags, run_name=name[: _MAX_TEXT // 2]
        )
        return str(run.info.run_id)

    def _log(self, run: str, params: Config, metrics: dict[str, float]) -> None:
        from mlflow.entities import Metric, Param

        now = int(time.time() * 1000)
        self._client.log_batch(
            run,
            [Metric(_safe(k), float(v), now, 0) for k, v in metrics.items() if math.isfinite(v)],
            [Param(_safe(k), _text(v)[:_MAX_TEXT]) for k, v in params.items()],
        )

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.active = False
            cause = " ".join(str(error).split())[:200]
            place = "MLFLOW_TRACKING_URI" if self._store.named_uri else str(self._store.database)
            self._warn(
                f"MLflow tracking stopped, but the results are safe. Check {place}, "
                f"or set track=false. The cause: {cause}"
            )


def _params(config: Config, choices: dict[str, str | None]) -> Config:
    """Flat, with each group under the name that the command line gives it."""
    params: Config = {"experiment": choices["experiment"]}
    for key, value in config.items():
        if key == "strategies":
            params |= {key: choices[key], "strategies.names": list(value)}
        elif isinstance(value, dict) and key != "start":
            params |= {key if own == "name" else f"{key}.{own}": value[own] for own in value}
        elif key not in Results.model_fields:
            params[key] = value
    return {key: value for key, value in params.items() if value is not None}


def _metrics(result: xr.Dataset) -> dict[str, float]:
    metrics = {}
    for name in (*FREQUENCY, *FIXATION):
        if name in result and result.variables[name].dims == ("strategy",):
            values = zip(
                result.variables["strategy"].values, result.variables[name].values, strict=True
            )
            metrics |= {f"{name}_{strategy}": value for strategy, value in values}
        elif name in result and result.variables[name].size == 1:
            metrics[name] = result.variables[name].values.item()
    if "component" in result:
        metrics["equilibria"] = int(result["component"].max()) + 1
        metrics["stable_equilibria"] = int((result["stability"] == "stable").sum())
    return metrics


def _safe(name: str) -> str:
    """A name that MLflow accepts. A digest keeps apart those that would become the same."""
    plain = re.sub(r"[^A-Za-z0-9_.-]|\.(?!\w)", "_", name)[:200]
    return name if plain == name else f"{plain}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _verbatim(text: str) -> str:
    """As a Markdown code block, in which names stay text. MLflow takes 8,000 characters."""
    return "\n".join(f"    {line}" for line in text.splitlines())[:7900]
