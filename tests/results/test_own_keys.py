"""A swept key of the user's own may have any name."""

import json
from pathlib import Path

import pandas as pd
import pytest

import guilt
from guilt.methods.catalogue import METHODS
from guilt.results import netcdf
from guilt.results.merge import merge
from guilt.results.summary import write_summary
from guilt.results.table import results_table
from guilt.running.in_process import compute_here
from tests.plans import plan

DECLARED = {
    name
    for method in METHODS.values()
    for variable, declared in method.variables.items()
    for name in (variable, *declared.dims)
}
NAMES = sorted(
    DECLARED - {"mode"} | {"payoff_matrix", "opponent", "baseline_cooperation", "is_row"}
)


def line_of(name, setting):
    return f"strategies=classic +{name}=0,1 gamma=${{{name}}} {setting}"


@pytest.mark.parametrize(
    "setting",
    [
        "topology=wm",
        "topology.side=3 steps=20 replicates=2 baseline=true",
        "method=equilibria",
        "method=fixation topology.side=3 method.trials=5",
    ],
)
def test_it_is_renamed_only_where_it_collides_and_changes_nothing_else(setting):
    ordinary = plan(line_of("x", setting))
    computed = compute_here(ordinary, None, lambda *_: None)
    expected = merge(ordinary, computed)
    write_summary(expected, Path("expected.csv"))
    rows = [row.split() for row in results_table(expected).splitlines()[2:]]
    for name in NAMES:
        planned = plan(line_of(name, setting))
        result = merge(planned, computed)
        collides = name in expected or name in expected.dims
        dim = f"swept_{name}" if collides else name
        assert json.loads(result.attrs["swept"]) == {dim: name}
        assert (f"is the dimension {dim}" in result.attrs["notes"]) == collides
        assert result.rename({dim: "x"}).equals(expected)
        assert len(planned.warnings(result)) == len(ordinary.warnings(expected))
        header, _, *printed = (row.split() for row in results_table(result).splitlines())
        assert (header[0], printed) == (dim, rows)
        write_summary(result, Path("summary.csv"))
        table = pd.read_csv("summary.csv").rename(columns={dim: "x"})
        assert table.equals(pd.read_csv("expected.csv"))


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        ("strategy", "frequency"),
        ("settled", "frequency"),
        ("state", "gradient"),
        ("quantity", "heatmap"),
    ],
)
def test_it_is_stored_and_drawn(name, picture):
    result = guilt.sweep(*line_of(name, "topology=wm beta=0.1").split(), "payoff.b=2,3")
    netcdf.save(result, Path("results.nc"))
    figure = guilt.plot(guilt.load("results.nc"), picture)
    legend = [text.get_text() for each in figure.legends for text in each.texts]
    labels = [*legend, *(axes.get_xlabel() for axes in figure.axes)]
    assert any(name in label for label in labels)
    assert "not settled" not in legend


def test_it_yields_to_a_built_in_key_of_the_same_dimension():
    line = "topology=wm +payoff_b=1,2 +swept_payoff_b=0,1 payoff.b=3,4"
    result = guilt.sweep(*line.split(), "gamma=${payoff_b}", "gamma_s=${swept_payoff_b}")
    assert result.cooperation.dims == ("swept_swept_payoff_b", "swept_payoff_b", "payoff_b")
    assert result.payoff_b.values.tolist() == [3, 4]


def test_one_called_mode_keeps_the_dimension_that_it_had_before_the_eigenvalues():
    result = guilt.sweep(*line_of("mode", "method=equilibria").split())
    assert result.eigenvalues.dims == ("mode", "point", "eigenvalue_mode")
