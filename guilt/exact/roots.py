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
_BALANCED = 1e-10


class Roots(NamedTuple):
    isolated: Floats  # (points, q)
    continuum: Floats  # (corners, q)


def roots_on_edge(pair: Polynomial, scale: float) -> Roots:
    """All of them, touching ones too. `scale` is the size of the game's payoffs.

    In the log odds u of the first strategy, its lead is a sum of terms ±exp(a_k + k·u).
    """
    leads = pair.payoffs[:, 0] - pair.payoffs[:, 1]
    terms = np.flatnonzero(np.abs(leads) > ROUNDING * scale)
    if not len(terms):
        return Roots(np.zeros((0, 2)), np.eye(2))
    logs = np.log(np.abs(leads[terms])) + pair.log_ways[terms]
    odds = np.array(_zeros(np.sign(leads[terms]), logs, pair.others[terms, 0]))
    points = np.exp(-np.logaddexp(0, np.column_stack([-odds, odds])))
    return Roots(points, np.zeros((0, 2)))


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


def search_face(face: Polynomial, scale: float) -> Roots:
    """By Newton's method from a grid of starts, so it may miss some."""
    q = face.others.shape[1]
    leads = (face.payoffs[:, 1:] - face.payoffs[:, :1]) / scale
    leads[np.abs(leads) < ROUNDING] = 0
    if not leads.any():
        return Roots(np.zeros((0, q)), np.eye(q))
    system = Polynomial(face.others, leads)
    spacing = next(n for n in range(1, _STARTS) if number_of_counts(n, q) >= _STARTS)
    x = (all_counts(spacing, q) + 0.1) / (spacing + 0.1 * q)
    for _ in range(_NEWTON_STEPS):
        tangent = _on_tangent(system.slopes(x))
        step = -(np.linalg.pinv(tangent, rcond=1e-12) @ system.fitness(x)[..., None])[..., 0]
        step = np.column_stack([step, -step.sum(axis=1)])
        x = x + step / np.maximum((-step / x).max(axis=1, keepdims=True) / 0.9, 1)  # stay inside
        x = x[x.min(axis=1) > _INSIDE]
    # Measured against the terms that cancel: near a face, all of them may be tiny.
    is_root = (np.abs(system.fitness(x)) <= _BALANCED * system.weights(x) @ np.abs(leads)).all(
        axis=1
    )
    x = x[is_root]
    ranks = np.linalg.matrix_rank(_on_tangent(system.slopes(x)), rtol=1e-7)
    regular, singular = _distinct(x[ranks == q - 1]), _distinct(x[ranks < q - 1])
    if len(singular) < 2:
        return Roots(np.vstack([regular, singular]), singular[:0])
    outermost = np.unique([*singular.argmin(axis=0), *singular.argmax(axis=0)])
    return Roots(regular, singular[outermost])


def _on_tangent(slopes: Floats) -> Floats:
    return slopes[..., :-1] - slopes[..., -1:]


def _distinct(points: Floats) -> Floats:
    kept: list[int] = []
    for i, point in enumerate(points):
        if not kept or np.abs(points[kept] - point).max(axis=1).min() > 1e-5:
            kept.append(i)
    return points[kept]
