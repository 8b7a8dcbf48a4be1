"""Slurm's job arrays, found by name. A note in the cache says which points each is computing."""

import json
import re
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from guilt.atomic import atomically

_SUFFIX = ".array"
_ASK_EVERY = 5.0  # seconds; the scheduler is shared
_SUBMITTING = 30.0  # seconds for which another command's array may be missing from the queue


def array_name(stem: str, token: str) -> str:
    """Unique, and plain enough for a file and for squeue's list of names."""
    return re.sub(r"[^\w.-]", "-", f"{stem}-{token}")


class Array:
    def __init__(self, name: str, cache_folder: Path) -> None:
        self.name = name
        self._note = cache_folder / f"{name}{_SUFFIX}"
        self._alive, self._asked_at = True, -_ASK_EVERY

    def run(self, keys: Sequence[str], submit_and_wait: Callable[[], None]) -> None:
        """Wait until the array has left the queue, and raise what `submit_and_wait` raised.

        submitit raises as soon as one job dies, while others live on. Where Slurm keeps no
        accounts, it does not notice a killed job at all.
        """
        errors: list[Exception] = []

        def submit() -> None:
            try:
                submit_and_wait()
            except Exception as error:
                errors.append(error)

        with atomically(self._note) as partial:
            partial.write_text(json.dumps(keys))
        thread = threading.Thread(target=submit, daemon=True)
        thread.start()
        thread.join(_ASK_EVERY)
        while thread.is_alive() and self.is_alive():
            thread.join(_ASK_EVERY)
        while errors and self._is_queued():
            time.sleep(_ASK_EVERY)
        self._note.unlink(missing_ok=True)
        if errors:
            raise errors[0]

    def keys(self) -> set[str]:
        try:
            return set(json.loads(self._note.read_bytes()))
        except (OSError, ValueError):
            return set()

    def is_alive(self) -> bool:
        """Whether it is being submitted, waits or runs."""
        if time.monotonic() - self._asked_at >= _ASK_EVERY:
            self._asked_at = time.monotonic()
            try:
                is_new = time.time() - self._note.stat().st_mtime < _SUBMITTING
            except OSError:  # it is over, or the cache was deleted
                is_new = False
            self._alive = is_new or self._is_queued()
            if not self._alive:
                self._note.unlink(missing_ok=True)
        return self._alive

    def cancel(self) -> None:
        _slurm("scancel", f"--name={self.name}")
        self._note.unlink(missing_ok=True)

    def _is_queued(self) -> bool:
        # A scheduler that does not answer has most likely not lost the jobs.
        return _slurm("squeue", "--noheader", "--format=%i", f"--name={self.name}") != ""


def live_arrays(cache_folder: Path) -> list[Array]:
    """Those that other commands have submitted for this cache."""
    arrays = [Array(note.stem, cache_folder) for note in cache_folder.glob(f"*{_SUFFIX}")]
    return [array for array in arrays if array.is_alive()]


def _slurm(*command: str) -> str | None:
    """What it prints, or None if it fails. Without Slurm there is no queue to print."""
    with suppress(subprocess.SubprocessError):
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
        except OSError:
            return ""
        return done.stdout.strip()
    return None
