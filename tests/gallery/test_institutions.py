"""The gallery's rewards and zealots, against quoted figures and closed forms."""

import numpy as np
import pytest

import guilt
from tests.gallery.studies import study
from tests.reference import SIGMAS


def mean_cost(result):
    cost = result.measure_until_absorbed.sel(quantity="cost")
    return (cost.sel(resident="C", mutant="D") + cost.sel(resident="D", mutant="C")).values / 2


def test_duong_han(full):
    result = study("duong-han", full, "payoff.theta=1,1.2").sel(payoff_theta=1.2)
    np.testing.assert_allclose(mean_cost(result), [61_753.97, 60_321.55], atol=0.005)
    neutral = guilt.run("experiment=duong-han", "beta=0", "payoff.theta=1.2")
    assert mean_cost(neutral) == pytest.approx(100 * 99 * 1.2 * (1 / np.arange(1, 100)).sum())


def test_rewards_on_a_lattice(full):
    result = study("rewards-on-a-lattice", full, "steps=12")
    cooperators = result.trajectory.sel(strategy="C").values
    # The quoted courses are single runs, in which 10,000 agents each toss a coin at worst. Their
    # deviations double at most from one generation to the next, and shrink as C nears 1.
    one_run = SIGMAS * 2 * 0.5 / 100
    np.testing.assert_allclose(
        cooperators[0, 1:6], [0.598, 0.716, 0.806, 0.868, 0.91], atol=one_run
    )
    np.testing.assert_allclose(cooperators[1, 1:5], [0.703, 0.863, 0.951, 0.988], atol=one_run)
    total, error = result.measure_total[1].item(), result.measure_total_sem[1].item()
    assert abs(total - 79_647) < SIGMAS * error * 2**0.5


def test_samaritans(full):
    result = study("samaritans", full, "zealots.C.share=0.1,0.2")
    assert result.frequency.sel(zealots_C_share=0.2)[0] == pytest.approx(0.166115, abs=5e-7)
    large = "topology.size=1e5", "mutation=1e-7", "zealots.C.share=0.2"
    limit = 0.2 / (0.8 * (np.e - 1))
    assert guilt.run("experiment=samaritans", *large).frequency[0] == pytest.approx(limit, abs=1e-4)


def test_zealots_at_hubs(full):
    reduced = "zealots.C.share=0.14,0.3 replicates=1 steps=300"
    result = study("zealots-at-hubs", full, reduced).sel(strategy="C")
    hubs = result.sel(zealots_C_at="hubs", zealots_C_share=0.14)
    elsewhere = result.sel(zealots_C_at=["leaves", "random"], zealots_C_share=0.3)
    assert hubs.frequency_low > 0.5 > elsewhere.frequency_high.max()


def test_making_guilt_pay(full):
    reduced = "payoff.theta=0,4 zealots.DGCS.count=0,50 replicates=1 steps=3e5"
    result = study("making-guilt-pay", full, reduced).sel(payoff_theta=[0, 4])
    result = result.sel(zealots_DGCS_count=[0, 50])
    assert result.cooperation_high[0, 0] < 0.5 < result.cooperation_low.values.flat[1:].min()
    paid = result.sel(payoff_theta=4, zealots_DGCS_count=0, quantity="cost", strategy="DGCS")
    assert paid.measure == pytest.approx(4000 * paid.frequency.item(), rel=0.01)
