"""Messages into MLflow's runs. Each may be written twice, in part or whole, and counts once."""

import json
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from guilt.tracking.charts import colour_tag
from guilt.tracking.retries import http_status, may_pass
from guilt.tracking.run_names import Named, distinctive_name
from guilt.tracking.store import (
    HOST_TAG,
    KIND_TAG,
    LISTED,
    LOCK_TAG,
    NOTE_TAG,
    Curves,
    Store,
    metric_batches,
    newest,
    runs_link,
    search,
)
from guilt.tracking.view import View, refresh_view, view_tag

_ID_TAG = "guilt.id"
_MAX_NAME = 250
_TOO_LARGE = 413
Texts = dict[str, str]
Numbers = dict[str, float]


class Runs:
    """Those of one command, whose lock also names it. `retry` repeats a call that fails.

    What the store refuses holds nothing else up: `close` raises it, when the rest is written.
    """

    def __init__(
        self,
        store: Store,
        lock: Path,
        retry: Callable[[Callable[[], Any]], Any],
        warn: Callable[[str], None],
        is_new: bool,
        meant_for: str | None = None,
    ) -> None:
        self._output, self._retry, self._warn, self._command = store.output, retry, warn, lock.stem
        self._are_ours = f"tags.`{_ID_TAG}` LIKE '{self._command}-%'"
        begun = "" if is_new else self._are_ours
        self._client, self.experiment = retry(lambda: store.open(meant_for, begun))
        self.address = store.address(self.experiment)
        self._failures: list[Exception] = []
        self._tags = {LOCK_TAG: str(lock), HOST_TAG: socket.gethostname()}
        self._count = self._start = 0
        self._has_children = False
        self._kept: dict[str, str] = {}  # MLflow's ids by ours
        self._may_have_doubles = not is_new
        self.parent: str | None = None
        if not is_new:
            self._kept = {run.data.tags[_ID_TAG]: run.info.run_id for run in retry(self._ours)}

    def begin(self, name: str, time: int, tags: Texts, params: Texts, metrics: Numbers) -> None:
        listed = self._retry(lambda: newest(self._client, self.experiment, LISTED))
        earlier = [Named(run.info.run_name, run.data.params) for run in listed]
        name = distinctive_name(Named(name, params), earlier)
        tags |= colour_tag(tags[KIND_TAG], listed)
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
        curves: Curves,
        view: View,
    ) -> None:
        """`view` is that of the run's children."""
        for batch in metric_batches(curves, time):
            self._call("log_batch", self.parent, batch)
        if self._has_children and NOTE_TAG in tags:
            tags[NOTE_TAG] = f"[Its points]({self._link_to_children(view)})\n\n{tags[NOTE_TAG]}"
        for key, value in tags.items():
            self._call("set_tag", self.parent, key, value)
        for file in files:
            if (self._output / file).exists() and not self._upload(self._output / file):
                # In an outage this fails too, which spares the wait for each further file.
                self._call("set_terminated", self.parent, status, time)
        self._call("set_terminated", self.parent, status, time)
        self._attempt(lambda: refresh_view(self._client, self.experiment))
        self.parent = None

    def close(self) -> None:
        if self.parent is not None:
            self._call("set_terminated", self.parent, "KILLED")
        # A request that was given up for lost may have made its run after all.
        for run in self._retry(self._ours) if self._may_have_doubles else ():
            if run.info.run_id != self._kept.get(run.data.tags[_ID_TAG]):
                self._call("delete_run", run.info.run_id)
        if self._failures:
            raise self._failures[0]

    def _upload(self, file: Path) -> bool:
        """Return whether the matter is settled. A file that is too large is, as it will stay so."""
        try:
            self._retry(lambda: self._client.log_artifact(self.parent, str(file)))
        except Exception as error:
            if http_status(error) != _TOO_LARGE:
                self._failures.append(error)  # also an outage: some proxies refuse by hanging up
                return False
            self._warn(
                f"The server refuses {file.name} as too large (413), so the run in MLflow lacks "
                f"it. It is in {file.parent}."
            )
        return True

    def _link_to_children(self, view: View) -> str:
        name = f"points-{self.parent}"
        children = f"tags.`mlflow.parentRunId` = '{self.parent}'"
        # In any order but that of time, MLflow does not fold children under their parent.
        order = {"orderByKey": view["selectedColumns"][0], "orderByAsc": True}
        text = json.dumps(view | order | {"searchFilter": children})
        self._call("set_experiment_tag", self.experiment, view_tag(name), text)
        return runs_link(".", self.experiment, name)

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
        return search(self._client, self.experiment, self._are_ours)

    def _call(self, method: str, *arguments: Any) -> None:
        self._attempt(lambda: getattr(self._client, method)(*arguments))

    def _attempt(self, request: Callable[[], Any]) -> None:
        try:
            self._retry(request)
        except Exception as error:
            if may_pass(error):
                raise
            self._failures.append(error)
