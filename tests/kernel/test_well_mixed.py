import numpy as np
import pytest

import guilt
from tests.reference import SIGMAS

MIXED = "topology=wm", "method=simulation"


def test_an_agent_is_not_its_own_neighbour():
    line = "topology.size=5", "rule=proportional", "place={S1:[0,1],S2:[2,3,4]}", "steps=5"
    result = guilt.run(*MIXED, *line, matrix=np.ones((2, 2)))
    np.testing.assert_allclose(result.neighbourhood, [[1 / 4, 3 / 4], [2 / 4, 2 / 4]])


def test_the_best_are_copied_alike_if_only_rounding_parts_them():
    payoffs = np.outer([0.3, 0.3 + 1e-15, 0], np.ones(3))
    line = "topology.size=3", "rule=best", "place={S1:0,S2:1,S3:2}", "steps=100", "replicates=1000"
    result = guilt.run(*MIXED, *line, matrix=payoffs)
    assert abs(result.frequency[0] - 0.5) < SIGMAS * (1 / 6) / 1000**0.5


def test_groups_can_be_drawn_in_more_ways_than_a_double_counts():
    """In a linear public goods game a defector's lead is the same in every state."""
    agents, size, r = 2000, 400, 3
    line = f"method=markov topology.size={agents} payoff=public-goods payoff.size={size} beta=0.01"
    result = guilt.run(*line.split(), f"payoff.r={r}")
    lead = 0.01 * (1 - r / size * (agents - size) / (agents - 1))
    expected = np.expm1(-lead) / np.expm1(-lead * agents)
    assert result.fixation.loc["C", "D"].item() == pytest.approx(expected, rel=1e-9)
