from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog, nnls

import guilt
from guilt.paper.equilibrium_claims import SEVEN_POINTS
from tests.methods.test_replicator import ROCK_PAPER_SCISSORS
from tests.reference import printed_matrix


def rest_points(game):
    return guilt.run("method=equilibria", matrix=game)


def papers(gamma):
    return guilt.run("method=equilibria", "gamma_s=0.1", f"gamma={gamma}")


def components(result):
    return [result.equilibrium.values[result.component == c] for c in np.unique(result.component)]


def lies_in(point, corners):
    return nnls(corners.T, point)[1] < 1e-8


@pytest.mark.parametrize("gamma", [0.5, 2, 4])
def test_nine_rest_points_of_which_all_d_is_stable(gamma):
    result = papers(gamma)
    assert list(result.component) == list(range(9))
    stable = result.isel(point=result.stability == "stable")
    np.testing.assert_array_equal(stable.equilibrium, [[0, 1, 0, 0, 0, 0]])
    assert stable.leading_eigenvalue.item() == pytest.approx(-0.1)


def test_the_supplements_seven_points_lie_on_a_neutral_continuum():
    result = papers(0)
    (edge,) = (corners for corners in components(result) if len(corners) > 1)
    np.testing.assert_array_equal(edge, np.eye(6)[1:3])
    assert all(lies_in([0, d, 1 - d, 0, 0, 0], edge) for d in SEVEN_POINTS)
    np.testing.assert_array_equal(result.equilibrium[result.stability == "neutral"], edge)
    assert "stable" not in result.stability


def test_rounding_does_not_change_the_singular_case():
    # A hundred times the exact matrix is whole, so it has no rounding at all.
    exact = 100 * printed_matrix(*map(Fraction, (1, -1, 2, 0, 1, "0.1", 10)))
    expected = rest_points(guilt.Game(exact.astype(float)))
    assert max(map(len, components(expected))) > 1
    rounded = papers(1).payoff_matrix.values
    for payoffs in (rounded, rounded / 3 + 0.7, rounded * 1e-7, np.nextafter(rounded, 9)):
        result = rest_points(guilt.Game(payoffs))
        np.testing.assert_allclose(result.equilibrium, expected.equilibrium, atol=1e-12)
        np.testing.assert_array_equal(result.stability, expected.stability)
        np.testing.assert_array_equal(result.component, expected.component)


def test_a_large_constant_changes_no_stability():
    result = rest_points(guilt.Game(np.array([[3, 0], [5, 1]]) + 1e9))
    assert list(result.stability) == ["unstable", "stable"]


def test_a_nearly_singular_case_is_not_taken_for_a_continuum():
    assert max(map(len, components(papers(1.00001)))) == 1


@pytest.mark.parametrize(("win", "centre"), [(1, "neutral"), (1.1, "stable"), (0.9, "unstable")])
def test_rock_paper_scissors(win, centre):
    matrix = np.where(np.array(ROCK_PAPER_SCISSORS) > 0, win, ROCK_PAPER_SCISSORS)
    result = rest_points(guilt.Game(matrix))
    np.testing.assert_allclose(result.equilibrium, [*np.eye(3), [1 / 3] * 3])
    assert list(result.stability) == ["unstable"] * 3 + [centre]
    assert result.leading_eigenvalue[3] == pytest.approx((1 - win) / 6)


@pytest.mark.parametrize("matrix", [np.zeros((4, 4)), np.tile([1.0, 2, 3, 4], (4, 1))])
def test_a_game_without_selection_is_one_neutral_simplex(matrix):
    result = rest_points(guilt.Game(matrix))
    np.testing.assert_array_equal(result.equilibrium, np.eye(4))
    assert set(result.component.values) == {0}
    assert set(result.stability.values) == {"neutral"}


def test_a_coordination_game_has_a_rest_point_on_every_support():
    result = rest_points(guilt.Game(np.eye(6)))
    assert result.sizes["point"] == 63
    assert (result.stability == "stable").sum() == 6


@given(st.lists(st.integers(-1, 1), min_size=16, max_size=16), st.integers(0, 1000))
def test_degenerate_games_agree_with_linear_programming(entries, seed):
    matrix, rng = np.reshape(entries, (4, 4)), np.random.default_rng(seed)
    found = components(rest_points(guilt.Game(matrix)))
    for corners in found:
        x = rng.dirichlet(np.ones(len(corners))) @ corners
        np.testing.assert_allclose(x * (matrix @ x - x @ matrix @ x), 0, atol=1e-12)
    for bits in range(1, 16):
        support = [i for i in range(4) if bits >> i & 1]
        system = np.vstack([np.ones(4), matrix[support] - matrix[support[0]]])
        bounds = [(0, i in support) for i in range(4)]
        vertex = linprog(
            rng.normal(size=4), A_eq=system, b_eq=np.eye(len(system))[0], bounds=bounds
        )
        assert not vertex.success or any(lies_in(vertex.x, corners) for corners in found)


def test_too_many_strategies_are_refused():
    with pytest.raises(guilt.InputError, match="limit is 12 strategies, and this game has 13"):
        guilt.run("method=equilibria", matrix=np.eye(13))
