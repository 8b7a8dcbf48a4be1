"""The rest points of the replicator dynamics between roles, by enumerating supports.

Where one or two roles mix, each must make the other indifferent. Those equations are linear, so
all solutions are found: a product of two polytopes. Where more mix, there is a search.
"""

import math
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np

from guilt.exact.continua import Component
from guilt.exact.rest_points import described, polytope, real_parts, searched
from guilt.fitness.polynomial import Polynomial
from guilt.game.counts import all_counts, positions
from guilt.game.roles import RoleGame, spans_of
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING

Supports = tuple[tuple[int, ...], ...]  # for each role, its strategies that are present


def role_rest_points(game: RoleGame) -> dict[str, Any]:
    """As `rest_points`. Every corner is listed, by itself or as that of a continuum."""
    differences = game.relative().payoffs
    scale = max(np.abs(differences).max(), 1e-3 * np.abs(game.payoffs).max()) or 1.0
    game = game.with_payoffs(differences / scale)
    strategies = [range(span.start, span.stop) for span in spans_of(game)]
    choices = [
        [subset for size in range(len(own), 0, -1) for subset in combinations(own, size)]
        for own in strategies
    ]
    found: list[Component] = []
    continua: list[Component] = []
    for supports in sorted(product(*choices), key=lambda each: -sum(map(len, each))):
        support = [strategy for own in supports for strategy in own]
        for corners, is_flat in _on_face(game, supports):
            component = Component(support, corners, is_flat)
            if not any(larger.holds(component) for larger in continua):
                found.append(component)
                if len(corners) > 1:
                    continua.append(component)
    return described(found, partial(_eigenvalues, game), scale)


def _on_face(game: RoleGame, supports: Supports) -> list[tuple[Floats, bool]]:
    """The sets of rest points at which all of these are present: their corners, and if flat."""
    states = game.payoffs.reshape(*game.shape, -1)
    within = states[np.ix_(*map(np.subtract, supports, game.states[0]))]
    leads = [within[..., list(own[1:])] - within[..., list(own[:1])] for own in supports]
    every = np.concatenate(leads, axis=-1).reshape(math.prod(map(len, supports)), -1)
    every[np.abs(every) < ROUNDING] = 0
    unit = np.eye(len(game.names))
    if not every.any():
        return [(unit[list(product(*supports))].sum(axis=1), True)]
    if ((every > 0).any(axis=0) != (every < 0).any(axis=0)).any():  # one leads all over the face
        return []
    mixed = [own for own in supports if len(own) > 1]
    pure = unit[[own[0] for own in supports if len(own) == 1]].sum(axis=0)
    present = unit[[strategy for own in mixed for strategy in own]]
    shape = list(map(len, mixed))
    sets = _of_two(every, *shape) if len(mixed) == 2 else _of_more(every, shape)
    return [(corners @ present + pure, is_flat) for corners, is_flat in sets]


def _of_two(leads: Floats, rows: int, columns: int) -> list[tuple[Floats, bool]]:
    """`leads` has a row for each pair of strategies, and a column for each equation."""
    table = leads.reshape(rows, columns, -1)
    of_rows, of_columns = table[0, :, : rows - 1].T, table[:, 0, rows - 1 :].T
    xs = polytope(np.vstack([np.zeros(rows), of_columns]), list(range(rows)))
    ys = polytope(np.vstack([np.zeros(columns), of_rows]), list(range(columns)))
    if not (xs.any(axis=0).all() and ys.any(axis=0).all()):
        return []
    return [(np.array([[*x, *y] for x in xs for y in ys]), True)]


def _of_more(leads: Floats, shape: list[int]) -> list[tuple[Floats, bool]]:
    """As polynomials on one simplex, of which each role holds an equal part.

    A lead is then a sum of products of one share from each other role.
    """
    roles, q = len(shape), sum(shape)
    role_of = np.repeat(np.arange(roles), shape)
    others = all_counts(roles - 1, q)
    states = np.indices(shape).reshape(roles, -1).T + np.cumsum([0, *shape[:-1]])
    terms = np.zeros((len(others), leads.shape[1]))
    for equation, role in enumerate(np.repeat(np.arange(roles), np.subtract(shape, 1))):
        monomials = np.eye(q, dtype=np.int64)[np.delete(states, role, axis=1)].sum(axis=1)
        terms[positions(monomials), equation] = leads[:, equation]
    parts = others @ np.eye(roles)[role_of]
    equations = Polynomial(others, np.hstack([terms, parts[:, 1:] - parts[:, :1]]))
    return [(roles * corners, is_flat) for corners, is_flat in searched(equations)]


def _eigenvalues(game: RoleGame, x: Floats) -> Floats:
    """Real parts: first each absent strategy's growth rate, and then those of the mixtures."""
    same_role = game.role_of[:, None] == game.role_of
    fitness = game.expected(x)
    rates = (fitness - same_role @ (x * fitness))[x == 0]
    last = np.array([np.flatnonzero(own & (x > 0))[-1] for own in same_role])
    free = np.flatnonzero((x > 0) & (last != np.arange(len(x))))
    if not len(free):
        return np.asarray(rates)
    # Payoffs are linear in each other role's shares, so row t is their derivative by x_t.
    slopes = game.expected(np.where(same_role, np.eye(len(x)), x)) * ~same_role
    jacobian = (x * (slopes - (slopes * x) @ same_role)).T
    tangent = jacobian[np.ix_(free, free)] - jacobian[np.ix_(free, last[free])]
    return np.append(rates, np.sort(real_parts(tangent))[::-1])
