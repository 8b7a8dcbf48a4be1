"""Continua of rest points in a group game: which belong together, and where each one ends.

The rest points on a face solve polynomial equations, so a continuum may be curved, and one face may
hold several. A flat one is given by its corners, as in a matrix game.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.exact.roots import distinct_points, newton, roots_on_edge, search_face
from guilt.fitness.polynomial import Polynomial
from guilt.kernel.state import Floats

_SPACING = 0.02  # of the points that stand for a continuum
_NEIGHBOURS = 8  # of each such point, to which a way is looked for
_STEP = 0.005  # along a continuum; two that are nearer than twice this may pass for one
_ON = 1e-4  # a root this near to a set lies on it; double roots are found no more closely
_NUDGE = 1e-12  # into the face, where the derivatives are defined


class Component(NamedTuple):
    """A connected set of rest points."""

    support: list[int]
    corners: Floats  # (corners, q); of a curved set, its ends and its outermost points
    is_flat: bool = True

    def holds(self, other: "Component") -> bool:
        if not set(other.support) <= set(self.support):
            return False
        if self.is_flat:
            return all(_is_in_hull(point, self.corners) for point in other.corners)
        distances = np.abs(other.corners[:, None] - self.corners).max(axis=2)
        return bool((distances.min(axis=1) < _ON).all())


def components_of(leads: Polynomial, singular: Floats) -> list[tuple[Floats, bool]]:
    """Sort the `singular` roots of a face into sets. Return each one's corners, and if it is flat.

    `leads` has a column for each equation. A set of one point is an isolated, multiple root.
    """
    from scipy.sparse import coo_array, csgraph

    leads, inner = _without_common_factor(leads), distinct_points(singular, _SPACING)
    # r independent equations fix a point only on a face of up to r + 1 strategies.
    independent = int(np.linalg.matrix_rank(leads.payoffs, rtol=1e-9))
    points = np.vstack([inner, _boundary_roots(leads, independent + 1)])
    distances = np.linalg.norm(points[:, None] - inner, axis=2)
    nearest = np.argsort(distances, axis=1)[:, : _NEIGHBOURS + 1]
    first, second = np.repeat(np.arange(len(points)), nearest.shape[1]), nearest.ravel()
    joined = _are_joined(leads, points[first], points[second])
    ways = coo_array((np.ones(joined.sum()), (first[joined], second[joined])), (len(points),) * 2)
    _, labels = csgraph.connected_components(ways, directed=False)
    inside, outside = labels[: len(inner)], labels[len(inner) :]
    return [
        _outline(leads, inner[inside == label], points[len(inner) :][outside == label])
        for label in np.unique(inside)
    ]


def _without_common_factor(leads: Polynomial) -> Polynomial:
    """A factor x_i makes roots of a whole side, which would hide where a continuum meets it."""
    factor = leads.others[leads.payoffs.any(axis=1)].min(axis=0)
    kept = (leads.others >= factor).all(axis=1)
    terms = leads.payoffs[kept][:, leads.payoffs.any(axis=0)]
    log_ways = Polynomial(leads.others[kept] - factor, terms).log_ways
    scale = np.exp(leads.log_ways[kept] - log_ways)[:, None]
    return Polynomial(leads.others[kept] - factor, terms * scale / np.abs(terms * scale).max())


def _boundary_roots(leads: Polynomial, largest_face: int) -> Floats:
    """The isolated points of the smaller faces at which all of this face's equations hold."""
    q = leads.others.shape[1]
    found = []
    for size in range(1, min(q, largest_face + 1)):
        for face in map(list, combinations(range(q), size)):
            kept = leads.others[:, face].sum(axis=1) == leads.degree
            within = Polynomial(leads.others[kept][:, face], leads.payoffs[kept])
            if size == 1:
                candidates = np.ones((1, 1))
            elif size == 2:
                equation = within.payoffs[:, np.abs(within.payoffs).max(axis=0).argmax()]
                pair = Polynomial(within.others, np.column_stack([equation, 0 * equation]))
                candidates = roots_on_edge(pair, 1.0)
            else:
                candidates = search_face(within).regular
            found.append(candidates[within.vanishes(candidates)] @ np.eye(q)[face])
    return np.vstack(found)


def _are_joined(leads: Polynomial, first: Floats, second: Floats) -> NDArray[np.bool_]:
    """For each pair of roots, whether a path of roots leads from one to the other.

    It walks from the first towards the second, and returns to the nearest root after each step.
    The steps are short, so that it cannot cross to another continuum.
    """
    here, is_lost = first.copy(), np.zeros(len(first), bool)
    gaps = np.linalg.norm(second - here, axis=1)
    while len(walking := np.flatnonzero(~is_lost & (gaps > _ON))):
        gap, before = gaps[walking], here[walking]
        step = np.minimum(_STEP, gap / 2)
        aim = before + (second[walking] - before) * (step / gap)[:, None]
        here[walking] = after = newton(leads, aim.clip(_NUDGE), _NUDGE)
        gaps[walking] = np.linalg.norm(second[walking] - after, axis=1)
        has_jumped = np.linalg.norm(after - before, axis=1) > 2 * step
        is_stuck = gaps[walking] > gap - step / 10
        is_lost[walking] = has_jumped | is_stuck | ~leads.vanishes(after)
    return ~is_lost


def _outline(leads: Polynomial, inner: Floats, ends: Floats) -> tuple[Floats, bool]:
    if len(inner) == 1 and not len(ends):
        return inner, True
    if len(ends) > 1 and all(_is_in_hull(point, ends) for point in inner):
        mixtures = np.array([0.3 * a + 0.7 * b for a, b in combinations([*ends, inner[0]], 2)])
        if leads.vanishes(mixtures).all():
            return ends, True
    every = np.vstack([ends, inner])
    outermost = np.unique([*range(len(ends)), *every.argmin(axis=0), *every.argmax(axis=0)])
    return every[outermost], False


def _is_in_hull(point: Floats, corners: Floats) -> bool:
    """All sum to 1, so a combination without negative weights is a convex one."""
    from scipy.optimize import nnls

    return bool(nnls(corners.T, point)[1] < _ON)
