import numpy as np

import guilt
from tests.cli import latest, run
from tests.reference import SIGMAS


def study(name, full, reduced=""):
    """At full size it runs as the gallery's command does, pictures included."""
    if full:
        run(f"experiment={name}", "track=false")
        return latest()
    return guilt.sweep(f"experiment={name}", *reduced.split())


def assert_near_run(result, quoted, rounding):
    """`quoted` is the frequency of C in one run like ours."""
    runs = result.replicate_frequency.sel(strategy="C", network=0)
    error = runs.std("replicate", ddof=1) * np.sqrt(1 + 1 / runs.sizes["replicate"])
    assert (abs(runs.mean("replicate") - quoted) <= SIGMAS * error + rounding).all()
