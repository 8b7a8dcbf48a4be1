"""A group game: each strategy's payoff is a formula of how many of each its group holds."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.errors import InputError
from guilt.game.game import MAX_PAYOFF, Game, with_cooperators
from guilt.game.matrix import strategy_name
from guilt.game.parameters import Filled, Parameters
from guilt.game.scopes import SIZE, group_scope

MAX_SIZE = 500  # the weights of its groups stay within a double's range


class Group(Checked):
    prefix: ClassVar[str] = "payoff."
    name: Literal["group"]
    size: Whole = Field(ge=2, le=MAX_SIZE)
    earns: Any
    cooperators: tuple[str, ...] | None = None


class GroupGame(Game):
    """Its matrix holds what one agent of the row earns in a group of the column's strategy."""

    def __init__(
        self,
        names: Sequence[str],
        earnings: Sequence[Filled],
        size: int,
        cooperators: Sequence[str] | None,
    ) -> None:
        self.names, self.earnings, self.size = tuple(names), tuple(earnings), size
        self.programs = tuple(each.formula.program for each in earnings)
        unit = np.eye(len(names), dtype=int)
        strategies = range(len(names))
        alone = [
            [self.payoff(i, unit[i] + (size - 1) * unit[j]) for j in strategies] for i in strategies
        ]
        game = Game(alone, names)
        if cooperators is not None:
            game = with_cooperators(game, cooperators)
        super().__init__(game.payoffs, game.names, game.cooperation)

    def payoff(self, strategy: int, counts: Any) -> float:
        """In one group. Raises `InputError`, which names the group, if it is not finite."""
        members = dict(zip(self.names, map(float, counts), strict=True))
        group = ", ".join(f"{count:.0f} {name}" for name, count in members.items())
        variables = members | {SIZE: float(sum(counts))}
        return self.earnings[strategy].value(variables, f"in a group of {group}", MAX_PAYOFF)


def between(game: Game, pair: tuple[int, int]) -> Game:
    """The payoffs of two strategies alone."""
    names = [game.names[i] for i in pair]
    if isinstance(game, GroupGame):
        return GroupGame(names, [game.earnings[i] for i in pair], game.size, None)
    return Game(game.payoffs[np.ix_(pair, pair)], names)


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
    return GroupGame(names, earnings, group.size, group.cooperators)
