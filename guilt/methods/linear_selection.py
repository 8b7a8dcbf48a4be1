"""`selection=linear`, whose weights 1 − β + βf must not be negative."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, Context

import numpy as np

from guilt.errors import InputError
from guilt.game.game import Game
from guilt.methods.point import Point

_ROUNDING = 1e-14


def require_no_negative_weight(point: Point, game: Game) -> None:
    """`game` holds the strategies that can be present."""
    process = point.process
    if process.selection != "linear":
        return

    def lowest_fitness(degrees: Sequence[int]) -> float:
        opponents = np.array(degrees)[:, None]
        total = opponents * game.payoffs.min(axis=1)
        if process.self_play:
            total += game.payoffs.diagonal()
        if process.averages_payoffs(point.is_well_mixed):
            total /= opponents + process.self_play
        return float(total.min())

    def is_safe(fitness: float) -> bool:
        return process.beta * (1 - fitness) <= 1 + _ROUNDING

    if is_safe(lowest_fitness([1, point.extent.nodes - 1])):  # then no network need be built
        return
    lowest = lowest_fitness(point.degrees())
    if not is_safe(lowest):
        largest = Context(6, ROUND_DOWN).create_decimal(f"{1 / (1 - lowest):.15g}")
        raise InputError(
            f"beta={process.beta:g} is too large for selection=linear: a fitness can fall to "
            f"{lowest:g}, where the weight 1 − β + βf is negative. "
            f"The largest that works is beta={float(largest):g}."
        )
