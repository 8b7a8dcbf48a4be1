"""A large, banded Markov chain's stationary distribution or absorption, by GTH elimination.

The elimination never subtracts, so it is exact however nearly reducible the chain is, provided that
nothing underflows. So each number is a mantissa times 2 to an exponent of 64 bits.
"""

from typing import NamedTuple

from guilt.kernel.instructions import exponent_of, hot_loop, power_of_two
from guilt.kernel.jit import compiled, entry_point, inlined
from guilt.kernel.state import Floats, Integers

ZERO = -(2**61)  # the exponent of a mantissa of 0


class Band(NamedTuple):
    """Entry [i, width + j − i] is the rate from state i to state j; with j = i, of absorption."""

    mantissas: Floats  # (states, 2 · width + 1)
    exponents: Integers
    lowest: Integers  # (states,) no state from i upwards is joined to one below lowest[i]


@inlined
def _normal(mantissa: float, exponent: int) -> tuple[float, int]:
    if mantissa == 0:
        return 0.0, ZERO
    shift = exponent_of(mantissa)
    return mantissa * power_of_two(-shift), exponent + shift


@inlined
def _add(a: float, a_exponent: int, b: float, b_exponent: int) -> tuple[float, int]:
    top = max(a_exponent, b_exponent)
    total = a * power_of_two(max(a_exponent - top, -200)) + b * power_of_two(
        max(b_exponent - top, -200)
    )
    return total, top


@compiled
def _add_multiple(
    mantissas: Floats,
    exponents: Integers,
    factor: float,
    exponent: int,
    of: Floats,
    of_exponents: Integers,
) -> None:
    hot_loop()
    for j in range(len(mantissas)):
        mantissas[j], exponents[j] = _add(
            mantissas[j], exponents[j], factor * of[j], exponent + of_exponents[j]
        )


def _eliminate(band: Band, first: int, stop: int) -> None:
    """Remove the states from `first` down to above `stop`, keeping the paths that led through them.

    The rate of leaving each is kept on the diagonal.
    """
    mantissas, exponents, lowest = band
    width = mantissas.shape[1] // 2
    for state in range(first, stop, -1):
        begin = width + lowest[state] - state
        onward, onward_exponents = mantissas[state, begin:width], exponents[state, begin:width]
        leaving, scale = mantissas[state, width], exponents[state, width]
        absorbed, absorbed_exponent = leaving, scale
        for j in range(len(onward)):
            leaving, scale = _add(leaving, scale, onward[j], onward_exponents[j])
        leaving, scale = _normal(leaving, scale)
        mantissas[state, width], exponents[state, width] = leaving, scale
        absorbed, absorbed_exponent = _normal(absorbed / leaving, absorbed_exponent - scale)
        for j in range(len(onward)):
            onward[j], onward_exponents[j] = _normal(
                onward[j] / leaving, onward_exponents[j] - scale
            )
        for source in range(lowest[state], state):
            begin, end = width + lowest[state] - source, width + state - source
            rate, exponent = _normal(mantissas[source, end], exponents[source, end])
            if rate:
                # A path back to the source is dropped, and one that is absorbed takes its place.
                lost = _add(
                    mantissas[source, width],
                    exponents[source, width],
                    rate * absorbed,
                    exponent + absorbed_exponent,
                )
                into = mantissas[source, begin:end], exponents[source, begin:end]
                _add_multiple(*into, rate, exponent, onward, onward_exponents)
                mantissas[source, width], exponents[source, width] = _normal(*lost)


def _accumulate(band: Band, totals: Floats, total_exponents: Integers) -> None:
    """After all states are eliminated: from each one's reward in an update, the total to expect."""
    mantissas, exponents, lowest = band
    width = mantissas.shape[1] // 2
    for state in range(len(totals) - 1, -1, -1):
        own, scale = _normal(
            totals[state] / mantissas[state, width],
            total_exponents[state] - exponents[state, width],
        )
        totals[state], total_exponents[state] = own, scale
        for source in range(lowest[state], state):
            column = width + state - source
            gain, exponent = _normal(
                mantissas[source, column] * own, exponents[source, column] + scale
            )
            totals[source], total_exponents[source] = _add(
                totals[source], total_exponents[source], gain, exponent
            )
    for state in range(len(totals)):
        total, scale = totals[state], total_exponents[state]
        for target in range(lowest[state], state):
            column = width + target - state
            gain, exponent = _normal(
                mantissas[state, column] * totals[target],
                exponents[state, column] + total_exponents[target],
            )
            total, scale = _add(total, scale, gain, exponent)
        totals[state], total_exponents[state] = _normal(total, scale)


def _substitute(band: Band, shares: Floats, share_exponents: Integers) -> None:
    """After the elimination: each state's share, relative to that of state 0."""
    mantissas, exponents, lowest = band
    width = mantissas.shape[1] // 2
    shares[0], share_exponents[0] = 1.0, 0
    for state in range(1, len(shares)):
        inflow, scale = 0.0, ZERO
        for source in range(lowest[state], state):
            column = width + state - source
            flow = shares[source] * mantissas[source, column]
            inflow, scale = _add(
                inflow, scale, flow, share_exponents[source] + exponents[source, column]
            )
        shares[state], share_exponents[state] = _normal(
            inflow / mantissas[state, width], scale - exponents[state, width]
        )


eliminate = entry_point(_eliminate, "eliminate")
accumulate = entry_point(_accumulate, "accumulate")
substitute = entry_point(_substitute, "substitute")
