"""A game between several populations, which takes one agent from each."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from functools import lru_cache
from itertools import accumulate, pairwise, product
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from guilt.checked import Checked
from guilt.errors import InputError, counted, suggestion
from guilt.game.game import MAX_PAYOFF, MAX_STRATEGIES, Game, checked_names, strategy_index
from guilt.game.matrix import Cell, cell_value, rejoined, strategy_name
from guilt.game.parameters import Parameters
from guilt.game.scopes import Scope

MAX_STATES = 4096  # ways to choose one strategy for each role; so at most 12 roles
MAX_SIZE = 10_000_000

Floats = NDArray[np.float64]
# By role and strategy: a formula, or a payoff against each choice of the other roles' strategies.
Earnings = Mapping[str, Mapping[str, Any]]


class Roles(Checked):
    prefix: ClassVar[str] = "payoff."
    name: Literal["roles"]
    earns: Any
    cooperators: tuple[str, ...] | None = None


class RoleGame(Game):
    """R roles with q strategies in all, labelled role.Strategy. A state is one for each role.

    ``payoffs[state, s]`` is what s earns if the other roles play as in that state. Cooperation is
    ``cooperation @ x``, where x holds each role's frequencies.
    """

    def __init__(
        self, strategies: Mapping[str, Sequence[str]], sizes: Sequence[int], payoffs: Floats
    ) -> None:
        self.roles, self.sizes, self.payoffs = tuple(strategies), tuple(sizes), payoffs
        labels = labels_of(strategies)
        self.names, self.cooperation = checked_names(labels, len(labels)), None
        self.shape = tuple(map(len, strategies.values()))
        self.role_of = np.repeat(np.arange(len(self.shape)), self.shape)
        self.states = _states(self.shape)

    def expected(self, x: Floats) -> Floats:
        """Each strategy's payoff, where each role has the frequencies in `x`, of shape (..., q)."""
        rows, fitness = x.reshape(-1, x.shape[-1]), []
        table = self.payoffs.reshape(*self.shape, -1)
        for role, span in enumerate(spans_of(self)):
            chances = np.ones((len(rows), 1))
            for other, theirs in enumerate(spans_of(self)):
                if other != role:
                    both = np.einsum("ri,rj->rij", chances, rows[:, theirs])
                    chances = both.reshape(len(rows), math.prod(both.shape[1:]))
            own = np.take(table[..., span], [0], axis=role)
            fitness.append(chances @ own.reshape(chances.shape[1], -1))
        return np.hstack(fitness).reshape(x.shape)

    def with_payoffs(self, payoffs: Floats) -> "RoleGame":
        changed = copy(self)
        changed.payoffs = payoffs
        return changed

    def relative(self) -> "RoleGame":
        """With each payoff less that of the role's first strategy."""
        return self.with_payoffs(self.payoffs - self.payoffs[:, self.states[0, self.role_of]])

    def indicators(self) -> NDArray[np.int64]:
        """Shape (states, q): 1 for each strategy that a state holds."""
        return np.asarray(np.eye(len(self.names), dtype=np.int64)[self.states].sum(axis=1))

    def state_name(self, strategies: Sequence[int]) -> str:
        return " ".join(self.names[each] for each in strategies)


def spans_of(game: Game) -> list[slice]:
    """Each role's strategies. A game within one population has one role."""
    shape = game.shape if isinstance(game, RoleGame) else (len(game.names),)
    return [slice(*ends) for ends in pairwise(accumulate(shape, initial=0))]


def labels_of(strategies: Mapping[str, Sequence[str]]) -> list[str]:
    return [f"{role}.{name}" for role, names in strategies.items() for name in names]


@lru_cache(maxsize=8)
def _states(shape: tuple[int, ...]) -> NDArray[np.int64]:
    """Shape (states, R): each role's strategy, as its position among all. The last runs fastest."""
    firsts = np.cumsum([0, *shape[:-1]])
    return np.ascontiguousarray(np.indices(shape).reshape(len(shape), -1).T + firsts)


def role_game(
    earns: Any,
    parameters: Parameters,
    sizes: Mapping[str, Any],
    default_size: int,
    cooperators: Sequence[str] | None,
) -> RoleGame:
    earnings = _checked(earns)
    strategies = {role: list(own) for role, own in earnings.items()}
    parameters.strategies = labels_of(strategies)
    columns = [
        _payoffs(role, name, payoff, strategies, parameters)
        for role, own in earnings.items()
        for name, payoff in own.items()
    ]
    payoffs = np.column_stack(columns) + 0.0  # no negative zeros
    game = RoleGame(strategies, _sizes(list(earnings), sizes, default_size), payoffs)
    if cooperators:
        chosen = list({strategy_index(game, name, "payoff.cooperators") for name in cooperators})
        game.cooperation = np.zeros(len(game.names))
        game.cooperation[chosen] = 1 / len(set(game.role_of[chosen]))
    return game


def _checked(earns: Any) -> Earnings:
    is_nested = isinstance(earns, dict) and all(isinstance(own, dict) for own in earns.values())
    if not is_nested or len(earns) < 2:
        raise InputError(
            "payoff.earns must give two or more roles their strategies' payoffs, as in  "
            "buyer: {Trust: 4 * seller.Honest - 1, Stay: 0}"
        )
    earnings = {}
    for key, own in earns.items():
        role = strategy_name(key, "payoff.earns")
        if not role.isidentifier():
            raise InputError(f"payoff.earns: the role {role!r} must be one word. Rename it.")
        if len(own) < 2:
            raise InputError(f"payoff.earns.{role} needs two or more strategies. Add one.")
        earnings[role] = {strategy_name(name, f"payoff.earns.{role}"): own[name] for name in own}
    shape = [len(own) for own in earnings.values()]
    if math.prod(shape) > MAX_STATES or sum(shape) > MAX_STRATEGIES:
        raise InputError(
            f"payoff.earns has {sum(shape):,} strategies in {math.prod(shape):,} combinations, "
            f"beyond the limit of {MAX_STRATEGIES} in {MAX_STATES:,}. Use fewer."
        )
    return earnings


def _sizes(roles: Sequence[str], given: Mapping[str, Any], default: int) -> list[int]:
    for role, size in given.items():
        if role not in roles:
            raise InputError(f"payoff.sizes: there is no role {role}. {suggestion(role, roles)}")
        is_number = isinstance(size, int | float) and not isinstance(size, bool)
        if not (is_number and 1 <= size <= MAX_SIZE and size % 1 == 0):
            raise InputError(
                f"payoff.sizes.{role}={size} must be a whole number from 1 to {MAX_SIZE:,}."
            )
    return [int(given.get(role, default)) for role in roles]


def _payoffs(
    role: str,
    name: str,
    payoff: Any,
    strategies: Mapping[str, Sequence[str]],
    parameters: Parameters,
) -> Floats:
    """Shape (states,): those of one strategy."""
    place = f"payoff.earns.{role}.{name}"
    others = {other: names for other, names in strategies.items() if other != role}
    if isinstance(payoff, list):
        values = _listed(payoff, place, others, parameters)
    else:
        scope = Scope("roles", labels_of(strategies))
        filled = parameters.filled(payoff, place, scope)
        named = {label.partition(".")[0] for label in filled.formula.names}
        others = {other: names for other, names in others.items() if other in named}
        values = []
        for labels in product(*(labels_of({other: names}) for other, names in others.items())):
            where = f"against {', '.join(labels)}" if labels else ""
            playing = dict.fromkeys([f"{role}.{name}", *labels], 1.0)
            values.append(filled.value(playing, where, MAX_PAYOFF))
    whole = [len(names) for names in strategies.values()]
    own = [len(others[each]) if each in others else 1 for each in strategies]
    return np.broadcast_to(np.reshape(values, own), whole).ravel()


def _listed(
    payoffs: list[Any], place: str, others: Mapping[str, Sequence[str]], parameters: Parameters
) -> list[float]:
    opponents = [", ".join(names) for names in product(*others.values())]
    entries = rejoined(payoffs)
    if len(entries) != len(opponents):
        raise InputError(
            f"{place} has {counted(len(entries), 'payoff')}. Give a formula, or {len(opponents)}: "
            f"one against each choice of {' and '.join(others)}."
        )
    cells = [
        entry if isinstance(entry, Cell) else Cell(entry, f"{place} against {opponent}")
        for entry, opponent in zip(entries, opponents, strict=True)
    ]
    return [cell_value(cell, parameters) for cell in cells]


def between_two(
    rows: Sequence[str], columns: Sequence[str], first: Sequence[Any], second: Sequence[Any]
) -> Earnings:
    """The roles row and column, from a table of payoffs for each, of shape (rows, columns)."""
    of_columns = map(list, zip(*second, strict=True))
    return {
        "row": dict(zip(checked_names(rows, len(rows)), map(list, first), strict=True)),
        "column": dict(zip(checked_names(columns, len(columns)), of_columns, strict=True)),
    }
