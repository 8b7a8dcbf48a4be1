"""A group game: each strategy's payoff depends on how many of each its group holds."""

from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.errors import InputError
from guilt.game.counts import Counts, all_counts, number_of_counts, positions
from guilt.game.game import MAX_PAYOFF, Game, checked_names, with_cooperators
from guilt.game.matrix import strategy_name
from guilt.game.parameters import Filled, Parameters
from guilt.game.scopes import SIZE, group_scope
from guilt.user_code.references import fingerprint
from guilt.user_code.target import explained

MAX_SIZE = 500  # the weights of its groups stay within a double's range
_MAX_CALLS = 2_000_000

Floats = NDArray[np.float64]


class Group(Checked):
    prefix: ClassVar[str] = "payoff."
    name: Literal["group"]
    size: Whole = Field(ge=2, le=MAX_SIZE)
    earns: Any
    cooperators: tuple[str, ...] | None = None


class GroupGame(Game):
    """A game in groups, whose payoffs depend on how many members have each strategy.

    Parameters
    ----------
    names : sequence of q strings
    size : int
        The members of a group in a well-mixed population. On a graph, each node hosts a group of
        itself and its neighbours.
    earns : function
        From a group's counts, an array of shape (q,), to what one member of each strategy earns.
        What it gives for a strategy that is absent is ignored. It is called once for each group.
    cooperators : sequence of names, optional
        Without them, results have no cooperation level.

    Its ``payoffs[i, j]`` is what one agent of i earns in a group that is otherwise of j.
    """

    size: int

    def __init__(
        self,
        names: Sequence[str],
        size: int,
        earns: Callable[[Counts], ArrayLike],
        cooperators: Sequence[str] | None = None,
    ) -> None:
        if not isinstance(size, Integral) or not 2 <= size <= MAX_SIZE or not callable(earns):
            raise InputError(f"GroupGame takes names, a size from 2 to {MAX_SIZE}, and a function.")
        self.names, self.size = checked_names(names, len(names)), int(size)
        self._earns: Callable[[Counts], ArrayLike] | None = earns
        self.tables: dict[int, Floats] = {}  # by size, as `table` has worked them out
        unit = np.eye(len(names), dtype=np.int64)
        strategies = range(len(names))
        alone = [
            [self.payoff(i, unit[i] + (size - 1) * unit[j]) for j in strategies] for i in strategies
        ]
        game = Game(alone, names)
        if cooperators is not None:
            game = with_cooperators(game, cooperators)
        super().__init__(game.payoffs, game.names, game.cooperation)

    def __getstate__(self) -> dict[str, Any]:
        """Another process needs only the tables, and could not import the function."""
        return vars(self) | {"_earns": None}

    @cached_property
    def fingerprint(self) -> str:
        """Of the function, and all that it uses."""
        return fingerprint(self._earns)

    def payoff(self, strategy: int, counts: Counts) -> float:
        """In one group. Raises `InputError`, which names the group, if it is not finite."""
        return float(self.table(int(counts.sum()))[positions(counts[None])[0], strategy])

    def table(self, size: int) -> Floats:
        """Shape (groups, q), for the groups of `all_counts`; 0 for a strategy that is absent."""
        if size not in self.tables:
            groups = number_of_counts(size, len(self.names)) + sum(map(len, self.tables.values()))
            if groups > _MAX_CALLS or self._earns is None:
                cause = (
                    "under this launcher" if groups <= _MAX_CALLS else f"in {_MAX_CALLS:,} calls"
                )
                raise InputError(
                    f"A GroupGame's function cannot be worked out for groups of {size} {cause}. "
                    "Use smaller groups, or formulas with payoff=group."
                )
            self.tables[size] = np.array(list(map(self._earned, all_counts(size, len(self.names)))))
        return self.tables[size]

    def between(self, pair: Sequence[int]) -> "GroupGame":
        unit = np.eye(len(self.names), dtype=np.int64)[list(pair)]

        def earns(counts: Counts) -> Floats:
            row = self.table(int(counts.sum()))[positions(counts[None] @ unit)[0]]
            return np.asarray(unit @ row)

        return GroupGame([self.names[i] for i in pair], self.size, earns)

    def _earned(self, counts: Counts) -> Floats:
        assert self._earns is not None
        try:
            with np.errstate(all="ignore"):  # an absent strategy may divide by its count
                payoffs = np.array(self._earns(counts.copy()), float)
        except Exception as error:
            raise InputError(f"In {self._group(counts)}: {explained(error)}") from error
        if payoffs.shape != counts.shape or not (abs(payoffs[counts > 0]) <= MAX_PAYOFF).all():
            raise InputError(
                f"In {self._group(counts)}, the GroupGame's function gives {payoffs.tolist()}. "
                f"Return a payoff within ±{MAX_PAYOFF:g} for each of {', '.join(self.names)}."
            )
        return np.where(counts > 0, payoffs, 0.0)

    def _group(self, counts: Counts) -> str:
        members = (f"{count:.0f} {name}" for name, count in zip(self.names, counts, strict=True))
        return f"a group of {', '.join(members)}"


class FormulaGame(GroupGame):
    """One whose payoffs are formulas, which need no table however large a group is."""

    def __init__(
        self,
        names: Sequence[str],
        earnings: Sequence[Filled],
        size: int,
        cooperators: Sequence[str] | None,
    ) -> None:
        self.earnings = tuple(earnings)
        super().__init__(names, size, self._formula_values, cooperators)

    def payoff(self, strategy: int, counts: Counts) -> float:
        variables = dict(zip(self.names, map(float, counts), strict=True))
        variables[SIZE] = float(sum(counts))
        return self.earnings[strategy].value(variables, f"in {self._group(counts)}", MAX_PAYOFF)

    def between(self, pair: Sequence[int]) -> "FormulaGame":
        names, earnings = [self.names[i] for i in pair], [self.earnings[i] for i in pair]
        return FormulaGame(names, earnings, self.size, None)

    def _formula_values(self, counts: Counts) -> list[float]:
        return [self.payoff(i, counts) if count else 0.0 for i, count in enumerate(counts)]


def between(game: Game, pair: tuple[int, int]) -> Game:
    """The payoffs of two strategies alone."""
    if isinstance(game, GroupGame):
        return game.between(pair)
    return Game(game.payoffs[np.ix_(pair, pair)], [game.names[i] for i in pair])


def group_game(group: Group, parameters: Parameters) -> GroupGame:
    if not isinstance(group.earns, dict) or len(group.earns) < 2:
        raise InputError(
            "payoff.earns must give two or more strategies a formula each, as in  D: r * C / size"
        )
    names = [strategy_name(key, "payoff.earns") for key in group.earns]
    earnings = []
    for name, payoff in zip(names, group.earns.values(), strict=True):
        if name in parameters.names:
            raise InputError(f"{name} is both a strategy and a parameter of payoff. Rename one.")
        place = f"payoff.earns.{name}"
        earnings.append(parameters.filled(payoff, place, group_scope(names), keeping={SIZE}))
    return FormulaGame(names, earnings, group.size, group.cooperators)
