"""The small-mutation chain, in logarithms: its probabilities fall far below 1e-308."""

import math

from guilt.kernel.jit import entry_point, inlined
from guilt.kernel.state import Floats

_NEGLIGIBLE = -60.0  # even 1e7 terms of this size leave a double's last digit alone


@inlined
def _log_add(a: float, b: float) -> float:
    top = max(a, b)
    return top if top == -math.inf else top + math.log1p(math.exp(-abs(a - b)))


@inlined
def _log_fixation(linear: float, quadratic: float, size: int) -> float:
    """−log Σ exp(linear · k + quadratic · k²) over k = 0 … size − 1."""
    last = size - 1.0
    top = max(0.0, last * (linear + quadratic * last))
    if quadratic < 0:
        peak = min(max(-linear / (2 * quadratic), 0.0), last)
        for k in (math.floor(peak), math.ceil(peak)):
            top = max(top, k * (linear + quadratic * k))
    total = 0.0
    for k in range(size):
        exponent = k * (linear + quadratic * k) - top
        if exponent > _NEGLIGIBLE:
            total += math.exp(exponent)
    return -top - math.log(total)


def _fill_log_fixation(
    payoffs: Floats, size: int, beta: float, slack: float, log_fixation: Floats
) -> None:
    """Under Fermi's rule, for each resident and mutant; see `exact.rare_mutations`."""
    q = len(payoffs)
    for resident in range(q):
        for mutant in range(q):
            # With k mutants, a resident's lead in fitness is (base + slope · k) / (N − 1).
            against_residents = payoffs[resident, resident] - payoffs[mutant, resident]
            against_mutants = payoffs[resident, mutant] - payoffs[mutant, mutant]
            own = payoffs[mutant, mutant] - payoffs[resident, resident]
            base, slope = size * against_residents + own, against_mutants - against_residents
            scale = beta / (size - 1)
            linear = scale * (base + slope / 2 + slack * (abs(base) + abs(slope)))
            quadratic = scale * (slope + slack * abs(slope)) / 2
            log_fixation[resident, mutant] = _log_fixation(linear, quadratic, size)


fill_log_fixation = entry_point(_fill_log_fixation, "chain")


def _log_stationary(log_rates: Floats, logs: Floats) -> None:
    """Fill `logs` with each state's log share, relative to the largest. It spoils `log_rates`.

    This is Grassmann, Taksar and Heyman's elimination. It never subtracts one rate from another,
    so small shares are exact. The rate of leaving each state is kept on the diagonal.
    """
    q = len(log_rates)
    for last in range(q - 1, 0, -1):
        leaving = -math.inf
        for j in range(last):
            leaving = _log_add(leaving, log_rates[last, j])
        log_rates[last, last] = leaving
        for j in range(last):
            onward = log_rates[last, j] - leaving
            for i in range(last):
                if i != j:
                    log_rates[i, j] = _log_add(log_rates[i, j], log_rates[i, last] + onward)

    logs[0] = 0.0
    for j in range(1, q):
        inflow = -math.inf
        for i in range(j):
            inflow = _log_add(inflow, logs[i] + log_rates[i, j])
        logs[j] = inflow - log_rates[j, j]
        excess = max(logs[j], 0.0)
        for i in range(j + 1):
            logs[i] -= excess


log_stationary = entry_point(_log_stationary, "stationary")
