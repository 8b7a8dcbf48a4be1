"""Continua of rest points in group games, against their closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import guilt
from tests.methods.test_groups import group


def components(*formulas):
    """Each one's sorted corners; and the notes."""
    result = guilt.run(*group(*formulas, size=5), "method=equilibria")
    numbers, points = result.component.values, result.equilibrium.values.round(7)
    return [sorted(points[numbers == each].tolist()) for each in set(numbers)], result.notes


@pytest.mark.parametrize(("payers", "cost"), [(2, 1), (3, 1), (2, 0.5), (2, 1.7), (2, 1.85)])
def test_separate_continua_stay_apart_and_end_at_the_edges(payers, cost):
    """A payer gains 5 if exactly two of the four others pay, and loses the cost."""
    pot = f"(5 if {'+'.join('ABC'[:payers])} >= 3 else 0)"
    found, notes = components(*[f"{pot} - {cost}"] * payers, pot)
    *corners, free = np.eye(payers + 1)
    expected = [[free], corners]
    for bracket in ((0, 0.5), (0.5, 1)):
        x = brentq(lambda x: 30 * x**2 * (1 - x) ** 2 - cost, *bracket)
        expected.append([x * free + (1 - x) * corner for corner in corners])
    assert sorted(found) == sorted(sorted(np.round(each, 7).tolist()) for each in expected)
    assert "curved" not in notes


def test_a_continuum_may_end_within_an_edge_that_is_all_at_rest():
    found, _ = components("0", "0", "(A - B) * (C - 1)")
    assert sorted(found) == [[[0, 0, 1], [0.5, 0.5, 0]], [[0, 1, 0], [1, 0, 0]]]


def test_a_curved_continuum_is_one_component_and_says_so():
    """The third strategy earns 12 x_A x_B − 1."""
    (*_, curve), notes = components("0", "0", "A * B - 1")
    np.testing.assert_allclose(np.array(curve)[:, :2].prod(axis=1), 1 / 12, rtol=1e-5)
    assert [point[2] for point in curve].count(0) == 2
    assert "Component 2 is a curved" in notes


def test_a_continuum_keeps_its_place_when_a_frequency_is_divided_out():
    """The third strategy earns 4 x_C (3 x_A − 1)."""
    found, notes = components("0", "0", "(A - 1) * (C - 1)")
    assert (np.array([[1, 0, 2], [1, 2, 0]]) / 3).round(7).tolist() in found
    assert "curved" not in notes


def test_two_lines_that_cross_are_not_taken_for_the_area_between_their_ends():
    """The third strategy earns 12 (x_A − x_B)(2 x_C − 1)."""
    found, notes = components("0", "0", "(A - B) * (2 * C - 5)")
    ends = [[0, 0, 1], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]]
    assert any(all(end in corners for end in ends) for corners in found)
    assert "curved or branched" in notes


def test_continua_that_share_one_corner_are_both_listed():
    """The third strategy earns 4 (x_B − x_C)."""
    found, _ = components("0", "0", "B - (C - 1)")
    assert sorted(found) == [[[0, 0, 1]], [[0, 0.5, 0.5], [1, 0, 0]], [[0, 1, 0], [1, 0, 0]]]


def test_the_ends_of_a_curve_are_not_listed_again_as_isolated_points():
    """The third strategy earns 12 x_A x_C − 1."""
    (*others, curve), _ = components("0", "0", "A * (C - 1) - 1")
    assert others == [[[0, 0, 1]], [[0, 1, 0], [1, 0, 0]]]
    ends = [a for a, b, _ in curve if b == 0]
    assert ends == pytest.approx([0.5 - 6**-0.5, 0.5 + 6**-0.5], abs=1e-7)
