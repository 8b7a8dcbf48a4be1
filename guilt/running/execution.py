"""A plan's points on their way: reused from the cache, awaited from Slurm, or launched."""

import os
from pathlib import Path

from guilt.methods.result import Result
from guilt.planning.plan import GridPoint, Plan
from guilt.running import slurm
from guilt.running.folder import cache_of
from guilt.running.launch import Launch, seconds
from guilt.running.launchers import launcher_for


class Execution:
    """`computed` and `failures` are by point key, and grow with each `poll`."""

    def __init__(self, plan: Plan, folder: Path) -> None:
        self._cache, self._launcher = cache_of(plan), launcher_for(plan)
        self._folder = folder / ".launcher"
        self._launch: Launch | None = None
        self.computed: dict[str, Result] = {}
        self.failures: dict[str, str] = {}
        self._missing = plan.points()
        self._seconds: dict[str, float] = {}
        self._done = 0.0
        # Slurm arrays of earlier commands, and the points that we leave to each.
        self.awaited: dict[slurm.Array, set[str]] = {}
        if plan.output.cache:
            arrays = slurm.live_arrays(self._cache.folder)
            for key in list(self._missing):
                self._take_from_cache(key)
            for array in arrays:
                if keys := array.keys() & self._missing.keys():
                    self.awaited[array] = keys
        self._seconds = {key: seconds(point) for key, point in self._missing.items()}
        self._total = sum(self._seconds.values())

    @property
    def is_over(self) -> bool:
        return not self._missing

    @property
    def is_loading(self) -> bool:
        return self._launch is not None and self._launch.is_loading

    @property
    def interval(self) -> float:
        """Seconds to wait between two polls."""
        return 1.0 if self.awaited else self._launcher.interval

    def failure(self, grid_point: GridPoint) -> str:
        causes = [self.failures.get(point.key, "") for point in grid_point.points]
        return max(causes, key=len)

    def share_done(self) -> float:
        """Of the work that was not in the cache."""
        in_hand = self._launch.progress if self._launch else {}
        done = self._done + sum(
            self._seconds[key] * in_hand[key] for key in in_hand if key in self._missing
        )
        return done / self._total if self._missing else 1.0

    def poll(self) -> None:
        self._poll_awaited()
        if self._launch is not None:
            self._record(self._launch.poll())
            if self._launch.is_over:
                self.stop()
        if self._launch is None:
            awaited = set().union(*self.awaited.values())
            points = [point for key, point in self._missing.items() if key not in awaited]
            if points:
                self._launch = Launch(self._launcher, points, self._cache, self._folder)

    def stop(self) -> None:
        """Stop our jobs, and keep what they finish meanwhile."""
        if self._launch is not None:
            self._record(self._launch.stop())
            self._launch = None

    def _poll_awaited(self) -> None:
        for array, keys in list(self.awaited.items()):
            is_alive = array.is_alive()  # before reading, so that no last point is missed
            self._refresh_cache()
            for key in keys & self._missing.keys():
                self._take_from_cache(key)
            if not is_alive or keys.isdisjoint(self._missing):
                del self.awaited[array]

    def _record(self, finished: dict[str, str]) -> None:
        if finished:
            self._refresh_cache()
        for key, failure in finished.items():
            if not failure and not self._take_from_cache(key):
                failure = f"its file in {self._cache.folder} could not be read back."
            if failure:
                self.failures[key] = failure
                self._strike_off(key)

    def _take_from_cache(self, key: str) -> bool:
        result = self._cache.get(key)
        if result is not None:
            self.computed[key] = result
            self._strike_off(key)
        return result is not None

    def _strike_off(self, key: str) -> None:
        if self._missing.pop(key, None):
            self._done += self._seconds.get(key, 0)

    def _refresh_cache(self) -> None:
        """NFS remembers that a file was missing until its folder is opened again."""
        if self._cache.folder.exists():
            os.scandir(self._cache.folder).close()
