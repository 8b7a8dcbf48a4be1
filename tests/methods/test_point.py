"""The cache never answers for one point with the results of another."""

import re

import igraph
import numpy as np
import pytest
import xarray as xr

import guilt
from guilt.builds import PACKAGE
from guilt.methods.point import _NUMERIC_PACKAGES
from tests.methods.test_groups import group

PAYOFFS = [[1, 0], [2, 0.5]]
FIRST = {"matrix": guilt.Game(PAYOFFS, ["A", "B"], np.eye(2)), "graph": igraph.Graph.Ring(6)}


@pytest.mark.parametrize(
    "change",
    [
        {"matrix": guilt.Game(PAYOFFS, ["B", "A"], np.eye(2))},
        {"matrix": guilt.Game(PAYOFFS, ["A", "B"], 1 - np.eye(2))},
        {"graph": igraph.Graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])},
    ],
    ids=["names", "cooperation", "edges"],
)
@pytest.mark.filterwarnings("ignore:.*component")
def test_another_game_or_graph_is_computed_afresh(change):
    guilt.run("steps=20", **FIRST, cache="kept")
    second = FIRST | change
    xr.testing.assert_equal(
        guilt.run("steps=20", **second, cache="kept"), guilt.run("steps=20", **second)
    )


@pytest.mark.parametrize(
    ("line", "change"), [("animate=false", "animate=true"), ("method=fixation", "method.trials=7")]
)
def test_other_frames_or_keys_of_the_method_are_computed_afresh(line, change):
    guilt.run(line, "steps=2000", **FIRST, cache="kept")
    second = line, "steps=2000", change
    xr.testing.assert_equal(guilt.run(*second, **FIRST, cache="kept"), guilt.run(*second, **FIRST))


def test_games_that_differ_only_in_mixed_groups_are_different_points():
    line = [*group("x * (A == 2)", "0", size=4), "+payoff.x=0,1", "topology=wm", "topology.size=9"]
    result = guilt.sweep(*line)
    xr.testing.assert_equal(*(result.payoff_matrix.isel(payoff_x=i, drop=True) for i in (0, 1)))
    assert result.frequency[0, 0] == pytest.approx(0.5)
    assert result.frequency[1, 0] > 0.6


def test_the_key_covers_the_source_of_every_package_that_a_method_imports():
    packages = {"methods", *_NUMERIC_PACKAGES}
    sources = [path for package in packages for path in (PACKAGE / package).rglob("*.py")]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    imported = set(re.findall(r"^\s*(?:from|import) guilt\.(\w+)", text, re.MULTILINE))
    assert {name for name in imported if (PACKAGE / name).is_dir()} == set(_NUMERIC_PACKAGES)
