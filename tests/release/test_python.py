"""The releases' public functions and classes, with their arguments and defaults."""

import inspect

import igraph
import numpy as np
import pytest

import guilt

REQUIRED = inspect.Parameter.empty
GIVEN = {"matrix": None, "graph": None, "config_dir": None, "cache": None}
# The arguments that may be positional, in order; then those that are keywords only.
SIGNATURES = {
    "run": ({}, GIVEN),
    "sweep": ({}, GIVEN),
    "load": ({"path": REQUIRED}, {}),
    "plot": ({"results": REQUIRED, "name": None}, {"page": 1}),
    "strategy_set": ({"name": "6"}, {"config_dir": None}),
    "Game": ({"payoffs": REQUIRED, "names": None, "cooperation": None}, {}),
    "iterated_game": (
        {"strategies": REQUIRED},
        {"R": 1, "S": -1, "T": 2, "P": 0, "gamma": 1, "gamma_s": 0}
        | {"rounds": 10, "noise": 0, "threshold": 0, "continuation": None},
    ),
    "simulate": (
        {"matrix": REQUIRED, "graph": REQUIRED},
        {"beta": 1, "mutation": 0, "rule": "fermi", "schedule": "async", "fitness": "sum"}
        | {"start": None, "steps": 10**6, "window": None, "unit": "update", "replicates": 30}
        | {
            "seed": 0,
            "threads": None,
            "selection": "exponential",
            "self_play": False,
            "place": None,
        },
    ),
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    positional, keywords = SIGNATURES[name]
    parameters = inspect.signature(getattr(guilt, name)).parameters
    assert list(parameters)[: len(positional)] == list(positional)
    for argument, default in (positional | keywords).items():
        assert parameters[argument].default == default
    for argument in parameters.keys() - positional.keys() - keywords.keys() - {"overrides"}:
        assert parameters[argument].default is not REQUIRED


def test_the_public_names():
    assert {*SIGNATURES, "InputError", "Strategy"} <= set(guilt.__all__)
    assert issubclass(guilt.InputError, ValueError)
    assert isinstance(guilt.__version__, str)


def test_a_program_written_against_the_first_release():
    strategies = guilt.strategy_set("classic")
    strategies["G"] = guilt.Strategy(
        first_move="D", emotional=True, adaptive=True, social=False, threshold=1
    )
    assert isinstance(strategies["C"], guilt.Strategy)
    assert (strategies["C"].first_move, strategies["C"].emotional) == ("C", False)
    game = guilt.iterated_game(strategies, gamma=2)
    assert game.names == ("C", "D", "G")
    np.testing.assert_allclose(game.payoffs, [[1, -1, 0.6], [2, 0, 1.6], [1, -1, 0.6]])
    np.testing.assert_allclose(game.cooperation[:, 0], [1, 0, 0.8])
    result = guilt.simulate(game, igraph.Graph.Ring(20), steps=100, replicates=2, start={"G": 0.8})
    np.testing.assert_allclose(result.frequency, [0.025, 0.4675, 0.5075])


def test_a_program_written_against_the_second_release():
    grim = {
        "calm": {"move": "C", "next": ["calm", "cross", "calm", "cross"]},
        "cross": {"move": "D", "next": ["cross"] * 4},
    }
    strategies = {
        "TFT": guilt.Strategy(first_move="C", after=[1, 0, 1, 0]),
        "GRIM": guilt.Strategy(states=grim),
        "D": guilt.Strategy(first_move="D"),
    }
    assert strategies["TFT"].after == (1, 0, 1, 0)
    assert strategies["GRIM"].states["calm"].next == ("calm", "cross", "calm", "cross")
    game = guilt.iterated_game(strategies, continuation=0.75)
    np.testing.assert_allclose(game.payoffs, [[1, 1, -0.25], [1, 1, -0.25], [0.5, 0.5, 0]])
    results = guilt.sweep("topology=wm", {"beta": np.array([0, 1])}, matrix=game, cache="kept")
    np.testing.assert_allclose(results.frequency.sel(beta=0), 1 / 3)
    assert guilt.plot(results, "frequency").axes
