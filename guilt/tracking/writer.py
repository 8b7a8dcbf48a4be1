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
from typing import IO, Any

from filelock import FileLock

from guilt.tracking.journal import Journal
from guilt.tracking.retries import Retries
from guilt.tracking.runs import Runs
from guilt.tracking.store import Store, failure_cause


def retries_for(
    store: Store, has_ended: threading.Event, on_delay: Callable[[], None]
) -> Callable[[Callable[[], Any]], Any]:
    return Retries(has_ended, on_delay) if store.is_server else lambda attempt: attempt()


def write(runs: Runs, journal: Journal, lines: Iterable[bytes]) -> None:
    """The journal is removed once all is written. The caller holds its lock."""
    for line in lines:
        if line.endswith(b"\n"):  # or the command was killed while writing it
            message = json.loads(line)
            getattr(runs, message.pop("do"))(**message)
    runs.close()
    journal.remove()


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
            journal.start(store.experiment_name)
            threading.Thread(target=_receive, args=(journal, inbox, has_ended)).start()
            try:
                retry = retries_for(store, has_ended, partial(answer, delay=True))
                runs = Runs(
                    store, journal.lock, retry, lambda text: answer(warning=text), is_new=True
                )
                write(runs, journal, iter(inbox.get, b""))
                answer(link=runs.address)
            finally:
                has_ended.wait()  # so that the journal is whole
    except Exception as error:
        answer(failure=failure_cause(error))
    os._exit(0)  # Python's own teardown would keep the command waiting


if __name__ == "__main__":
    main()
