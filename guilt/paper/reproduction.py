"""`guilt paper`: every figure in a folder of its own, then the verdicts and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import xarray as xr

from guilt.commands import terminal
from guilt.commands.run import KEPT, Command, Outcome, compute_points, open_command, run_plan
from guilt.paper.claims import CLAIMS
from guilt.paper.figures import plan_figures
from guilt.paper.report import tally, write_report
from guilt.paper.timetable import Timetable
from guilt.paper.trials import LONG_ROUNDS, ROUNDS, Trial
from guilt.planning.composition import ConfigSource
from guilt.planning.plan import Plan
from guilt.results.merge import merge
from guilt.results.summary import write_csv
from guilt.results.table import format_table


def reproduce(overrides: Sequence[str], source: ConfigSource) -> int:
    """Return the exit status."""
    plans = plan_figures(overrides, source)
    with open_command(plans["fig2"], "paper") as command:
        is_complete = _run_and_judge(plans, command)
    return command.exit_status(failed=not is_complete)


def _run_and_judge(plans: Mapping[str, Plan], command: Command) -> bool:
    """Return whether every point was computed. Claims are judged on whole figures only."""
    folder = command.folder
    outcomes: dict[str, Outcome] = {}
    timetable = Timetable()
    for number, (name, plan) in enumerate(plans.items()):
        timetable.stage("figures")(number / len(plans))
        outcomes[name] = run_plan(plan, folder / name, command, timetable.heading(name))
        if command.interruption.came():
            terminal.complain(f"Stopped early. {KEPT}")
            return False
    terminal.say(f"\nThe figures are ready, in {folder}. The verdicts take further runs.")
    whole = {
        name: outcome.dataset
        for name, outcome in outcomes.items()
        if outcome.dataset is not None and not outcome.failed
    }
    compute = partial(_compute_whole, command, timetable)
    trial = Trial(plans, whole, compute)
    findings = trial.decide(CLAIMS, ROUNDS, timetable.stage("close claims"))
    long_runs = Trial(plans, whole, compute)
    long_runs.settle(timetable.stage("long runs"))
    simulated = [claim for claim in CLAIMS if claim.simulated]
    judged_again = long_runs.decide(simulated, LONG_ROUNDS, timetable.stage("close in long runs"))
    in_long_runs = {each.name: each.verdict for each in judged_again}
    if command.interruption.came():
        terminal.complain(f"Stopped early. {KEPT}")
        return False
    findings = [each._replace(in_long_runs=in_long_runs.get(each.name, "")) for each in findings]
    summary = tally(findings, long_runs.unsettled_points())
    write_csv(pd.DataFrame(findings), folder / "claims.csv")
    files = {name: outcome.files for name, outcome in outcomes.items()}
    write_report(findings, summary, files, plans["fig2"].overrides[1:], folder / "report.html")
    rows = [(f.claim, f.criterion, f.measurement, f.verdict, f.in_long_runs) for f in findings]
    header = ("claim", "criterion", "measured", "verdict", "in long runs")
    terminal.say(f"\n{format_table(header, rows, terminal.terminal_width())}\n")
    terminal.say(summary)
    terminal.say(f"Report: {folder / 'report.html'}")
    terminal.say("Beside it: claims.csv, and a folder of results and pictures for each figure")
    return len(trial.figures) == len(long_runs.figures) == len(plans)


def _compute_whole(
    command: Command, timetable: Timetable, heading: str, plan: Plan
) -> xr.Dataset | None:
    if command.interruption.came():
        return None
    untracked = replace(command, tracker=None)
    computed = compute_points(plan, command.folder, untracked, timetable.heading(heading))
    return merge(plan, computed) if all(each.is_among(computed) for each in plan.grid) else None
