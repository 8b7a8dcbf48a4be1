"""A job: a fixed batch of points, each written to the cache as soon as it is done."""

import math
import pickle
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import psutil
from omegaconf import DictConfig

from guilt.errors import InputError
from guilt.methods.catalogue import batches, compute
from guilt.methods.point import Point
from guilt.population.seeding import claim_process
from guilt.process.conduct import INTERPRETED
from guilt.running.cache import Cache
from guilt.running.job_log import JobLog
from guilt.running.signals import ignore_ctrl_c

Batch = Sequence[Point]


class _Stopped(BaseException):
    """No failure of the point in hand."""


@dataclass(frozen=True)
class Jobs:
    """The jobs of one launch. Called with a job's config, this is Hydra's task function."""

    folder: Path
    cache: Cache
    threads: int | None  # for a point that does not set its own
    command_pid: int | None  # if on this machine, so as not to outlive the command
    interval: float  # seconds between two reports of progress

    def open(self) -> None:
        self.folder.mkdir(parents=True)
        self._wanted.touch()

    def send(self, of_each_job: Sequence[Batch]) -> None:
        """To jobs in other processes. One file holds all, as they may share a large network."""
        self._batches.write_bytes(pickle.dumps(of_each_job))

    def close(self) -> None:
        """Tell the jobs to stop. It takes no space, so it works on a full disk."""
        self._wanted.unlink(missing_ok=True)
        self._batches.unlink(missing_ok=True)

    def __call__(self, config: DictConfig) -> None:
        if threading.current_thread() is threading.main_thread():
            ignore_ctrl_c()
        claim_process()
        if self._is_wanted():
            self.run(config.job, pickle.loads(self._batches.read_bytes())[config.job])

    def run(self, job: int, batch: Batch) -> None:
        log = JobLog(self.folder, job)
        finished = log.new_entries()  # before Slurm requeued this job
        left = deque(batches([point for point in batch if point.key not in finished]))
        last_look = -math.inf

        def report(keys: list[str], share: float) -> None:
            nonlocal last_look
            if time.monotonic() - last_look >= self.interval:
                last_look = time.monotonic()
                if not self._is_wanted():
                    raise _Stopped
                log.set_progress(keys, share)

        with suppress(_Stopped):
            while left:
                together = left.popleft()
                try:
                    self._compute(together, log, report)
                except Exception as error:  # one point's failure must not cost the others
                    if len(together) == 1:
                        log.add(together[0].key, self._cause(error))
                    else:
                        left.extendleft([point] for point in reversed(together))

    def _compute(
        self, points: Batch, log: JobLog, report: Callable[[list[str], float], None]
    ) -> None:
        keys = [point.key for point in points]
        report(keys, 0)
        log.set_progress(keys, 0)  # always, so that a death is put down to the right points
        results = compute([self._with_threads(point) for point in points], partial(report, keys))
        for key, result in zip(keys, results, strict=True):
            self.cache.put(key, result)
            log.add(key, "")

    def _with_threads(self, point: Point) -> Point:
        if point.protocol.threads or not self.threads:
            return point
        return replace(point, protocol=point.protocol.model_copy(update={"threads": self.threads}))

    def _cause(self, error: Exception) -> str:
        if INTERPRETED in getattr(error, "__notes__", ()):
            return "".join(traceback.format_exception(error)).rstrip()
        if isinstance(error, OSError):
            return f"cannot write to {self.cache.folder}: {error.strerror}. Free some space there."
        return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"

    def _is_wanted(self) -> bool:
        return self._wanted.exists() and (self.command_pid is None or _is_alive(self.command_pid))

    @property
    def _wanted(self) -> Path:
        return self.folder / "wanted"

    @property
    def _batches(self) -> Path:
        return self.folder / "batches.pickle"


def _is_alive(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
