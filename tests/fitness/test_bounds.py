"""The least and the most that can be earned, as the rules that depend on them show."""

import numpy as np
import pytest

import guilt
from tests.methods.test_groups import group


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
