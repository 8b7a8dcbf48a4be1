"""The process that writes to MLflow, so that its slow imports and calls hold nothing up.

It reads messages from standard input and answers on standard output, a line of JSON each.
"""

import gc
import json
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from filelock import FileLock

from guilt.tracking.journal import Journal
from guilt.tracking.retries import Retries
from guilt.tracking.runs import Runs
from guilt.tracking.store import Store, failure_cause, runs_link


def write(
    store: Store,
    journal: Journal,
    lines: Iterable[bytes],
    has_ended: threading.Event,
    on_delay: Callable[[], None],
    is_new: bool,
) -> str:
    """Return the link to the runs, if they are on a server. The caller holds the journal's lock."""
    retry = Retries(has_ended, on_delay) if store.is_server else lambda attempt: attempt()
    runs = Runs(store, journal.lock, retry, is_new)
    for line in lines:
        if line.endswith(b"\n"):  # or the command was killed while writing it
            message = json.loads(line)
            getattr(runs, message.pop("do"))(**message)
    runs.close()
    journal.remove()
    return runs_link(store.uri, runs.experiment) if store.is_server else ""


def _receive(journal: Journal, inbox: "queue.Queue[bytes]", has_ended: threading.Event) -> None:
    for line in sys.stdin.buffer:
        journal.append(line)
        inbox.put(line)
    has_ended.set()
    inbox.put(b"")


def _answer(stream: IO[str], **answer: str | bool) -> None:
    with suppress(BrokenPipeError):
        print(json.dumps(answer), file=stream, flush=True)


def main() -> None:
    gc.set_threshold(100_000)  # importing MLflow makes many objects and no garbage
    store = Store(Path(sys.argv[1]))
    answer, sys.stdout = partial(_answer, sys.stdout), sys.stderr
    journal = Journal.new(store.output, bool(store.named_uri))
    inbox, has_ended = queue.Queue[bytes](), threading.Event()
    try:
        with FileLock(journal.lock):
            threading.Thread(target=_receive, args=(journal, inbox, has_ended)).start()
            try:
                lines = iter(inbox.get, b"")
                on_delay = partial(answer, delay=True)
                answer(link=write(store, journal, lines, has_ended, on_delay, is_new=True))
            finally:
                has_ended.wait()  # so that the journal is whole
    except Exception as error:
        answer(failure=failure_cause(error))
    os._exit(0)  # Python's own teardown would keep the command waiting


if __name__ == "__main__":
    main()
