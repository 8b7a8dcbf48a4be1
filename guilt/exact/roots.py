"""The rest points of a group game within one face of the simplex: where all earn the same."""

from typing import NamedTuple

import numpy as np

from guilt.fitness.polynomial import Polynomial
from guilt.game.counts import all_counts, number_of_counts
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING

_FAR = 1500.0  # log odds beyond any root
_STARTS = 200
_NEWTON_STEPS = 60
_INSIDE = 1e-6  # a search that ends nearer than this to a smaller face has found that face's point


class Roots(NamedTuple):
    """Both have the shape (points, q)."""

    regular: Floats
    singular: Floats  # on a continuum, or multiple


def roots_on_edge(pair: Polynomial, scale: float) -> Floats:
    """All the isolated ones, touching ones too. `scale` is the size of the game's payoffs.

    In the log odds u of the first strategy, its lead is a sum of terms ±exp(a_k + k·u).
    """
    leads = pair.payoffs[:, 0] - pair.payoffs[:, 1]
    terms = np.flatnonzero(np.abs(leads) > ROUNDING * scale)
    logs = np.log(np.abs(leads[terms])) + pair.log_ways[terms]
    odds = np.array(_zeros(np.sign(leads[terms]), logs, pair.others[terms, 0]))
    return np.asarray(np.exp(-np.logaddexp(0, np.column_stack([-odds, odds]))))


def _zeros(signs: Floats, logs: Floats, powers: Floats) -> list[float]:
    """Of F(u) = Σ sign · exp(log + power · u), in ascending order, as in Descartes' rule of signs.

    With p between two powers of opposite sign, the derivative of exp(−p·u) F has one change of
    sign less. Its zeros divide the line into stretches in each of which F has at most one.
    """
    from scipy.optimize import brentq

    changes = np.flatnonzero(np.diff(signs))
    if not len(changes):
        return []
    factors = powers - powers[changes[0] : changes[0] + 2].mean()
    turns = _zeros(signs * np.sign(factors), logs + np.log(np.abs(factors)), powers)

    def balance(u: float) -> float:
        exponents = logs + powers * u
        sizes = np.exp(exponents - exponents.max())
        return float(signs @ sizes / sizes.sum())

    ends = [-_FAR, *turns, _FAR]
    values = [0.0 if abs(value) < ROUNDING else value for value in map(balance, ends)]
    zeros = [turn for turn, value in zip(ends, values, strict=True) if value == 0]
    for i in range(len(ends) - 1):
        if values[i] * values[i + 1] < 0:
            zeros.append(brentq(balance, ends[i], ends[i + 1], xtol=1e-15))
    return sorted(zeros)


def search_face(leads: Polynomial) -> Roots:
    """Where every column of `leads` is zero. Newton's method from a grid may miss some."""
    q = leads.others.shape[1]
    spacing = next(n for n in range(1, _STARTS) if number_of_counts(n, q) >= _STARTS)
    x = newton(leads, (all_counts(spacing, q) + 0.1) / (spacing + 0.1 * q), _INSIDE)
    x = x[(x.min(axis=1) > _INSIDE) & leads.vanishes(x)]
    ranks = np.linalg.matrix_rank(_on_tangent(leads.slopes(x)), rtol=1e-7)
    return Roots(distinct_points(x[ranks == q - 1], 1e-5), x[ranks < q - 1])


def newton(leads: Polynomial, starts: Floats, margin: float) -> Floats:
    """Move each start towards a root, but not on from within `margin` of the face's boundary."""
    x, moving = starts.copy(), np.arange(len(starts))
    for _ in range(_NEWTON_STEPS):
        here = x[moving]
        tangent = _on_tangent(leads.slopes(here))
        step = -(np.linalg.pinv(tangent, rcond=1e-12) @ leads.fitness(here)[..., None])[..., 0]
        step = np.column_stack([step, -step.sum(axis=1)])
        x[moving] += step / np.maximum((-step / here).max(axis=1, keepdims=True) / 0.9, 1)
        moving = moving[(x[moving].min(axis=1) > margin) & (np.abs(step).max(axis=1) > 1e-15)]
        if not len(moving):
            break
    return x


def _on_tangent(slopes: Floats) -> Floats:
    return slopes[..., :-1] - slopes[..., -1:]


def distinct_points(points: Floats, spacing: float) -> Floats:
    """Without those that lie within `spacing` of an earlier one."""
    kept: list[int] = []
    for i, point in enumerate(points):
        if not kept or np.abs(points[kept] - point).max(axis=1).min() > spacing:
            kept.append(i)
    return points[kept]
