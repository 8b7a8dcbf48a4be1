"""One run or sweep from start to end: compute, merge, store, draw, track and report."""

import time
from collections import deque
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

import xarray as xr

from guilt.errors import counted
from guilt.experiment import terminal, tracking
from guilt.experiment.cache import Cache
from guilt.experiment.execution import Execution
from guilt.experiment.folder import RESULTS, cache_folder, record_config
from guilt.experiment.interruption import Interruption
from guilt.experiment.invocation import Invocation
from guilt.experiment.merge import cell_result, merge
from guilt.experiment.overview import overview
from guilt.experiment.plan import Cell, Plan
from guilt.experiment.store import save
from guilt.experiment.summary import write_summary
from guilt.experiment.tracker import Tracker

_POLL = 0.05  # seconds
# Imported while the kernel runs, which needs no GIL, rather than afterwards on one core.
_FOR_STORING = ("netCDF4",)
_FOR_DRAWING = (
    "matplotlib",
    "guilt.plots.pictures",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
)


@dataclass
class Outcome:
    dataset: xr.Dataset | None = None  # None if no point finished
    files: list[Path] = field(default_factory=list)
    table: str = ""
    failed: bool = False


def conduct(plan: Plan, folder: Path, invocation: Invocation) -> Outcome:
    """Carry out a plan into `folder`. Whatever happens, the finished points are kept."""
    _, tracker, interruption = invocation
    for note in plan.notes:
        terminal.say(note)
    execution = Execution(plan, Cache(cache_folder(plan)), folder)
    record_config(plan, folder)
    reused = sum(cell.is_among(execution.computed) for cell in plan.cells)
    terminal.say(
        f"{plan.experiment or 'Running'}: {counted(len(plan.cells), 'point')}, "
        f"{reused:,} reused from the cache, {len(plan.cells) - reused:,} to compute."
    )
    outcome, status = Outcome(), "FAILED"
    tracker.send(tracking.opening(plan, folder))
    try:
        _compute(plan, execution, tracker, interruption)
        for cell in plan.cells:
            if cause := _failure(cell, execution):
                terminal.complain(f"{cell.label or 'The point'} failed: {cause}")
                outcome.failed = True
        if any(cell.is_among(execution.computed) for cell in plan.cells):
            outcome.dataset = merge(plan, execution.computed)
            outcome.files = _store(outcome.dataset, folder)
            outcome.table = overview(outcome.dataset)
            _comment_on(outcome.dataset, plan)
            if plan.results.plot and not interruption.came():
                from guilt.plots.pictures import draw

                outcome.files += draw(outcome.dataset, folder, terminal.warn, interruption.came)
        status = "KILLED" if interruption.came() else "FAILED" if outcome.failed else "FINISHED"
    finally:
        tracker.send(tracking.closing(status, outcome.files, outcome.table))
    return outcome


def report(outcome: Outcome, invocation: Invocation) -> None:
    """Print the table, and where the files are."""
    folder, _, interruption = invocation
    if outcome.files:
        terminal.say(f"\n{outcome.table}\n")
        terminal.say(f"Results: {folder / RESULTS}")
        terminal.say(f"Beside it: {', '.join(file.name for file in outcome.files[1:])}")
    if interruption.came() or outcome.failed:
        cause = "Stopped early" if interruption.came() else "Some points failed"
        terminal.complain(f"{cause}. Finished points are kept; the same command does the rest.")


def _compute(
    plan: Plan, execution: Execution, tracker: Tracker, interruption: Interruption
) -> None:
    untold = deque(plan.cells)
    unimported = deque(_FOR_STORING + _FOR_DRAWING * plan.results.plot)

    def tell(cell: Cell) -> bool:
        result, failure = cell_result(cell, execution.computed), _failure(cell, execution)
        if settled := result is not None or bool(failure):
            tracker.send(tracking.point(cell, result, failure))
        return settled

    try:
        if not execution.is_over:
            execution.start()
            with terminal.progress_bar() as show:
                show("loading the kernel (the first run compiles it)", 0)
                while not (interruption.came() or execution.ready.wait(_POLL)):
                    pass
                while not (interruption.came() or execution.is_over):
                    if unimported:
                        import_module(unimported.popleft())
                    else:
                        time.sleep(_POLL)
                    execution.poll()
                    show("computing", execution.share_done())
                    while untold and tell(untold[0]):  # in order, as MLflow lists them
                        untold.popleft()
    finally:
        execution.stop()
    for cell in untold:
        tell(cell)


def _failure(cell: Cell, execution: Execution) -> str:
    return next(filter(None, (execution.failures.get(point.key) for point in cell.points)), "")


def _store(dataset: xr.Dataset, folder: Path) -> list[Path]:
    files = [folder / RESULTS, folder / "summary.csv"]
    save(dataset, files[0])
    write_summary(dataset, files[1])
    return files


def _comment_on(dataset: xr.Dataset, plan: Plan) -> None:
    for note in dataset.attrs["notes"].splitlines():
        if note not in plan.notes:
            terminal.say(note)
    if "trials_unfinished" in dataset and (
        count := int(dataset["trials_unfinished"].clip(0).sum())
    ):
        terminal.warn(
            f"{counted(count, 'trial')} hit the step limit, which widens the interval. Raise steps."
        )
