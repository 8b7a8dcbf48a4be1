"""One launch: points shared out into batches, and their jobs running in the background."""

import heapq
import os
import re
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from guilt.methods.catalogue import batches
from guilt.methods.point import Point
from guilt.running.cache import Cache
from guilt.running.job import Batch, Jobs
from guilt.running.job_log import JobLog
from guilt.running.launchers import Launcher

_GRACE = 2.0  # seconds for jobs to stop by themselves
_MAX_CAUSE = 400  # characters
_NO_CAUSE = re.compile(
    r"\s|\W*$|Traceback|Job .*(with trace:|with path)|You can check|Error stream"
)


def seconds(point: Point) -> float:
    return point.method.cost(point, threads=1).seconds


def share_out(points: Sequence[Point], jobs: int) -> list[Batch]:
    """Into batches of about equal cost, each in the order of `points`."""
    loads = [(0.0, job) for job in range(jobs)]
    job_of = {}
    for point in sorted(points, key=seconds, reverse=True):
        load, job_of[point.key] = loads[0]
        heapq.heapreplace(loads, (load + seconds(point), job_of[point.key]))
    by_job: dict[int, list[Point]] = {}
    for point in points:
        by_job.setdefault(job_of[point.key], []).append(point)
    return list(by_job.values())


class Launch:
    """`finished` holds, by point key, the cause of a failure or ''. It grows with each `poll`."""

    def __init__(
        self, launcher: Launcher, points: Sequence[Point], cache: Cache, folder: Path
    ) -> None:
        self._launcher, self._points = launcher, points
        self._batches = share_out(points, launcher.jobs(len(points)))
        self._jobs = Jobs(
            folder / uuid.uuid4().hex[:8],
            cache,
            launcher.threads(len(self._batches)),
            os.getpid() if launcher.is_local else None,
            launcher.interval,
        )
        self._logs = [JobLog(self._jobs.folder, job) for job in range(len(self._batches))]
        self._error: Exception | None = None
        self.finished: dict[str, str] = {}
        self.progress: dict[str, float] = {}  # of the points in hand
        self.is_loading = True
        self.is_over = False
        self._jobs.open()
        self._thread = threading.Thread(target=self._run, name="guilt-launch", daemon=True)
        self._thread.start()

    def poll(self) -> dict[str, str]:
        """The points that have finished since the last time."""
        has_ended = not self._thread.is_alive()  # before reading, so that no last line is missed
        news = self._read_logs()
        if has_ended:
            news |= self._lost_points()
        self.is_over = has_ended or len(self.finished) == len(self._points)
        return news

    def stop(self) -> dict[str, str]:
        """Stop whatever still runs. Return the points that were computed meanwhile."""
        self._jobs.close()
        self._thread.join(_GRACE)
        if self._thread.is_alive():
            self._launcher.cancel(self._jobs)
        computed = {key: "" for key, failure in self._read_logs().items() if not failure}
        self._launcher.tidy(self._jobs)
        return computed

    def _read_logs(self) -> dict[str, str]:
        news: dict[str, str] = {}
        for batch, log in zip(self._batches, self._logs, strict=True):
            if any(point.key not in self.finished for point in reversed(batch)):
                news |= log.new_entries()
                self.progress |= log.progress()
        self.finished |= news
        for key in self.progress.keys() & self.finished.keys():
            del self.progress[key]
        return news

    def _lost_points(self) -> dict[str, str]:
        """Those that dead jobs had in hand; or all, if no job got anywhere."""
        cause = _cause(self._error)
        died = f"its job died, perhaps for lack of memory or time. {cause}".strip()
        lost = dict.fromkeys(self.progress, died)
        if not (lost or self.finished):
            return {point.key: f"its job did not start. {cause}".strip() for point in self._points}
        return lost

    def _run(self) -> None:
        kinds = {
            _kind(together): together for batch in self._batches for together in batches(batch)
        }
        for together in kinds.values():
            with suppress(Exception):  # the points themselves will fail, and be reported
                together[0].method.load(together)
        self.is_loading = False
        try:
            self._launcher.launch(self._jobs, self._batches)
        except Exception as error:
            self._error = error


def _kind(together: Batch) -> tuple[object, ...]:
    """The same for batches that need the same compiled code."""
    point = together[0]
    process = point.process.rule, point.process.schedule, point.process.mutation > 0
    population = point.is_well_mixed, len(together) > 1
    institution = point.has_institution, bool(point.bonus), point.has_ties, bool(point.behaviour)
    return type(point.method), type(point.game), population, process, institution


def _cause(error: Exception | None) -> str:
    """submitit's messages open with a path, and give the cause below, or after a traceback."""
    lines = [line for line in str(error or "").splitlines() if not _NO_CAUSE.match(line)]
    text = " ".join(lines)
    return (
        text
        if len(text) <= _MAX_CAUSE
        else f"{text[: _MAX_CAUSE // 2]} … {text[-_MAX_CAUSE // 2 :]}"
    )
