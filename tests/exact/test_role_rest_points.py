"""Rest points between roles, against Nashpy and against the Jacobian by differences."""

import warnings
from itertools import product

import nashpy
import numpy as np
import pytest
from scipy.optimize import nnls

import guilt
from tests.methods.test_roles import MARKET, earns


def equilibria(first, second):
    return guilt.run("method=equilibria", matrix=(first, second))


def is_nash(first, second, point):
    x, y = np.split(point, [len(first)])
    return (first @ y).max() < x @ first @ y + 1e-9 and (x @ second).max() < x @ second @ y + 1e-9


def is_listed(result, point):
    """Whether it lies between the corners of one component."""
    return any(
        nnls(own.values.T, point)[1] < 1e-7
        for _, own in result.equilibrium.groupby(result.component)
    )


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 3), (4, 3), (4, 4)])
def test_the_rest_points_that_none_can_invade_are_nashpys_equilibria(shape):
    random = np.random.default_rng(sum(shape))
    for _ in range(6):
        first, second = random.normal(size=(2, *shape))
        points = equilibria(first, second).equilibrium.values
        ours = [point for point in points if is_nash(first, second, point)]
        theirs = [np.hstack(each) for each in nashpy.Game(first, second).vertex_enumeration()]
        np.testing.assert_allclose(
            *(sorted(np.round(each, 8).tolist()) for each in (ours, theirs)), atol=1e-7
        )


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 3)])
def test_in_degenerate_games_every_equilibrium_of_nashpys_is_on_a_component(shape):
    random, continua = np.random.default_rng(sum(shape)), 0
    for _ in range(15):
        first, second = random.integers(0, 3, size=(2, *shape)).astype(float)
        result = equilibria(first, second)
        with warnings.catch_warnings(action="ignore"):  # it warns of degenerate games
            theirs = [np.hstack(each) for each in nashpy.Game(first, second).support_enumeration()]
        assert theirs
        assert all(is_listed(result, point) for point in theirs)
        for _, own in result.equilibrium.groupby(result.component):
            continua += len(own) > 1
            x, y = np.split(random.dirichlet(np.ones(len(own))) @ own.values, [len(first)])
            np.testing.assert_allclose(x * (first @ y - x @ first @ y), 0, atol=1e-12)
            np.testing.assert_allclose(y * (x @ second - x @ second @ y), 0, atol=1e-12)
    assert continua > 5


def test_three_roles_have_every_corner_and_the_eigenvalues_of_the_plain_equations():
    own, free = np.split(np.arange(7), [2, 5]), [0, 2, 3, 5]

    def flow(x):
        earned = np.zeros(7)
        for strategies in product(*own):
            for role, payoff in enumerate(earns(strategies)):
                earned[strategies[role]] += payoff * np.delete(x[list(strategies)], role).prod()
        return np.concatenate([x[role] * (earned[role] - x[role] @ earned[role]) for role in own])

    result = guilt.run(
        {key: MARKET[key] for key in ("payoff", "payoff.earns")}, "method=equilibria"
    )
    assert "may be incomplete" in result.notes
    for corner in product(*own):
        assert is_listed(result, np.isin(range(7), corner))
    directions = np.eye(7)[free] - np.eye(7)[[1, 4, 4, 6]]
    for x, eigenvalues in zip(result.equilibrium.values, result.eigenvalues.values, strict=True):
        np.testing.assert_allclose(flow(x), 0, atol=1e-10)
        jacobian = [flow(x + 1e-6 * each) - flow(x - 1e-6 * each) for each in directions]
        expected = np.linalg.eigvals(np.array(jacobian)[:, free] / 2e-6).real
        np.testing.assert_allclose(np.sort(eigenvalues), np.sort(expected), atol=1e-4)
    np.testing.assert_array_equal(result.leading_eigenvalue, result.eigenvalues.max("mode"))


def test_the_search_finds_where_three_roles_mix():
    earnings = {
        "a": {"X": "b.X * c.X", "Y": 0.12},
        "b": {"X": "a.X * c.X", "Y": 0.08},
        "c": {"X": "a.X * b.X", "Y": 0.06},
    }
    points = guilt.run(
        {"payoff": "roles", "payoff.earns": earnings}, "method=equilibria"
    ).equilibrium
    (inner,) = points.values[(points > 0).all("strategy")]
    np.testing.assert_allclose(inner[::2], [0.2, 0.3, 0.4])


def test_a_symmetric_game_has_eigenvalues_too():
    result = guilt.run("method=equilibria", matrix=np.diag([1, 2, 3]))
    np.testing.assert_allclose(result.eigenvalues[:3], [[-1, -1], [-2, -2], [-3, -3]])
    np.testing.assert_allclose(result.eigenvalues[-1], 6 / 11)
