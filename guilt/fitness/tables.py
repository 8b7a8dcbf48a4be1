"""A group game's payoffs in many groups at once."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from guilt.errors import InputError
from guilt.game.counts import Counts, all_counts, number_of_counts, positions
from guilt.game.formula import Instruction
from guilt.game.game import MAX_PAYOFF
from guilt.game.group import FormulaGame, GroupGame
from guilt.game.scopes import SIZE
from guilt.kernel.state import Floats, Formulas, GroupTable

MAX_GROUPS = 1_000_000  # of one size, wherever all of them are needed
_SURVEYED_GROUPS = 20_000


class Survey(NamedTuple):
    """Each strategy's payoffs in the groups of one size."""

    lowest: Floats  # (q,)
    highest: Floats  # (q,)


def formulas_of(game: GroupGame, sizes: Iterable[int]) -> Formulas:
    """For groups of these `sizes`. Their variables are the counts of a group's members."""
    from guilt.kernel.formulas import of_tables

    if isinstance(game, FormulaGame):
        return _compiled(game)
    return of_tables({size: game.table(size) for size in sizes})


@lru_cache(maxsize=2)
def _compiled(game: FormulaGame) -> Formulas:
    from guilt.kernel.machine_code import compile_formulas

    counts = {name: [Instruction("variable", i)] for i, name in enumerate(game.names)}
    total = [Instruction("number", 0)]
    for count in counts.values():
        total += [*count, Instruction("+")]
    return compile_formulas([each.program(counts | {SIZE: total}) for each in game.earnings])


def payoffs_in(game: GroupGame, groups: Counts) -> Floats:
    """Shape (groups, q), and 0 for a strategy that is absent. Refuses what is not finite."""
    from guilt.kernel.formulas import evaluate_rows

    payoffs, rows = np.empty(groups.shape[::-1]), np.ascontiguousarray(groups, np.float64)
    formulas = formulas_of(game, map(int, np.flatnonzero(np.bincount(groups.sum(axis=1)))))
    for strategy, own in enumerate(payoffs):
        evaluate_rows(formulas, strategy, rows, own)
    payoffs = np.where(groups > 0, payoffs.T, 0)
    for group, strategy in np.argwhere(~(np.abs(payoffs) <= MAX_PAYOFF))[:1]:
        payoffs[group, strategy] = game.payoff(strategy, groups[group])  # which names the fault
    return payoffs


def require_listable(game: GroupGame, size: int, purpose: str, fix: str) -> None:
    count = number_of_counts(size, len(game.names))
    if count > MAX_GROUPS:
        raise InputError(
            f"{purpose} needs every possible group, and {len(game.names)} strategies make "
            f"{count:,} groups of {size}, beyond the limit of {MAX_GROUPS:,}. {fix}"
        )


def survey(game: GroupGame, size: int, complete: bool = False) -> Survey:
    """Unless it must be `complete`, of very many groups it takes those with few strategies."""
    q = len(game.names)
    if complete or number_of_counts(size, q) <= _SURVEYED_GROUPS:
        groups = all_counts(size, q)
    else:
        groups = _sample_of_groups(size, q)
    payoffs, present = payoffs_in(game, groups), groups > 0
    return Survey(
        payoffs.min(0, where=present, initial=np.inf),
        payoffs.max(0, where=present, initial=-np.inf),
    )


def _sample_of_groups(size: int, q: int) -> Counts:
    """Mixtures of two strategies, and the most even mixture of all."""
    pairs = list(combinations(range(q), 2))
    shares = np.unique(
        np.linspace(0, size, min(size + 1, _SURVEYED_GROUPS // len(pairs) + 2)).round()
    )
    groups = np.zeros((len(pairs), len(shares), q), np.int64)
    for mixtures, (a, b) in zip(groups, pairs, strict=True):
        mixtures[:, a], mixtures[:, b] = shares, size - shares
    return np.vstack([groups.reshape(-1, q), (size + np.arange(q)) // q])


def table_of(game: GroupGame) -> GroupTable:
    """For groups of the game's own size."""
    q = len(game.names)
    others = all_counts(game.size - 1, q)
    payoffs = payoffs_in(game, all_counts(game.size, q))
    joined = [
        payoffs[positions(others + own), i] for i, own in enumerate(np.eye(q, dtype=np.int64))
    ]
    return GroupTable(
        others, np.ascontiguousarray(np.column_stack(joined)), np.zeros((q, game.size))
    )
