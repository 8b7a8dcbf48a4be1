"""Every picture of a reordered or selected dataset is right, or is refused by name."""

import json
from functools import cache
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import guilt
from guilt.methods.variables import STRATEGY_DIMS
from guilt.plots.names import Picture
from tests.release.stored import unpack

NAMES = ["C", "D", "TFT", "WSLS"]  # whose colours are the same in every order
PAYOFFS = xr.DataArray(
    [[0, 3, 1, 2], [1, 0, 4, 0], [2, 1, 0, 1], [0, 2, 2, 1]], {"own": NAMES, "other": NAMES}
)
EARNS = {"C": "3 * (C >= 2) - 1", "D": "3 * (C >= 2)", "TFT": "1 + D / 7", "WSLS": "C / 2"}
SIMULATED = "topology.side=4 steps=12 replicates=3"
CHAIN = "method=markov mutation=0.05 topology.size=7"
PLANE = "topology=wm beta=0.1,1,0.5 topology.size=5,9"
CASES = [  # the picture, its number of strategies, and its overrides
    ("samples", 3, "topology=wm samples=5 beta=interval(0.01,0.1)"),
    ("frequency", 3, "topology=wm beta=1,0.1"),
    ("frequency", 3, SIMULATED),
    ("heatmap", 3, PLANE),
    ("phase", 3, PLANE),
    ("trade-off", 3, "topology=wm beta=1,0.1 measures.a=payoff measures.b=count(C)"),
    ("trajectory", 3, SIMULATED),
    ("markov", 3, "topology=wm beta=0.1"),
    ("neighbourhood", 3, SIMULATED),
    ("population", 3, SIMULATED),
    ("population", 3, "topology=star topology.size=6 steps=2"),
    ("equilibria", 3, "method=equilibria"),
    (
        "fixation",
        3,
        "method=fixation topology.side=3 method.trials=9 method.mutant=C method.resident=D",
    ),
    ("weak-selection", 3, "method=weak-selection topology.side=3,4"),
    ("gradient", 2, "method=replicator"),
    ("gradient", 2, CHAIN),
    ("gradient", 2, "method=equilibria payoff=group"),
    ("simplex", 3, "method=replicator method.time=2"),
    ("simplex", 3, CHAIN),
]
BETWEEN_ROLES = [
    ("frequency", "beta=1,0.1"),
    ("frequency", "topology.size=4 method=simulation steps=12 replicates=3"),
    ("heatmap", PLANE),
    ("phase", PLANE),
    ("trajectory", "method=replicator method.time=2"),
    ("markov", "beta=0.01"),
    ("equilibria", "method=equilibria"),
    ("square", "method=replicator method.time=2"),
    ("square", CHAIN),
]


@pytest.fixture(autouse=True)
def _without_layout(monkeypatch):
    monkeypatch.setattr(Figure, "draw_without_rendering", lambda _: None)  # most of the time


@cache
def results(line, *names):
    if "payoff=group" in line:
        earns = {name: EARNS[name] for name in names}
        return guilt.sweep(*line.split(), {"payoff.earns": earns})
    return guilt.sweep(*line.split(), matrix=PAYOFFS.loc[list(names), list(names)].to_pandas())


def content(dataset, picture):
    """The words in a picture, and the numbers that place and colour all that it draws."""
    figure = guilt.plot(dataset, picture)
    words = [text.get_text() for legend in figure.legends for text in legend.texts]
    numbers = []
    for axes in figure.axes:
        words += [axes.get_title(), axes.get_xlabel(), *(text.get_text() for text in axes.texts)]
        numbers += [image.get_array() for image in axes.images]
        for line in axes.lines:
            numbers += [line.get_xydata(), to_rgba(line.get_markerfacecolor())]
        for patch in axes.patches:
            place = patch.get_bbox().bounds if isinstance(patch, Rectangle) else patch.get_verts()
            numbers += [place, patch.get_facecolor()]
        for each in axes.collections:
            numbers += [each.get_facecolor() if each.get_array() is None else each.get_array()]
    return words, np.concatenate([np.ravel(each) for each in numbers]).astype(float)


def assert_same(found, expected):
    assert found[0] == expected[0]
    np.testing.assert_allclose(found[1], expected[1], atol=1e-6)


def test_every_picture_has_a_case():
    assert {case[0] for case in (*CASES, *BETWEEN_ROLES)} == set(get_args(Picture))


@pytest.mark.parametrize(("picture", "size", "line"), CASES)
def test_the_order_of_other_dimensions_changes_nothing(picture, size, line):
    result = results(line, *NAMES[:size])
    kept = ("strategy", "point", "node", "end", "edge", "quantity")
    backwards = {dim: slice(None, None, -1) for dim in result.dims if dim not in kept}
    assert_same(content(result.isel(backwards).transpose(), picture), content(result, picture))


@pytest.mark.parametrize(("picture", "size", "line"), CASES)
def test_reordered_strategies_are_drawn_as_if_they_had_been_run_so(picture, size, line):
    order = [*NAMES[1:size], NAMES[0]]
    result = results(line, *NAMES[:size])
    every = {dim: order for dim in STRATEGY_DIMS if result.sizes.get(dim) == size}
    if picture == "population":  # which no order changes
        expected = result
    elif "replicate" in result.dims or "fixation_low" in result or picture == "equilibria":
        expected = result.sel(every)  # another run has other draws, or numbers its points anew
    else:
        expected = results(line, *order)
    for selection in ({"strategy": order}, every):
        found, wanted = content(result.sel(selection), picture), content(expected, picture)
        assert_same(found, wanted)


@pytest.mark.parametrize(("picture", "size", "line"), CASES)
@pytest.mark.slow
def test_a_cut_in_another_dimension_changes_nothing_or_is_refused_by_name(picture, size, line):
    result = results(line, *NAMES[:size])
    whole = content(result, picture)
    shown = {"equilibria": ["point"], "fixation": ["resident", "mutant"]}.get(picture, [])
    for dim in result.dims:
        if dim in ("strategy", "step", "time", *shown, *json.loads(result.attrs["swept"])):
            continue
        try:
            found = content(result.isel({dim: [-1]}), picture)
        except guilt.InputError as error:
            assert f"no {picture} picture" in str(error)
            assert dim in str(error)
        else:
            assert_same(found, whole)


@pytest.mark.parametrize(
    ("picture", "kept", "size", "line"),
    [
        ("gradient", ["TFT", "C"], 4, "method=replicator"),
        ("gradient", ["D", "C"], 3, "method=equilibria payoff=group"),
        ("simplex", ["WSLS", "C", "D"], 4, "method=equilibria"),
    ],
)
def test_the_flow_among_some_strategies_is_that_of_their_game(picture, kept, size, line):
    found = content(results(line, *NAMES[:size]).sel(strategy=kept), picture)
    assert_same(found, content(results(line, *kept), picture))


@pytest.mark.parametrize(
    ("picture", "size", "line"),
    [
        ("phase", 3, PLANE),
        ("gradient", 3, CHAIN),
        ("gradient", 4, "method=replicator payoff=group"),
        ("simplex", 4, CHAIN),
        ("simplex", 4, "method=replicator"),
    ],
)
def test_a_picture_that_needs_every_strategy_says_so(picture, size, line):
    kept = NAMES[: 3 if picture == "simplex" else 2]
    with pytest.raises(guilt.InputError, match=f"no {picture} picture, which needs every strategy"):
        guilt.plot(results(line, *NAMES[:size]).sel(strategy=kept, opponent=kept), picture)


@pytest.mark.parametrize(
    ("picture", "size", "line"),
    [case for case in CASES if case[0] not in ("phase", "gradient", "simplex", "trade-off")],
)
def test_some_strategies_keep_their_numbers(picture, size, line):
    result = results(line, *NAMES[:size])
    part = result.sel(strategy=["TFT", "D"])
    words, numbers = content(part, picture)
    if picture in ("population", "fixation"):
        assert_same((words, numbers), content(result, picture))
    elif picture == "markov":
        assert {f"{name}\n{part.frequency.loc[name]:.1%}" for name in ("TFT", "D")} <= set(words)
    else:
        typical = {
            "network": 0,
            "replicate": result.get("typical_replicate"),
            "neighbour": part.strategy.values,
        }
        variable = {
            "equilibria": "equilibrium",
            "trajectory": "trajectory",
            "weak-selection": "frequency_slope",
        }.get(picture, "frequency")
        shares = (
            part.replicate_neighbourhood.sel(typical)
            if picture == "neighbourhood"
            else part[variable]
        )
        assert all(np.isclose(numbers, share).any() for share in shares.values.flat if share > 0)


def test_a_stored_population_keeps_its_colours_in_any_order():
    unpack("0.1.0", "outputs")
    result = guilt.load(Path("outputs/point"))
    backwards = result.isel(strategy=slice(None, None, -1), opponent=slice(None, None, -1))
    assert_same(content(backwards, "population"), content(result, "population"))


@pytest.mark.parametrize(("picture", "line"), BETWEEN_ROLES)
@pytest.mark.slow
def test_between_roles_a_picture_is_the_same_in_any_order_or_is_refused(picture, line):
    pair = PAYOFFS.values[:2, :2], PAYOFFS.values[1:3, :2]
    result = guilt.sweep(*line.split(), matrix=pair)
    whole = content(result, picture)
    backwards = {dim: slice(None, None, -1) for dim in result.dims if dim in ("states", "beta")}
    assert_same(content(result.isel(backwards).transpose(), picture), whole)
    if picture in ("markov", "square"):
        for cut in ({"strategy": [0, 1, 2]}, {"states": [0, 1]}):
            with pytest.raises(guilt.InputError, match=f"no {picture} picture"):
                guilt.plot(result.isel(cut), picture)
    elif picture != "heatmap":
        assert {"row", "column"} <= set(whole[0])


@pytest.mark.parametrize("names", [[], ["C", "C"]])
def test_no_strategy_or_one_twice_is_refused(names):
    with pytest.raises(guilt.InputError, match="one or more of strategy, and each once"):
        guilt.plot(results(PLANE, *NAMES[:3]).sel(strategy=names))
