"""The working tree against the last release, through the public API, taking turns on one core."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.measuring import Figure, one_core
from tests.benchmarks.release import CHECKOUT, release

GRID = "payoff.b=2,4 gamma_s=0,0.1,0.5,1 gamma=range(0,10)"
RESTLESS = "payoff.b=4 mutation=0.001"
MILLION = "payoff.b=4 gamma=4 replicates=1 steps=5e7"
# Each with its target, and how many turns it takes; the quickest counts.
SWEEPS = {
    "the paper's grid, lattice": (f"topology=lattice {GRID}", 1.7, 2),
    "the paper's grid, scale-free": (f"topology=sf topology.networks=2 {GRID}", 1.25, 2),
    "ten points, as in the README": ("topology=sf gamma=range(0,10)", 0.9, 2),
    "one point": ("gamma=4 payoff.b=4 replicates=200", 0.9, 2),
    "32 points that never fixate": (f"{RESTLESS} gamma=range(0,8,0.25) replicates=10", 0.9, 2),
}
SNOWDRIFT = "strategies=classic rounds=1 payoff=general payoff.T=1.5 payoff.S=linspace(0.4,0.8,48)"
STUDIES = {
    **{
        f"48 points where two survive, side {side}": (
            f"{SNOWDRIFT} topology.side={side} steps=5e6 replicates=1",
            2.3,
            1,
        )
        for side in (100, 400)
    },
    "rare mutations on the lattice": ("mutation=1e-7 gamma=4 steps=1e8 replicates=10", 5, 2),
    "4,000 well-mixed points": (
        "topology=wm gamma=linspace(0,10,80) beta=linspace(0.1,1,50)",
        8,
        1,
    ),
}
LARGE = {
    "a lattice of a million nodes": (f"topology.side=1000 {MILLION}", 0.9, 1),
    "a scale-free graph of a million": (
        f"topology=sf topology.size=1e6 topology.networks=1 {MILLION}",
        0.9,
        1,
    ),
}
RULES = {
    f"{rule} with mutation, {name}": (
        f"rule={rule} {topology} {RESTLESS} gamma=4 replicates=20",
        0.9,
        2,
    )
    for rule in ("death-birth", "birth-death", "best")
    for name, topology in (("lattice", ""), ("scale-free", "topology=sf topology.networks=1"))
}
WELL_MIXED = {
    f"{rule}, well-mixed": (
        f"topology=wm rule={rule} {RESTLESS} gamma=4 replicates=20 method=simulation",
        0.9,
        2,
    )
    for rule in ("fermi", "birth-death")
}
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2,+lzcnt,+popcnt",
    "NUMBA_CACHE_DIR": str(Path(tempfile.gettempdir(), "guilt-avx2")),
}


def compare(cases, environment=None, targets=True):
    with one_core(), ExitStack() as stack:
        workers = [stack.enter_context(worker(code, environment)) for code in (CHECKOUT, release())]
        for name, (line, target, turns) in cases.items():
            timings = [[ask(each, line) for each in workers] for _ in range(turns)]
            (ours, level), (released, released_level) = map(min, zip(*timings, strict=True))
            assert np.isclose(level, released_level, 1e-12, 0), "the numbers differ"
            yield Figure(f"{name}: times as fast", released / ours, target if targets else None)


def worker(code, environment):
    return subprocess.Popen(
        [sys.executable, "-P", Path(__file__).with_name("worker.py")],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": str(code)} | (environment or {}),
    )


def ask(process, line):
    print(line, file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def sweeps():
    return compare(SWEEPS)


def studies():
    yield from compare(STUDIES)
    script = (
        "import guilt, time; after = [[p / 20, q / 10] * 2 for p in range(21) for q in range(11)];"
        "all = {f'S{i}': guilt.Strategy(first_move='C', after=a) for i, a in enumerate(after)};"
        "play = guilt.iterated_game; t = time.process_time(); play(all, continuation=1);"
        "print(time.process_time() - t)"
    )
    ours, released = (
        float(subprocess.check_output([sys.executable, "-P", "-c", script], env=environment))
        for environment in (os.environ | {"PYTHONPATH": str(c)} for c in (CHECKOUT, release()))
    )
    yield Figure("the payoffs of 231 memory-one strategies: times as fast", released / ours, 20)


def avx2():
    """Both are compiled for a processor without 512-bit vectors."""
    return compare(dict(list(SWEEPS.items())[:3]), AVX2, targets=False)


def large():
    return compare(LARGE)


def rules():
    return compare(RULES | WELL_MIXED)


def compiling():
    script = (
        "import guilt, numba, sys, time; guilt.run('topology=wm', 'method=equilibria');"
        "t = time.process_time(); guilt.sweep(*sys.argv[1:]); print(time.process_time() - t)"
    )
    for name, line in (("one point", "gamma=4"), ("a sweep", "gamma=1,2,3,4")):
        seconds = []
        for code in (CHECKOUT, release()):
            with tempfile.TemporaryDirectory() as empty:
                environment = os.environ | {"PYTHONPATH": str(code), "NUMBA_CACHE_DIR": empty}
                command = [sys.executable, "-P", "-c", script, line, "steps=10"]
                seconds.append(float(subprocess.check_output(command, env=environment)))
        yield Figure(f"{name}: seconds to compile", seconds[0])
        yield Figure(f"{name}: that, over the release's", seconds[0] / seconds[1], at_most=1.3)


def files():
    """Whole runs of one step, on a random edge list."""
    script = (
        "import guilt, resource, sys, time; guilt.run('topology.side=300', 'steps=1');"
        "t = time.process_time();"
        "guilt.run('topology=file', 'topology.path=' + sys.argv[1], 'steps=1', 'replicates=1');"
        "print(time.process_time() - t, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )

    def read(path, code):
        command = [sys.executable, "-P", "-W", "ignore", "-c", script, path]
        output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(code)})
        return np.array(output.split(), float)

    def written(path, edges, columns, **options):
        ends = np.random.default_rng(0).integers(edges // 5, size=(edges, columns))
        pd.DataFrame(ends).to_csv(path, index=False, **options)
        return path

    with tempfile.TemporaryDirectory() as folder, one_core():
        path = Path(folder, "edges")
        for name, columns, options in (
            ("weighted, as CSV", 3, {"header": ["from", "to", "weight"]}),
            ("with spaces", 2, {"header": False, "sep": " "}),
        ):
            written(path, 10**6, columns, **options)
            million, released = (read(path, code) for code in (CHECKOUT, release()))
            yield Figure(f"a million edges, {name}: seconds", million[0])
            yield Figure("that, over the release's", million[0] / released[0], at_most=1)
        growth = read(written(path, 10**7, columns, **options), CHECKOUT) / million
        yield Figure("ten million edges: times the seconds", growth[0])
        yield Figure("ten million edges: times the memory", growth[1])
