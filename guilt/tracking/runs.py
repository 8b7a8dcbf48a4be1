"""Messages into MLflow's runs. Each may be written twice, in part or whole, and counts once."""

import json
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from guilt.tracking.store import HOST_TAG, LOCK_TAG, NOTE_TAG, VIEW, Store, runs_link, search

_ID_TAG = "guilt.id"
_MAX_NAME = 250
_METRICS_AT_ONCE = 1000
Texts = dict[str, str]
Numbers = dict[str, float]


class Runs:
    """Those of one command, whose lock also names it. `retry` repeats a call that fails."""

    def __init__(
        self, store: Store, lock: Path, retry: Callable[[Callable[[], Any]], Any], is_new: bool
    ) -> None:
        self._output, self._retry, self._command = store.output, retry, lock.stem
        self._client, self.experiment = retry(store.open)
        self._tags = {LOCK_TAG: str(lock), HOST_TAG: socket.gethostname()}
        self._count = self._start = 0
        self._has_children = False
        self._kept: dict[str, str] = {}  # MLflow's ids by ours
        self._may_have_doubles = not is_new
        self.parent: str | None = None
        if not is_new:
            self._kept = {run.data.tags[_ID_TAG]: run.info.run_id for run in retry(self._ours)}

    def begin(self, name: str, time: int, tags: Texts, params: Texts, metrics: Numbers) -> None:
        self.parent, self._has_children = self._create(name, time, tags), False
        self.log(time, params, metrics)

    def log(self, time: int, params: Texts, metrics: Numbers, run: str | None = None) -> None:
        from mlflow.entities import Metric, Param

        entries = [Metric(key, value, time, 0) for key, value in metrics.items()]
        settings = [Param(key, value) for key, value in params.items()]
        self._call("log_batch", run or self.parent, entries, settings)

    def add_child(
        self, name: str, time: int, tags: Texts, status: str, params: Texts, metrics: Numbers
    ) -> None:
        child = self._create(name, time, tags | {"mlflow.parentRunId": str(self.parent)})
        self._has_children = True
        self.log(time, params, metrics, child)
        self._call("set_terminated", child, status, self._start)

    def end(
        self,
        time: int,
        status: str,
        files: list[str],
        tags: Texts,
        curves: dict[str, list[tuple[int, float]]],
        view: dict[str, Any],
    ) -> None:
        from mlflow.entities import Metric

        values = [Metric(key, y, time, x) for key, curve in curves.items() for x, y in curve]
        for first in range(0, len(values), _METRICS_AT_ONCE):
            self._call("log_batch", self.parent, values[first : first + _METRICS_AT_ONCE])
        if self._has_children and NOTE_TAG in tags:
            tags[NOTE_TAG] = f"[Its points]({self._link_to_children(view)})\n\n{tags[NOTE_TAG]}"
        for key, value in tags.items():
            self._call("set_tag", self.parent, key, value)
        for file in files:
            if (self._output / file).exists():  # it may have been deleted since
                self._call("log_artifact", self.parent, str(self._output / file))
        self._save_view(VIEW, view)
        self._call("set_terminated", self.parent, status, time)
        self.parent = None

    def close(self) -> None:
        if self.parent is not None:
            self._call("set_terminated", self.parent, "KILLED")
        # A request that was given up for lost may have made its run after all.
        for run in self._retry(self._ours) if self._may_have_doubles else ():
            if run.info.run_id != self._kept.get(run.data.tags[_ID_TAG]):
                self._call("delete_run", run.info.run_id)

    def _link_to_children(self, view: dict[str, Any]) -> str:
        name = f"points-{self.parent}"
        table = {key: value for key, value in view.items() if not key.startswith("compareRun")}
        children = f"tags.`mlflow.parentRunId` = '{self.parent}'"
        # In any order but that of time, MLflow does not fold children under their parent.
        order = {"orderByKey": view["selectedColumns"][0], "orderByAsc": True}
        self._save_view(name, table | order | {"searchFilter": children})
        return runs_link(".", self.experiment, name)

    def _save_view(self, name: str, view: dict[str, Any]) -> None:
        key = f"mlflow.sharedViewState.{name}"
        self._call("set_experiment_tag", self.experiment, key, json.dumps(view))

    def _create(self, name: str, time: int, tags: Texts) -> str:
        self._count += 1
        own_id = f"{self._command}-{self._count}"
        self._start = max(time, self._start + 1)  # MLflow orders runs by the millisecond
        tags = self._tags | tags | {_ID_TAG: own_id}
        attempts = 0

        def attempt() -> Any:
            nonlocal attempts
            attempts += 1
            if attempts > 1:
                self._may_have_doubles = True
                if made := search(self._client, self.experiment, f"tags.`{_ID_TAG}` = '{own_id}'"):
                    return made[0]
            return self._client.create_run(self.experiment, self._start, tags, name[:_MAX_NAME])

        if own_id not in self._kept:
            self._kept[own_id] = self._retry(attempt).info.run_id
        return self._kept[own_id]

    def _ours(self) -> Any:
        return search(self._client, self.experiment, f"tags.`{_ID_TAG}` LIKE '{self._command}-%'")

    def _call(self, method: str, *arguments: Any) -> None:
        self._retry(lambda: getattr(self._client, method)(*arguments))
