import csv
import subprocess
from pathlib import Path

import pytest

from guilt.paper.verdict import UNDECIDED, UNTESTED
from tests.cli import BARE, GUILT


@pytest.mark.seeds
def test_the_verdicts_are_the_same_on_five_seeds():
    """Long runs are too dear to decide every close claim, so there they must only not conflict."""
    verdicts, in_long_runs = {}, {}
    for seed in range(5):
        subprocess.run(
            [*GUILT, "paper", f"seed={seed}", f"hydra.run.dir={seed}", *BARE], check=True
        )
        with Path(f"{seed}/claims.csv").open(newline="", encoding="utf-8") as file:
            for row in csv.DictReader(file):
                verdicts.setdefault(row["name"], set()).add(row["verdict"])
                in_long_runs.setdefault(row["name"], set()).add(row["in_long_runs"])
    assert {name: own for name, own in verdicts.items() if len(own) > 1} == {}
    assert {
        name: own for name, own in in_long_runs.items() if len(own - {UNDECIDED, UNTESTED}) > 1
    } == {}
