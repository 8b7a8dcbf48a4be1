"""Calling the formulas that `machine_code` has compiled."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numba
import numpy as np

from guilt.game.game import MAX_PAYOFF
from guilt.kernel.instructions import instruction
from guilt.kernel.jit import compiled, entry_point, inlined
from guilt.kernel.machine_code import SIGNATURE
from guilt.kernel.state import Floats, Formulas


@instruction
def _call(_: Any, address: Any, index: Any, numbers: Any, variables: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = [
            context.make_array(signature.args[i])(context, builder, arguments[i]) for i in (2, 3)
        ]
        function = builder.inttoptr(arguments[0], SIGNATURE.as_pointer())
        return builder.call(function, [arguments[1], *(array.data for array in arrays)])

    return numba.float64(numba.int64, numba.int64, numbers, variables), generate


@inlined
def evaluate(formulas: Formulas, index: int, variables: Floats) -> float:
    """The formula with this `index`. It is NaN if any step is not finite."""
    return float(_call(formulas.address, index, formulas.numbers, variables))


@compiled
def fill_payoffs(formulas: Formulas, counts: Floats, payoffs: Floats) -> bool:
    """What each strategy earns in one group, or 0 if it is absent.

    Return whether all are finite and within the limit.
    """
    is_finite = True
    for strategy in range(len(counts)):
        payoff = evaluate(formulas, strategy, counts) if counts[strategy] else 0.0
        payoffs[strategy] = payoff
        is_finite &= abs(payoff) <= MAX_PAYOFF
    return is_finite


def _evaluate_rows(formulas: Formulas, index: int, rows: Floats, values: Floats) -> None:
    """Fill `values` with one formula, for each row of variables."""
    for row in range(len(rows)):
        values[row] = evaluate(formulas, index, rows[row])


evaluate_rows = entry_point(_evaluate_rows, "formulas")


def _look_up(strategy: int, numbers: Any, counts: Any) -> float:
    """`numbers` hold q, where each size's table begins, and the tables in `all_counts`' order."""
    q, after, row = int(numbers[0]), 0, 0
    for later in range(1, q):
        after += int(counts[q - later])
        ways = 1  # to divide fewer than `after` agents among the `later` last strategies
        for k in range(later):
            ways = ways * (after + k) // (k + 1)
        row += ways
    return float(numbers[int(numbers[after + int(counts[0])]) + row * q + strategy])


@cache
def _table_reader() -> Any:
    pointer = numba.types.CPointer(numba.float64)
    return numba.cfunc(numba.float64(numba.int64, pointer, pointer))(_look_up)


def of_tables(tables: Mapping[int, Floats]) -> Formulas:
    """A group game's payoffs from a table for each size, to be called as formulas are."""
    head = np.zeros(max(tables) + 1)
    head[0] = next(iter(tables.values())).shape[1]
    head[list(tables)] = len(head) + np.cumsum([0, *(each.size for each in tables.values())])[:-1]
    numbers = np.concatenate([head, *(each.ravel() for each in tables.values())])
    return Formulas(_table_reader().address, numbers)
