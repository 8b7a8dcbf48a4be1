"""The board through which the launching process and its workers talk: files in a shared folder.

A point's ticket moves from todo/ to running/ to finished/. Renaming is atomic, so any number of
workers on any machines can take tickets, with no locks and no network service.
"""

import os
import pickle
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from guilt.experiment.point import Point


class Board:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._points = folder / "points.pickle"
        self._todo, self._running = folder / "todo", folder / "running"
        self._finished = folder / "finished"

    # For the launching process

    def post(self, points: Sequence[Point]) -> None:
        self.remove()
        for stage in (self._todo, self._running, self._finished):
            stage.mkdir(parents=True)
        self._points.write_bytes(pickle.dumps(list(points)))
        for ticket in range(len(points)):
            (self._todo / str(ticket)).touch()

    def waiting(self) -> list[int]:
        return _tickets(self._todo)

    def heartbeats(self) -> dict[int, str]:
        """The last line from each running point: its share done, and a count of the beats."""
        beats = {}
        for ticket in _tickets(self._running):
            with suppress(FileNotFoundError):
                beats[ticket] = (self._running / str(ticket)).read_text(encoding="utf-8")
        return beats

    def collect(self) -> Iterator[tuple[int, str]]:
        """The newly finished tickets, each with the cause of its failure or ''."""
        for ticket in _tickets(self._finished):
            file = self._finished / str(ticket)
            yield ticket, file.read_text(encoding="utf-8")
            file.unlink()

    def close(self) -> None:
        """Tell the workers to stop. It takes no space, so it works on a full disk."""
        self._points.unlink(missing_ok=True)

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    # For the workers

    @property
    def is_open(self) -> bool:
        return self._points.exists()

    def claim(self) -> Iterator[tuple[int, Point]]:
        """Take tickets, one at a time, until none is left."""
        try:
            points = pickle.loads(self._points.read_bytes())
        except FileNotFoundError:
            return
        for ticket in self.waiting():
            if not self.is_open:
                return
            try:
                (self._todo / str(ticket)).rename(self._running / str(ticket))
            except FileNotFoundError:
                continue
            yield ticket, points[ticket]

    def report(self, ticket: int, line: str) -> None:
        (self._running / str(ticket)).write_text(line, encoding="utf-8")

    def finish(self, ticket: int, failure: str = "") -> None:
        self.report(ticket, failure)
        (self._running / str(ticket)).rename(self._finished / str(ticket))


def _tickets(stage: Path) -> list[int]:
    return sorted(int(name) for name in os.listdir(stage) if name.isdigit())  # noqa: PTH208
