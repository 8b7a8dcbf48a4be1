"""A symmetric two-player game, as the dynamics see it."""

import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from guilt.errors import InputError, suggestion

MAX_STRATEGIES = 255  # a strategy is one byte in the kernel, which keeps one value for itself
MAX_MATRIX = 4096  # strategies, for the methods that simulate none
MAX_PAYOFF = 1e12


class Game:
    """A symmetric game between q named strategies.

    Parameters
    ----------
    payoffs : array, shape (q, q)
        ``payoffs[i, j]`` is what strategy i earns against strategy j.
    names : sequence of q strings, optional
        S1, S2, ... by default.
    cooperation : array, shape (q, q), optional
        ``cooperation[i, j]`` is the share of i's moves against j that are C. Without it, results
        have no cooperation level.
    """

    def __init__(
        self,
        payoffs: ArrayLike,
        names: Sequence[str] | None = None,
        cooperation: ArrayLike | None = None,
    ) -> None:
        self.payoffs = _square(payoffs, "payoff")
        size = len(self.payoffs)
        if not 2 <= size <= MAX_MATRIX:
            raise InputError(f"A game needs 2 to {MAX_MATRIX:,} strategies, not {size}.")
        if np.abs(self.payoffs).max() > MAX_PAYOFF:
            raise InputError(f"A payoff is beyond the limit of ±{MAX_PAYOFF:g}. Rescale the game.")
        self.names = (
            tuple(f"S{i + 1}" for i in range(size)) if names is None else checked_names(names, size)
        )
        self.cooperation = None if cooperation is None else _square(cooperation, "cooperation")
        if self.cooperation is not None and not (
            len(self.cooperation) == size and (np.abs(self.cooperation - 0.5) <= 0.5).all()
        ):
            raise InputError(f"The cooperation matrix must be {size} × {size}, from 0 to 1.")

    def __repr__(self) -> str:
        return f"Game({self.payoffs.tolist()}, names={self.names})"


def strategy_index(game: Game, name: str, key: str) -> int:
    """The position of the strategy that the config `key` names."""
    if name not in game.names:
        if labels := [label for label in game.names if name in label.split(".", 1)]:
            raise InputError(f"{key}: {name} is no whole strategy. Write {' or '.join(labels)}.")
        raise InputError(f"{key}: there is no strategy {name}. {suggestion(name, game.names)}")
    return game.names.index(name)


def with_cooperators(game: Game, cooperators: Sequence[str]) -> Game:
    """The same game, in which `cooperators` always play C and all others never do."""
    cooperation = np.zeros_like(game.payoffs)
    cooperation[[strategy_index(game, name, "payoff.cooperators") for name in cooperators]] = 1
    return Game(game.payoffs, game.names, cooperation)


def as_float(number: object) -> float:
    """The float nearest to any real number, such as a Fraction. Raises TypeError for all else."""
    if isinstance(number, Decimal):
        return math.nan if number.is_nan() else float(number)
    if not isinstance(number, Real):
        raise TypeError(f"{number!r} is not a real number")
    try:
        return float(number)
    except OverflowError:
        return -math.inf if number < 0 else math.inf


def _square(values: ArrayLike, kind: str) -> NDArray[np.float64]:
    try:
        given = np.asarray(values)
        if given.dtype == object:
            given = np.reshape([as_float(entry) for entry in given.flat], given.shape)
        matrix = given.astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"The {kind} matrix must be a square table of real numbers.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The {kind} matrix must be square, but its shape is {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise InputError(f"The {kind} matrix holds NaN or infinity. Use finite numbers.")
    return matrix + 0.0  # no negative zeros: equal games must have equal bytes


def checked_names(given: Sequence[str], size: int) -> tuple[str, ...]:
    names = tuple(str(name) for name in given)
    if len(names) != size:
        raise InputError(f"{len(names)} names were given for {size} strategies. Give one each.")
    _require_fit_names(names)
    return names


@lru_cache(maxsize=16)  # the points of a sweep have the same
def _require_fit_names(names: tuple[str, ...]) -> None:
    for name, count in Counter(names).items():
        if not name.strip() or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
            raise InputError(f"The strategy name {name!r} is blank or unprintable. Rename it.")
        if count > 1:
            raise InputError(f"Two strategies are named {name}. Rename one.")
