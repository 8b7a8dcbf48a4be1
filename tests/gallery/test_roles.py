"""The gallery's games between roles, against quoted figures and closed forms."""

import numpy as np
import pytest

from tests.gallery.studies import study


def test_alalawi(full):
    result = study("alalawi", full, "payoff.epsilon=-1,0.9 payoff.b_fo=2,19.5")
    for epsilon, reward, quoted in ((-1, 2, 4.299895e-4), (0.9, 19.5, 6.378980e-2)):
        point = result.sel(payoff_epsilon=epsilon, payoff_b_fo=reward)
        is_state = point.state.sel(strategy=["user.T", "creator.C", "regulator.C"]).all("strategy")
        assert point.state_probability[is_state].item() == pytest.approx(quoted, rel=2e-7)


def test_couto(full):
    result = study("couto", full, "beta=0,5,20").frequency.sel(strategy=["first.C", "second.C"])
    np.testing.assert_allclose(result.sel(beta=5), [0.047426, 0.377541], atol=5e-7)
    np.testing.assert_allclose(result, 1 / (1 + np.exp(np.outer(result.beta, [0.6, 0.1]))))


def test_matching_pennies(full):
    course = study("matching-pennies", full).trajectory
    np.testing.assert_allclose(course.prod("strategy"), 0.8 * 0.2 * 0.6 * 0.4, rtol=1e-8)
    assert np.ptp(course.values, axis=0).min() > 0.6
