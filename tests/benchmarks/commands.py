"""Whole processes, each in a new folder: compiled code is cached, and results are not."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median
from typing import NamedTuple

from tests.benchmarks.measuring import Figure
from tests.benchmarks.release import CHECKOUT, release

GUILT = "-m", "guilt"
EMPTY_HYDRA = "-c", "import hydra; hydra.main(version_base='1.3')(lambda config: None)()"


# A child's peak memory starts at its parent's, so a small process stands between.
PEAK = (
    "-c",
    "import resource as r, subprocess as s, sys; s.check_call([sys.executable, *sys.argv[1:]]);"
    "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)",
)


class Usage(NamedTuple):
    seconds: float
    output: str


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
        return Usage(time.perf_counter() - start, output)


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
    yield Figure("that, over the first release's", ours / released, at_most=at_most)


def sweep():
    return against_release(["topology=sf", "-m", "gamma=range(0,10)"], turns=7, at_most=1.15)


def paper():
    return against_release(["paper"], turns=1)


def points():
    use(*GUILT, "topology=wm")
    ours = {
        n: use(*GUILT, "topology=wm", f"gamma=range(0,10,{10 / n})").seconds
        for n in (10, 100, 1000)
    }
    hydra = {n: use(*EMPTY_HYDRA, "-m", f"+x=range({n})").seconds for n in (10, 100)}
    point, job = (ours[1000] - ours[10]) / 990, (hydra[100] - hydra[10]) / 90
    yield Figure("ms for one more tracked well-mixed point", 1e3 * point)
    yield Figure("that, over one more empty Hydra job", point / job, at_most=2)
    ratio = (ours[1000] / 1000) / (ours[100] / 100)
    yield Figure("cost per point of 1,000 points, over that of 100", ratio, at_most=1)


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
