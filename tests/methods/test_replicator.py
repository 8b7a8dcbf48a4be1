import numpy as np
import pytest
from scipy.special import expit

import guilt

ROCK_PAPER_SCISSORS = [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]


def test_the_donation_game_decays_logistically():
    result = guilt.run("method=replicator", "strategies=classic", "method.time=600")
    np.testing.assert_allclose(result.trajectory.sel(strategy="C"), expit(-result.time), rtol=1e-7)
    np.testing.assert_allclose(result.cooperation, expit(-600), rtol=1e-7)


def test_rock_paper_scissors_conserves_the_product():
    result = guilt.run("method=replicator", "start=[0.6,0.3,0.1]", matrix=ROCK_PAPER_SCISSORS)
    np.testing.assert_allclose(result.trajectory.prod("strategy"), 0.018, rtol=1e-7)
    assert (result.trajectory.max("time") > 0.6).all()


def test_a_strategy_comes_back_from_far_below_the_tolerance():
    result = guilt.run("method=replicator", "start=[1e-60,1]", matrix=[[1, 1], [0, 0]])
    expected = expit(result.time + np.log(1e-60))
    np.testing.assert_allclose(result.trajectory[:, 0], expected, rtol=1e-7)


def test_an_absent_strategy_stays_absent():
    result = guilt.run("method=replicator", "start={D:0}")
    assert (result.trajectory.sel(strategy="D") == 0).all()
    np.testing.assert_allclose(result.trajectory[0], [0.2, 0, 0.2, 0.2, 0.2, 0.2])


@pytest.mark.parametrize("in_groups", [False, True])
def test_what_all_earn_alike_changes_nothing(in_groups):
    rows = "payoff.rows={A:[x-1,x+2],B:[x,x+1]}"
    game = ("payoff=group", "payoff.earns={A:x+2-A,B:x}") if in_groups else ("payoff=matrix", rows)
    result = guilt.sweep("method=replicator", "start=[0.1,0.9]", *game, "+payoff.x=0,1e9")
    np.testing.assert_allclose(*result.trajectory, rtol=1e-9)


def test_cooperation_counts_the_meetings_of_unlike_strategies():
    """Doves, half of the population, cooperate only with each other."""
    game = guilt.Game([[-1, 2], [0, 1]], ["hawk", "dove"], [[0, 0], [0, 1]])
    result = guilt.run("method=replicator", "start=[0.1,0.9]", matrix=game)
    assert result.cooperation.item() == pytest.approx(1 / 4)
