"""The least and the most that can be earned, as the rules that depend on them show."""

import igraph
import numpy as np
import pytest

import guilt
from tests.exact_chain import ExactGroupChain
from tests.methods.test_groups import LONG, group
from tests.methods.test_simulation import assert_matches


@pytest.mark.parametrize(("self_play", "beta"), [(False, 1 / 4), (True, 1 / 5)])
def test_the_lowest_fitness_includes_the_game_against_oneself(self_play, beta):
    """On a ring the first strategy can earn −1.5 twice, and −1 against itself."""
    line = "topology=cycle", "rule=death-birth", "selection=linear", f"self_play={self_play}"
    with pytest.raises(guilt.InputError, match=rf"The largest that works is beta={beta}\.$"):
        guilt.run(*line, matrix=[[-1, -1.5], [0, 0]])


def test_the_range_of_a_group_game_leaves_out_strategies_that_are_absent():
    """So under the proportional rule, what all earn alike changes nothing."""
    line = "method=markov", "topology.size=5", "rule=proportional", "mutation=0.1"
    result = guilt.sweep(*line, *group("x + A", "x + 0.5"), "+payoff.x=-10,-1,10")
    for shifted in result.state_probability[::2]:
        np.testing.assert_allclose(shifted, result.state_probability[1])


@pytest.mark.parametrize(("fitness", "beta"), [("sum", 1 / 16), ("mean", 1 / 5)])
def test_the_lowest_fitness_counts_each_group_at_its_own_size(fitness, beta):
    """The hub's group pays −4.5 and each leaf's −3.5: −15 for the hub, and −4 a game for a leaf."""
    line = *group("-2.5 - size / 2", "0"), "rule=death-birth", "selection=linear"
    with pytest.raises(guilt.InputError, match=rf"The largest that works is beta={beta}\.$"):
        guilt.run(*line, f"fitness={fitness}", graph=igraph.Graph.Star(4))


def test_the_range_of_a_group_game_spans_groups_of_every_size():
    """A earns the most in the smallest groups, and B the least."""

    def earns(strategy, counts):
        return [8 / sum(counts) - counts[0], 2 - 8 / sum(counts)][strategy]

    star, process = igraph.Graph.Star(4), {"rule": "proportional", "mutation": 0.08}
    chain = ExactGroupChain(earns, [1, 0], star, **process)
    line = *group("8 / size - A", "2 - 8 / size"), "payoff.cooperators=[A]", *LONG
    assert_matches(guilt.run(*line, process, graph=star), chain, chain.stationary())
