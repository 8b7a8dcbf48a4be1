"""Whole processes, each in a new folder: compiled code is cached, and results are not."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pandas as pd

from tests.benchmarks.measuring import Figure
from tests.benchmarks.release import CHECKOUT, release

GUILT = "-m", "guilt"


# A child's peak memory starts at its parent's, so a small process stands between.
PEAK = (
    "-c",
    "import resource as r, subprocess as s, sys; s.check_call([sys.executable, *sys.argv[1:]]);"
    "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)",
)


class Usage(NamedTuple):
    seconds: float
    output: str
    megabytes: dict[str, float]  # on disk, of each entry in outputs/


def use(*arguments, code=CHECKOUT):
    environment = os.environ | {"PYTHONPATH": str(code)}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        output = subprocess.check_output(
            [sys.executable, *arguments],
            cwd=folder,
            env=environment,
            stderr=subprocess.STDOUT,
            text=True,
        )
        seconds = time.perf_counter() - start
        sizes = {entry.name: megabytes(entry) for entry in Path(folder, "outputs").iterdir()}
        return Usage(seconds, output, sizes)


def megabytes(path):
    return sum(each.stat().st_blocks for each in (path, *path.rglob("*"))) * 512 / 1e6


def gigabytes(*overrides):
    peak = int(use(*PEAK, *GUILT, *overrides).output.split()[-1])
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def against_release(arguments, turns, at_most=None):
    seconds = {CHECKOUT: [], release(): []}
    for code in seconds:
        use(*GUILT, "topology=wm,lattice", "steps=10", code=code)  # compiles
    for _ in range(turns):
        for code in seconds:
            seconds[code].append(use(*GUILT, *arguments, code=code).seconds)
    ours, released = map(median, seconds.values())
    yield Figure("seconds for the whole process", ours)
    yield Figure("that, over the release's", ours / released, at_most=at_most)


def sweep():
    return against_release(["topology=sf", "-m", "gamma=range(0,10)"], turns=7, at_most=1.15)


def paper():
    seconds, verdicts = [], []
    for code in (CHECKOUT, release()):
        environment = os.environ | {"PYTHONPATH": str(code)}
        with tempfile.TemporaryDirectory() as folder:
            run = partial(
                subprocess.run, cwd=folder, env=environment, capture_output=True, check=True
            )
            run(
                [sys.executable, *GUILT, "gamma=1,2,3", "topology=lattice,wm", "steps=10"]
            )  # compiles
            start = time.monotonic()
            run([sys.executable, *GUILT, "paper"])
            seconds.append(time.monotonic() - start)
            (claims,) = Path(folder).glob("outputs/*/claims.csv")
            verdicts.append(pd.read_csv(claims)[["verdict", "in_long_runs"]].fillna(""))
    yield Figure("seconds for the whole paper", seconds[0])
    yield Figure("that, over the release's", seconds[0] / seconds[1], at_most=0.5)
    yield Figure("verdicts that differ", (verdicts[0] != verdicts[1]).to_numpy().sum())


def points():
    sweep = *GUILT, "topology=wm", "gamma=range(0,10,0.01)"
    use(*GUILT, "topology=wm")
    bare, whole = (
        [use(*sweep, *options) for _ in range(3)] for options in (("track=false", "plot=false"), ())
    )
    bare_seconds, seconds = (median(each.seconds for each in own) for own in (bare, whole))
    yield Figure("1,000 well-mixed points: seconds, bare", bare_seconds)
    yield Figure("seconds, tracked and drawn", seconds, at_most=round(2 * bare_seconds + 4, 1))
    for name, size in sorted(whole[0].megabytes.items()):
        if not name.startswith("."):
            yield Figure(f"MB in {name}", size)


def memory():
    for name, topology in (
        ("lattice", ["topology.side=1000"]),
        ("lattice, 16 points in lanes", ["topology.side=1000", "gamma=range(16)", "replicates=2"]),
        ("sf (10 networks)", ["topology=sf", "topology.size=1e6"]),
    ):
        yield Figure(f"GB for a million-node {name}", gigabytes(*topology), at_most=1)
    short, long = (
        gigabytes("mutation=0.001", "replicates=2", f"steps={steps}") for steps in (10**6, 10**9)
    )
    yield Figure("memory for 10^9 steps, over that for 10^6", long / short, at_most=1.05)
