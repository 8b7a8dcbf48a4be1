"""`guilt KEY=VALUE ...`: compute a point or a sweep; merge, store, draw, track and report it."""

import shlex
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from guilt.commands import terminal
from guilt.errors import counted
from guilt.methods.result import Result
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.plan import GridPoint, Plan
from guilt.planning.planner import make_plan
from guilt.population.seeding import claim_process
from guilt.results.merge import merge, result_at
from guilt.results.netcdf import RESULTS, save
from guilt.results.summary import write_summary
from guilt.results.table import results_table
from guilt.running.execution import Execution
from guilt.running.folder import cache_of, new_folder, record_config
from guilt.running.launchers import launcher_for
from guilt.running.signals import Interruption
from guilt.tracking import messages
from guilt.tracking.tracker import Tracker

KEPT = "Finished points are kept; the same command does the rest."


@dataclass(frozen=True)
class Command:
    """What a command has for as long as it runs."""

    folder: Path
    interruption: Interruption
    tracker: Tracker | None

    def track(self, message: messages.Message) -> None:
        if self.tracker is not None:
            self.tracker.send(message)

    def exit_status(self, failed: bool) -> int:
        if self.interruption.came():
            return 128 + self.interruption.signal
        return 1 if failed else 0


@dataclass
class Outcome:
    dataset: xr.Dataset | None = None  # None if no point finished
    files: list[Path] = field(default_factory=list)
    table: str = ""
    failed: bool = False


def run(overrides: Sequence[str], source: ConfigSource) -> int:
    """Return the exit status."""
    with composer_for(source, overrides) as composer:
        plan = make_plan(composer, overrides)
    launcher_for(plan).check()
    with open_command(plan, plan.experiment) as command:
        outcome = run_plan(plan, command.folder, command, plan.experiment or "Running")
        if outcome.files:
            terminal.say(f"\n{outcome.table}\n")
            terminal.say(f"Results: {command.folder / RESULTS}")
            terminal.say(f"Beside it: {', '.join(file.name for file in outcome.files[1:])}")
        if command.interruption.came():
            terminal.complain(f"Stopped early. {KEPT}")
        elif outcome.failed:
            terminal.complain(
                "Some points failed. Finished points are kept, and not computed again."
            )
    return command.exit_status(outcome.failed)


@contextmanager
def open_command(plan: Plan, name: str | None) -> Iterator[Command]:
    """Leaving the context waits for MLflow, and says how to open the runs."""
    cache_of(plan).require_writable()
    folder = new_folder(plan, name)
    claim_process()
    with plan.environment(), Interruption() as interruption:
        if not plan.output.track:
            yield Command(folder, interruption, None)
            return
        tracker = Tracker(plan.output_folder, terminal.warn)
        try:
            yield Command(folder, interruption, tracker)
        finally:
            receipt = tracker.close(lambda: terminal.say("Recording the runs in MLflow ..."))
            if receipt.failure:
                terminal.warn(
                    f"MLflow tracking stopped, but the results are safe. Check {tracker.place}, "
                    f"then send the runs with: {_command_line('track', plan)}\n"
                    f"The cause: {receipt.failure}"
                )
        if not receipt.failure:
            terminal.say(f"Open the runs in MLflow: {receipt.link or _command_line('ui', plan)}")


def run_plan(plan: Plan, folder: Path, command: Command, heading: str) -> Outcome:
    """Carry out a plan into `folder`. Whatever happens, the finished points are kept."""
    for note in plan.notes:
        terminal.say(note)
    record_config(plan, folder)
    outcome, status = Outcome(), "FAILED"
    command.track(messages.opening(plan, folder))
    if command.tracker is not None and plan.axes and not messages.has_children(plan):
        terminal.say(
            "MLflow gets this sweep's curves, but no run for each point, as it has more than "
            f"max_children={plan.output.max_children}."
        )
    try:
        computed = compute_points(plan, folder, command, heading)
        finished = [grid_point.is_among(computed) for grid_point in plan.grid]
        outcome.failed = not all(finished)
        if any(finished):
            outcome.dataset = merge(plan, computed)
            outcome.files = _store(outcome.dataset, folder)
            outcome.table = results_table(outcome.dataset)
            _comment_on(outcome.dataset, plan)
            if plan.output.plot and not command.interruption.came():
                from guilt.plots.pictures import draw

                cancelled = command.interruption.came
                outcome.files += draw(outcome.dataset, folder, terminal.warn, cancelled)
        if command.interruption.came():
            status = "KILLED"
        elif not outcome.failed:
            status = "FINISHED"
    finally:
        if command.tracker is not None:
            ending = messages.closing(plan, status, outcome.files, outcome.table, outcome.dataset)
            command.track(ending)
    return outcome


def compute_points(plan: Plan, folder: Path, command: Command, heading: str) -> dict[str, Result]:
    """By point key; less those that failed, which are reported, or were interrupted."""
    execution = Execution(plan, folder)
    _announce(plan, execution, heading)
    _compute(plan, execution, command)
    for grid_point in plan.grid:
        if cause := execution.failure(grid_point):
            terminal.complain(f"{grid_point.label or 'The point'} failed: {cause}")
    return execution.computed


def _announce(plan: Plan, execution: Execution, heading: str) -> None:
    reused = sum(grid_point.is_among(execution.computed) for grid_point in plan.grid)
    terminal.say(
        f"{heading}: {counted(len(plan.grid), 'point')}, "
        f"{reused:,} reused from the cache, {len(plan.grid) - reused:,} to compute."
    )
    for array, keys in execution.awaited.items():
        terminal.say(
            f"Waiting for {counted(len(keys), 'point')} that an earlier command gave to Slurm. "
            f"To cancel that array: scancel --name={array.name}"
        )


def _compute(plan: Plan, execution: Execution, command: Command) -> None:
    untracked = deque(plan.grid)

    def track_if_finished(grid_point: GridPoint) -> bool:
        result, failure = result_at(grid_point, execution.computed), execution.failure(grid_point)
        if result is None and not failure:
            return False
        if command.tracker is not None and (messages.has_children(plan) or not plan.axes):
            command.track(messages.point(grid_point, result, failure))
        return True

    try:
        if not execution.is_over:
            with terminal.progress_bar() as show:
                while not (command.interruption.came() or execution.is_over):
                    execution.poll()
                    if execution.is_loading:
                        show("loading the kernel (the first run compiles it)", 0)
                    else:
                        show("computing", execution.share_done())
                    while untracked and track_if_finished(untracked[0]):  # MLflow keeps the order
                        untracked.popleft()
                    if not execution.is_over:
                        time.sleep(execution.interval)
    finally:
        execution.stop()
    for grid_point in untracked:
        track_if_finished(grid_point)


def _store(dataset: xr.Dataset, folder: Path) -> list[Path]:
    files = [folder / RESULTS, folder / "summary.csv"]
    save(dataset, files[0])
    write_summary(dataset, files[1])
    return files


def _comment_on(dataset: xr.Dataset, plan: Plan) -> None:
    warnings = plan.warnings(dataset)
    for note in dataset.attrs["notes"].splitlines():
        if note not in (*plan.notes, *warnings):
            terminal.say(note)
    for warning in warnings:
        terminal.warn(warning)


def _command_line(command: str, plan: Plan) -> str:
    if plan.output.output == "outputs":
        return f"python -m guilt {command}"
    return f"python -m guilt {command} {shlex.quote(f'output={plan.output.output}')}"
