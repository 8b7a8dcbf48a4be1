"""Fitness in an infinite population, where a group's other members are drawn with replacement."""

import math
from typing import Any, Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from guilt.fitness.tables import table_of
from guilt.game.counts import Counts
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.kernel.state import Floats

_BALANCED = 1e-10


class Polynomial:
    """f_i(x) = Σ_m multinomial(m; x) · payoffs[m, i], over the counts m of the `others`.

    A matrix game is the case of one other member. x may have leading dimensions.
    """

    def __init__(self, others: Counts, payoffs: Floats) -> None:
        self.others, self.payoffs = others, payoffs
        self.degree = int(others[0].sum())
        log_factorial = np.array([math.lgamma(k + 1) for k in range(self.degree + 1)])
        self.log_ways = log_factorial[self.degree] - log_factorial[others].sum(axis=1)

    @classmethod
    def of(cls, game: Game) -> Self:
        if isinstance(game, GroupGame):
            others, payoffs, _ = table_of(game)
            return cls(others, payoffs)
        return cls(np.eye(len(game.names), dtype=np.int64), game.payoffs.T)

    @classmethod
    def stored_in(cls, point: xr.Dataset) -> Self:
        """The game between the strategies that one point's results hold, in their order."""
        bonus = point["bonus"].values if "bonus" in point else 0
        if "group" in point and (point["group"] >= 0).any():
            others = point["group"].values
            members = others.sum(axis=1)  # fewer in the groups that hold other strategies too
            kept = members == members.max()
            return cls(others[kept], point["group_payoff"].values[kept] + bonus)
        payoffs = point["payoff_matrix"].sel(opponent=point["strategy"].values).values
        return cls(np.eye(len(payoffs), dtype=np.int64), payoffs.T + bonus)

    def among(self, strategies: Any) -> "Polynomial":
        """With all the other strategies absent."""
        kept = self.others[:, strategies].sum(axis=1) == self.degree
        return Polynomial(self.others[kept][:, strategies], self.payoffs[kept][:, strategies])

    def weights(self, x: Floats) -> Floats:
        log_x = np.log(x, out=np.full(x.shape, -1e300), where=x > 0)
        return np.asarray(np.exp(self.log_ways + log_x @ self.others.T))

    def fitness(self, x: Floats) -> Floats:
        return self.weights(x) @ self.payoffs

    def vanishes(self, x: Floats) -> NDArray[np.bool_]:
        """Whether every f_i is zero, measured against its terms: near a face, all may be tiny."""
        weights = self.weights(x)
        is_zero = np.abs(weights @ self.payoffs) <= _BALANCED * weights @ np.abs(self.payoffs)
        return np.asarray(is_zero.all(axis=-1))

    def slopes(self, x: Floats) -> Floats:
        """∂f_i/∂x_j, of shape (..., i, j), where all of x is positive."""
        sums = np.einsum("...m,mi,mj->...ij", self.weights(x), self.payoffs, self.others)
        return np.asarray(sums / x[..., None, :])

    def velocity(self, x: Floats) -> Floats:
        """dx/dt under the replicator equation."""
        fitness = self.fitness(x)
        return np.asarray(x * (fitness - (x * fitness).sum(axis=-1, keepdims=True)))
