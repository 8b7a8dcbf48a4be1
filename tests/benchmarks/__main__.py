"""`nox -s bench [-- NAME ...]`: each target as a ratio of two timings from the same run."""

import os
import platform
import sys
import warnings
from pathlib import Path

from guilt.process.protocol import usable_cores
from guilt.tracking.store import OFFLINE

os.environ["OMP_NUM_THREADS"] = "1"  # EGTtools's threads would spin against each other on one core
from tests.benchmarks import against_release, behaviours, calibration, commands, dynamics, graphs

BENCHMARKS = {
    "sweeps": against_release.sweeps,
    "studies": against_release.studies,
    "avx2": against_release.avx2,
    "large": against_release.large,
    "rules": against_release.rules,
    "compiling": against_release.compiling,
    "kernel": dynamics.kernel,
    "institutions": dynamics.institutions,
    "roles": dynamics.roles,
    "behaviours": behaviours.behaviours,
    "weighted": graphs.weighted,
    "exact": graphs.exact,
    "threads": dynamics.threads,
    "groups": dynamics.groups,
    "chains": dynamics.chains,
    "calls": dynamics.calls,
    "files": against_release.files,
    "command": commands.sweep,
    "points": commands.points,
    "memory": commands.memory,
    "paper": commands.paper,
    "drift": calibration.drift,
    "intervals": calibration.intervals,
}


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    warnings.filterwarnings("ignore", "Not settled")
    os.environ.update(OFFLINE)
    os.environ.pop("MLFLOW_TRACKING_URI", None)
    print(f"{processor()}, {usable_cores()} cores, Python {platform.python_version()}")
    for name in names or BENCHMARKS:
        print(f"\n{name}")
        for figure in BENCHMARKS[name]():
            print(f"  {figure}", flush=True)


main(sys.argv[1:])
