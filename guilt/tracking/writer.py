"""The process that writes to MLflow, so that its slow imports and calls hold nothing up.

It reads messages from standard input, a line of JSON each, and answers with one line at the end.
"""

import gc
import json
import os
import socket
import sys
import time
from pathlib import Path
from typing import Any

from filelock import FileLock

from guilt.tracking.store import HOST_TAG, LOCK_TAG, VIEW, Store, failure_cause, runs_link

_MAX_NAME = 250
Texts = dict[str, str]
Numbers = dict[str, float]


class Writer:
    def __init__(self, store: Store) -> None:
        self._client, self.experiment = store.open()
        self.run: str | None = None

    def begin(
        self,
        name: str,
        tags: Texts,
        lock: str,
        view: dict[str, Any],
        params: Texts,
        metrics: Numbers,
    ) -> None:
        self._lock = FileLock(lock)
        self._lock.acquire()
        self._tags = {LOCK_TAG: lock, HOST_TAG: socket.gethostname()}
        self.run = self._create(name, tags)
        self.log(params, metrics)
        state = json.dumps(view)
        self._client.set_experiment_tag(self.experiment, f"mlflow.sharedViewState.{VIEW}", state)

    def log(self, params: Texts, metrics: Numbers, run: str | None = None) -> None:
        from mlflow.entities import Metric, Param

        now = int(time.time() * 1000)
        self._client.log_batch(
            str(run or self.run),
            [Metric(key, value, now, 0) for key, value in metrics.items()],
            [Param(key, value) for key, value in params.items()],
        )

    def add_child(
        self, name: str, tags: Texts, status: str, params: Texts, metrics: Numbers
    ) -> None:
        child = self._create(name, tags | {"mlflow.parentRunId": str(self.run)})
        self.log(params, metrics, child)
        self._client.set_terminated(child, status)

    def end(self, status: str, files: list[str], tags: Texts) -> None:
        run, self.run = str(self.run), None
        try:
            for key, value in tags.items():
                self._client.set_tag(run, key, value)
            for file in files:
                self._client.log_artifact(run, file)
        finally:
            self._client.set_terminated(run, status)
            self._lock.release()
            Path(self._lock.lock_file).unlink(missing_ok=True)

    def _create(self, name: str, tags: Texts) -> str:
        run = self._client.create_run(self.experiment, None, self._tags | tags, name[:_MAX_NAME])
        return str(run.info.run_id)


def write_all(store: Store) -> Texts:
    try:
        writer = Writer(store)
        for line in sys.stdin:
            if line.endswith("\n"):  # or the command was killed while writing it
                message = json.loads(line)
                getattr(writer, message.pop("do"))(**message)
        if writer.run is not None:
            writer.end("KILLED", [], {})
    except Exception as error:
        return {"failure": failure_cause(error)}
    return {"link": runs_link(store.uri, writer.experiment)} if store.is_server else {}


def main() -> None:
    gc.set_threshold(100_000)  # importing MLflow makes many objects and no garbage
    store = Store(Path(sys.argv[1]))
    answer, sys.stdout = sys.stdout, sys.stderr
    print(json.dumps(write_all(store)), file=answer, flush=True)
    os._exit(0)  # Python's own teardown would keep the command waiting


if __name__ == "__main__":
    main()
