"""`guilt track`: send MLflow the runs that it missed."""

import threading
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from guilt.checked import Checked
from guilt.commands import terminal
from guilt.errors import InputError, counted
from guilt.tracking.journal import Journal
from guilt.tracking.store import Store, failure_cause
from guilt.tracking.writer import write


class _Settings(Checked):
    output: Path = Path("outputs")


def track(words: Sequence[str]) -> int:
    """Return the exit status."""
    settings = _Settings.from_words(words)
    store = Store(settings.output.expanduser().absolute())
    if not store.output.is_dir():
        raise InputError(f"{store.output} does not exist. Name the folder: guilt track output=DIR.")
    journals = Journal.all_in(store.output)
    if not store.named_uri and any(journal.is_for_named_store for journal in journals):
        raise InputError("These runs were meant for MLFLOW_TRACKING_URI, which is not set. Set it.")
    has_ended, sent, link = threading.Event(), 0, ""
    has_ended.set()
    for journal in journals:
        try:
            with FileLock(journal.lock, timeout=0):
                if journal.path.exists():  # or another command has just sent it
                    lines = journal.lines()
                    link = write(store, journal, lines, has_ended, _say_waiting, is_new=False)
                    sent += 1
                journal.remove()
        except Timeout:
            terminal.say("A command that is still running will send its own runs.")
        except Exception as error:
            terminal.complain(
                f"The runs were not sent, and are kept. Check {store.place}, and try again. "
                f"The cause: {failure_cause(error)}"
            )
            return 1
    terminal.say(f"Sent the runs of {counted(sent, 'command')}. {link}".strip())
    return 0


def _say_waiting() -> None:
    terminal.say("Waiting for the server ...")
