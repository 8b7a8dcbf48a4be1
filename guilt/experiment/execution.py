"""A plan's points being computed: reused from the cache, launched in the background, collected."""

import os
import threading
import time
from contextlib import suppress
from pathlib import Path

import xarray as xr

from guilt.experiment.board import Board
from guilt.experiment.cache import Cache
from guilt.experiment.launcher import Launcher
from guilt.experiment.plan import Plan
from guilt.experiment.point import compute
from guilt.experiment.worker import Worker

# Seconds without a heartbeat, once the launcher has ended, after which a point is lost.
_LOCAL_SILENCE, _CLUSTER_SILENCE = 5.0, 90.0
_GRACE = 2.0  # seconds for workers to stop by themselves


class Execution:
    """`computed` and `failures` are by point key, and grow with each `poll`."""

    def __init__(self, plan: Plan, cache: Cache, folder: Path) -> None:
        self._cache, self._launcher = cache, Launcher(plan)
        self._logs, self._board = folder / ".launcher", Board(folder / ".board")
        points = plan.points()
        cached = {key: cache.get(key) for key in points} if plan.results.cache else {}
        self.computed: dict[str, xr.Dataset] = {k: r for k, r in cached.items() if r is not None}
        self.failures: dict[str, str] = {}
        self.ready = threading.Event()  # the numerical code is loaded
        self._todo = [point for key, point in points.items() if key not in self.computed]
        self._open = set(range(len(self._todo)))
        self._beats: dict[int, tuple[str, float]] = {}
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._launch, name="guilt-launch", daemon=True)

    def start(self) -> None:
        self._board.post(self._todo)
        self._thread.start()

    @property
    def is_over(self) -> bool:
        return not self._open

    def share_done(self) -> float:
        """Of the points that were not in the cache."""
        done = float(len(self._todo) - len(self._open))
        for line, _ in self._beats.values():
            with suppress(ValueError):  # caught in mid-write
                done += float(line.partition(" ")[0])
        return done / len(self._todo) if self._todo else 1.0

    def poll(self) -> None:
        launcher_ended, now = not self._thread.is_alive(), time.monotonic()
        self._beats = {
            ticket: old if (old := self._beats.get(ticket)) and old[0] == line else (line, now)
            for ticket, line in self._board.heartbeats().items()
            if ticket in self._open
        }
        self._collect()
        if launcher_ended:
            self._give_up_on_lost(now)

    def stop(self) -> None:
        """Stop whatever still runs, and keep what finishes meanwhile."""
        self._board.close()
        if self._thread.is_alive():
            self._thread.join(_GRACE)
        if self._thread.is_alive() or self._error:
            self._launcher.cancel(self._logs)
        with suppress(OSError):
            self._collect()
        self._board.remove()

    def _collect(self) -> None:
        for ticket, failure in self._board.collect():
            key = self._todo[ticket].key
            if not failure:
                os.scandir(self._cache.folder).close()  # NFS remembers that the file was missing
                result = self._cache.get(key)
                if result is not None:
                    self.computed[key] = result
                    self.failures.pop(key, None)
                else:
                    failure = f"its file in {self._cache.folder} could not be read back."
            self._settle(ticket, failure)

    def _give_up_on_lost(self, now: float) -> None:
        cause = " ".join(str(self._error or "").strip().splitlines()[:1])
        for ticket in self._open.intersection(self._board.waiting()):
            self._settle(ticket, f"no worker took it. {cause}")
        silence = _LOCAL_SILENCE if self._launcher.is_local else _CLUSTER_SILENCE
        for ticket, (_, since) in list(self._beats.items()):
            if self._launcher.in_process:
                self._settle(ticket, cause)
            elif now - since > silence:
                self._settle(
                    ticket, f"its worker died, perhaps for lack of memory or time. {cause}"
                )

    def _settle(self, ticket: int, failure: str) -> None:
        self._open.discard(ticket)
        self._beats.pop(ticket, None)
        if failure:
            self.failures[self._todo[ticket].key] = failure.strip()

    def _launch(self) -> None:
        try:
            self._rehearse()
        finally:
            self.ready.set()
        launcher, untaken = self._launcher, len(self._todo) + 1
        # A dead worker takes its launcher down, so launch again for as long as that gets anywhere.
        with suppress(FileNotFoundError):  # the board is gone
            while self._board.is_open and 0 < (waiting := len(self._board.waiting())) < untaken:
                untaken = waiting
                pid = os.getpid() if launcher.is_local else None
                threads, quota = launcher.threads(waiting), launcher.quota(waiting)
                try:
                    worker = Worker(self._board, self._cache, threads, quota, pid)
                    launcher.launch(worker, waiting, self._logs)
                except Exception as error:
                    self._error = error

    def _rehearse(self) -> None:
        """Compile once, not in every worker, and import before the main thread does."""
        kinds = {(point.method.name, type(point.population)): point for point in self._todo}
        for point in kinds.values():
            with suppress(Exception):  # the point itself will fail, and be reported
                compute(point.in_miniature())
