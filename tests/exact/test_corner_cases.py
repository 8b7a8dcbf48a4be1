"""method=markov where payoffs tie, weights vanish or rounding could build up."""

import igraph
import numpy as np
import pytest

import guilt
from tests.exact_chain import ExactChain
from tests.methods.test_groups import group

SMALL = "method=markov", "topology.size=4", "mutation=0.1"


@pytest.mark.parametrize("rule", ["best", "proportional"])
def test_payoffs_that_only_rounding_parts_are_equal(rule):
    game = guilt.Game(np.outer([0.3, 0.3 + 1e-15, 0], np.ones(3)))
    chain = ExactChain(game, igraph.Graph.Full(4), rule=rule, fitness="mean", mutation=0.1)
    result = guilt.run(*SMALL, f"rule={rule}", matrix=game)
    np.testing.assert_allclose(result.frequency, chain.stationary() @ chain.frequency)


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_candidates_whose_weights_are_all_zero_are_drawn_uniformly(rule):
    game = guilt.Game([[0, 0], [0.7, 0]])
    process = {"rule": rule, "selection": "linear", "fitness": "mean"}
    chain = ExactChain(game, igraph.Graph.Full(4), mutation=0.1, **process)
    result = guilt.run(*SMALL, process, matrix=game)
    np.testing.assert_allclose(result.frequency, chain.stationary() @ chain.frequency)


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_equal_payoffs_are_neutral_under_the_strongest_selection(rule):
    result = guilt.sweep(*SMALL, f"rule={rule}", "beta=0,1e12", matrix=np.ones((2, 2)))
    np.testing.assert_allclose(*result.state_probability, rtol=1e-12)


def test_rounding_does_not_build_up_over_a_large_population():
    """Moran's closed form for a constant fitness, ρ = (e^δ − 1)/(e^Nδ − 1)."""
    line = "method=markov", "rule=birth-death", "topology.size=1e5", "beta=0.1"
    result = guilt.run(*line, matrix=[[1, 1], [0, 0]])
    expected = np.log(np.expm1(0.1)) - 1e4
    assert result.log_fixation[0, 1].item() == pytest.approx(expected, rel=1e-14, abs=0)


def test_a_lone_mutant_that_neither_spreads_nor_dies_is_named():
    with pytest.warns(UserWarning, match="no single stationary distribution"):
        result = guilt.run("method=markov", "rule=proportional", matrix=np.ones((2, 2)))
    assert "can neither take over nor die out" in result.notes


def test_risk_dominance_in_groups_weighs_every_mixture_alike():
    """A earns x in one of its four mixtures, and B earns 1 in all."""
    game = *group("x * (A == 4)", "1", size=4), "+payoff.x=3.9,4,4.1"
    dominant = guilt.sweep("method=markov", "topology.size=8", *game).risk_dominant
    assert dominant.sel(resident="B", mutant="A").values.tolist() == [False, False, True]
    assert dominant.sel(resident="A", mutant="B").values.tolist() == [True, False, False]


def test_a_lasting_mixture_that_the_chain_leaves_behind_is_noted():
    payoffs = np.outer([0, 0, 1], np.ones(3))
    result = guilt.run("method=markov", "rule=proportional", matrix=payoffs)
    assert result.frequency.values.tolist() == [0, 0, 1]
    assert "leaves behind can coexist for ever" in result.notes
