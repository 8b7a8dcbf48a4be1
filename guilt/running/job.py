"""A job: a fixed batch of points, each written to the cache as soon as it is done."""

import pickle
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import psutil
from omegaconf import DictConfig

from guilt.methods.catalogue import compute
from guilt.methods.point import Point
from guilt.population.seeding import claim_process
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

    def send(self, batches: Sequence[Batch]) -> None:
        """To jobs in other processes. One file holds all, as they may share a large network."""
        self._batches.write_bytes(pickle.dumps(batches))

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
        log.begin()
        finished = log.new_entries()  # before Slurm requeued this job
        left = deque(point for point in batch if point.key not in finished)
        while left:
            try:
                self._compute(left, log)
            except _Stopped:
                return
            except Exception as error:  # one point's failure must not cost the others
                log.add(left.popleft().key, self._cause(error))

    def _compute(self, left: deque[Point], log: JobLog) -> None:
        """Take the points from `left` as they finish."""
        last_report = time.monotonic()

        def progress(share: float) -> None:
            nonlocal last_report
            if time.monotonic() - last_report >= self.interval:
                last_report = time.monotonic()
                if not self._is_wanted():
                    raise _Stopped
                log.set_progress(left[0].key, share)

        for result in compute([self._with_threads(point) for point in left], progress):
            self.cache.put(left[0].key, result)
            log.add(left[0].key, "")
            left.popleft()
            if left:
                progress(0)

    def _with_threads(self, point: Point) -> Point:
        threads = point.protocol.threads or self.threads
        return replace(point, protocol=point.protocol.model_copy(update={"threads": threads}))

    def _cause(self, error: Exception) -> str:
        if isinstance(error, OSError):
            return f"cannot write to {self.cache.folder}: {error.strerror}. Free some space there."
        return f"{type(error).__name__}: {error}"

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
