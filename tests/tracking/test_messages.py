"""What MLflow is told of a sweep over a key of the user's own."""

import json

import pytest

from guilt.results.merge import merge, result_at
from guilt.running.in_process import compute_here
from guilt.tracking import messages
from tests.plans import plan
from tests.results.test_own_keys import line_of

NAMES = "component settled runs cooperation frequency fixation_low strategy point"


def told(line, computed):
    """The last point's metrics, the closing message, and the results."""
    planned = plan(line)
    results, last = merge(planned, computed), planned.grid[-1]
    child = messages.point(last, result_at(last, computed), "")
    return child["metrics"], messages.closing(planned, "FINISHED", [], "", results), results


@pytest.mark.parametrize(
    "setting",
    [
        "topology=wm",
        "topology.side=3 steps=20 replicates=2 baseline=true",
        "method=equilibria",
        "method=fixation topology.side=3 method.trials=5",
    ],
)
def test_an_own_key_is_the_metric_of_its_dimension_and_changes_no_other(setting):
    line = line_of("x", setting)
    computed = compute_here(plan(line), None, lambda *_: None)
    usual_metrics, usual, _ = told(line, computed)
    for name in NAMES.split():
        metrics, closing, results = told(line_of(name, setting), computed)
        (dim,) = json.loads(results.attrs["swept"])
        for found, expected in ((metrics, usual_metrics), (closing["curves"], usual["curves"])):
            assert found == {dim if key == "x" else key: expected[key] for key in expected}
        assert closing["view"]["selectedColumns"][0] == f"metrics.`{dim}`"
        unsettled = (each["tags"].get("guilt.unsettled_points") for each in (closing, usual))
        assert len(set(unsettled)) == 1
