"""`guilt track`: send MLflow the runs that it missed."""

import threading
from collections.abc import Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from guilt.checked import Checked
from guilt.commands import terminal
from guilt.errors import InputError, counted
from guilt.tracking.journal import Journal
from guilt.tracking.retries import may_pass
from guilt.tracking.runs import Runs
from guilt.tracking.store import Store, failure_cause
from guilt.tracking.writer import retries_for, write


class _Settings(Checked):
    output: Path = Path("outputs")


def track(words: Sequence[str]) -> int:
    """Return the exit status. One command whose runs cannot be sent holds up no other."""
    settings = _Settings.from_words(words)
    store = Store(settings.output.expanduser().absolute())
    if not store.output.is_dir():
        raise InputError(f"{store.output} does not exist. Name the folder: guilt track output=DIR.")
    journals = Journal.all_in(store.output)
    sendable = [each for each in journals if store.named_uri or not each.is_for_named_store]
    has_ended, sent, addresses, status = threading.Event(), 0, [], 0
    has_ended.set()
    retry = retries_for(store, has_ended, _say_waiting)
    for journal in sendable:
        runs = None
        try:
            with FileLock(journal.lock, timeout=0):
                if journal.path.exists():  # or another command has just sent it
                    meant_for, lines = journal.read()
                    runs = Runs(
                        store, journal.lock, retry, terminal.warn, is_new=False, meant_for=meant_for
                    )
                    write(runs, journal, lines)
                    sent += 1
                    addresses.append(runs.address)
                journal.remove()
        except Timeout:
            terminal.say("A command that is still running will send its own runs.")
        except Exception as error:
            status = 1
            terminal.complain(
                f"The runs in {journal.path} were not all sent, and are kept. Check {store.place} "
                f"and try again, or delete that file. The cause: {failure_cause(error)}"
            )
            if runs is None and may_pass(error):  # the server is away, for the others too
                break
    if sent or not journals:
        summary = f"Sent the runs of {counted(sent, 'command')}."
        terminal.say("\n".join([summary, *filter(None, dict.fromkeys(addresses))]))
    if unsendable := len(journals) - len(sendable):
        raise InputError(
            f"The runs of {counted(unsendable, 'command')} were meant for MLFLOW_TRACKING_URI, "
            "which is not set. Set it."
        )
    return status


def _say_waiting() -> None:
    terminal.say("Waiting for the server ...")
