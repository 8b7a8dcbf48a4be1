"""One run or sweep from start to end: compute, merge, store, draw, track and report."""

import shlex
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from guilt.errors import counted
from guilt.experiment import terminal
from guilt.experiment.cache import Cache
from guilt.experiment.execution import Execution
from guilt.experiment.folder import cache_folder, output_folder, record_config
from guilt.experiment.interruption import Interruption
from guilt.experiment.merge import cell_result, merge
from guilt.experiment.mlflow_store import Store
from guilt.experiment.overview import overview
from guilt.experiment.plan import Cell, Plan
from guilt.experiment.store import RESULTS, save
from guilt.experiment.summary import write_summary
from guilt.experiment.tracking import Tracker

_POLL = 0.05  # seconds
_LAST_LOGGING = 2.0  # seconds that an interrupted command still spends on its children


@dataclass
class Outcome:
    dataset: xr.Dataset | None = None  # None if no point finished
    files: list[Path] = field(default_factory=list)
    table: str = ""
    failed: bool = False
    runs_hint: str | None = None  # how to see the runs, if they were tracked


def conduct(plan: Plan, folder: Path, interruption: Interruption) -> Outcome:
    """Carry out a plan into `folder`. Whatever happens, the finished points are kept."""
    for note in plan.notes:
        terminal.say(note)
    cache = Cache(cache_folder(plan))
    record_config(plan, folder)
    execution = Execution(plan, cache, folder)
    reused = sum(cell.is_among(execution.computed) for cell in plan.cells)
    terminal.say(
        f"{plan.experiment or 'Running'}: {counted(len(plan.cells), 'point')}, "
        f"{reused:,} reused from the cache, {len(plan.cells) - reused:,} to compute."
    )
    tracker = Tracker(plan, folder, Store(output_folder(plan)), terminal.warn)
    backlog = _Backlog(plan, execution, tracker)
    outcome, status = Outcome(), "FAILED"
    try:
        try:
            execution.start()
            _watch(execution, backlog, interruption)
        finally:
            execution.stop()
        outcome.failed = _report_failures(plan, execution)
        _store(plan, execution, folder, outcome)
        if outcome.dataset is not None and plan.results.plot and not interruption.came():
            from guilt.plots.pictures import draw

            outcome.files += draw(outcome.dataset, folder, terminal.warn, interruption.came)
        backlog.log(until=interruption.came)
        if interruption.came():
            tracker.start()
            backlog.log(until=_after(_LAST_LOGGING))
        status = "KILLED" if interruption.came() else "FAILED" if outcome.failed else "FINISHED"
    finally:
        tracker.finish(status, outcome.files, outcome.table)
    if tracker.active:
        outcome.runs_hint = tracker.link or _ui_command(plan)
    return outcome


def report(outcome: Outcome, folder: Path, interruption: Interruption) -> None:
    """Print the table, where the files are and how to open the runs."""
    if outcome.files:
        terminal.say(f"\n{outcome.table}\n")
        terminal.say(f"Results: {folder / RESULTS}")
        terminal.say(f"Beside it: {', '.join(file.name for file in outcome.files[1:])}")
    if outcome.runs_hint:
        terminal.say(f"Open the runs in MLflow: {outcome.runs_hint}")
    if interruption.came() or outcome.failed:
        cause = "Stopped early" if interruption.came() else "Some points failed"
        terminal.complain(f"{cause}. Finished points are kept; the same command does the rest.")


class _Backlog:
    """The cells that MLflow has yet to hear of. They are logged in order, while others run."""

    def __init__(self, plan: Plan, execution: Execution, tracker: Tracker) -> None:
        self._cells, self._execution, self._tracker = deque(plan.cells), execution, tracker

    def log(self, until: Callable[[], bool], skipping: bool = True) -> None:
        self._tracker.start()
        while self._tracker.active and self._cells and not until():
            cell = self._cells[0]
            result, failure = (
                cell_result(cell, self._execution.computed),
                _failure(cell, self._execution),
            )
            if result is not None or failure:
                self._tracker.log_point(cell, result, failure)
            elif not skipping:
                return
            self._cells.popleft()


def _watch(execution: Execution, backlog: _Backlog, interruption: Interruption) -> None:
    if execution.is_over:
        return
    with terminal.progress_bar() as show:
        while not interruption.came():
            execution.poll()
            if not execution.ready.is_set():
                show("loading the kernel (the first run compiles it)", 0)
            else:
                show("computing", execution.share_done())
                if execution.is_over:
                    return
                backlog.log(until=_after(5 * _POLL), skipping=False)
            time.sleep(_POLL)


def _after(seconds: float) -> Callable[[], bool]:
    deadline = time.monotonic() + seconds
    return lambda: time.monotonic() > deadline


def _failure(cell: Cell, execution: Execution) -> str:
    return next(filter(None, (execution.failures.get(point.key) for point in cell.points)), "")


def _report_failures(plan: Plan, execution: Execution) -> bool:
    failures = [(cell, cause) for cell in plan.cells if (cause := _failure(cell, execution))]
    for cell, cause in failures:
        terminal.complain(f"{cell.label or 'The point'} failed: {cause}")
    return bool(failures)


def _store(plan: Plan, execution: Execution, folder: Path, outcome: Outcome) -> None:
    if not any(cell.is_among(execution.computed) for cell in plan.cells):
        return
    outcome.dataset = dataset = merge(plan, execution.computed)
    save(dataset, folder / RESULTS)
    write_summary(dataset, folder / "summary.csv")
    outcome.files += [folder / RESULTS, folder / "summary.csv"]
    outcome.table = overview(dataset)
    for note in dataset.attrs["notes"].splitlines():
        if note not in plan.notes:
            terminal.say(note)
    if "trials_unfinished" in dataset and (
        unfinished := dataset["trials_unfinished"].clip(0).sum()
    ):
        terminal.warn(
            f"{counted(int(unfinished), 'trial')} hit the step limit, which widens the interval. "
            "Raise steps."
        )


def _ui_command(plan: Plan) -> str:
    output = plan.results.output
    return "python -m guilt ui" + (
        "" if output == "outputs" else f" {shlex.quote(f'output={output}')}"
    )
