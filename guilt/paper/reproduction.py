"""`guilt paper`: every figure in a folder of its own, then the verdicts and the report."""

from collections.abc import Mapping

import pandas as pd

from guilt.experiment import terminal
from guilt.experiment.command import Outcome, conduct
from guilt.experiment.invocation import Invocation
from guilt.experiment.plan import Plan
from guilt.experiment.summary import write_csv
from guilt.paper.claims import judge
from guilt.paper.report import tally, write_report


def reproduce(plans: Mapping[str, Plan], invocation: Invocation) -> bool:
    """Return whether every point was computed. Claims are judged on whole figures only."""
    folder = invocation.folder
    outcomes: dict[str, Outcome] = {}
    for name, plan in plans.items():
        outcomes[name] = conduct(plan, folder / name, invocation)
        if invocation.interruption.came():
            terminal.complain(
                "Stopped early. Finished points are kept; the same command does the rest."
            )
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
    terminal.say(f"\n{terminal.format_table(header, rows, terminal.terminal_width())}\n")
    terminal.say(tally(findings))
    terminal.say(f"Report: {folder / 'report.html'}")
    terminal.say("Beside it: claims.csv, and a folder of results and pictures for each figure")
    return len(whole) == len(plans)
