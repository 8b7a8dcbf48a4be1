"""`guilt paper`: every figure in a folder of its own, then the verdicts and the report."""

from collections.abc import Mapping, Sequence

import pandas as pd

from guilt.commands import terminal
from guilt.commands.run import KEPT, Command, Outcome, open_command, run_plan
from guilt.paper.claims import judge
from guilt.paper.figures import plan_figures
from guilt.paper.report import tally, write_report
from guilt.planning.composition import ConfigSource
from guilt.planning.plan import Plan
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
    for name, plan in plans.items():
        outcomes[name] = run_plan(plan, folder / name, command)
        if command.interruption.came():
            terminal.complain(f"Stopped early. {KEPT}")
            return False
    whole = {
        name: outcome.dataset
        for name, outcome in outcomes.items()
        if outcome.dataset is not None and not outcome.failed
    }
    findings = judge(whole)
    write_csv(pd.DataFrame(findings), folder / "claims.csv")
    files = {name: outcome.files for name, outcome in outcomes.items()}
    write_report(findings, files, plans["fig2"].overrides[1:], folder / "report.html")
    rows = [(f.claim, f.criterion, f.measurement, f.verdict) for f in findings]
    header = ("claim", "criterion", "measured", "verdict")
    terminal.say(f"\n{format_table(header, rows, terminal.terminal_width())}\n")
    terminal.say(tally(findings))
    terminal.say(f"Report: {folder / 'report.html'}")
    terminal.say("Beside it: claims.csv, and a folder of results and pictures for each figure")
    return len(whole) == len(plans)
