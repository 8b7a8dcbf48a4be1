"""Calling the formulas that `machine_code` has compiled."""

from typing import Any

import numba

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
