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


def _solve_chain(
    payoffs: Floats, size: int, beta: float, log_fixation: Floats, work: Floats, stationary: Floats
) -> None:
    """Fill `log_fixation` (q, q) and `stationary` (q,), using `work` (q, q)."""
    q = len(payoffs)
    for resident in range(q):
        for mutant in range(q):
            # With k mutants, a resident's lead in fitness is (base + slope · k) / (N − 1).
            against_residents = payoffs[resident, resident] - payoffs[mutant, resident]
            against_mutants = payoffs[resident, mutant] - payoffs[mutant, mutant]
            own = payoffs[mutant, mutant] - payoffs[resident, resident]
            base, slope = size * against_residents + own, against_mutants - against_residents
            scale = beta / (size - 1)
            log_rho = _log_fixation(scale * (base + slope / 2), scale * slope / 2, size)
            log_fixation[resident, mutant] = work[resident, mutant] = log_rho
    _eliminate(work, stationary)


solve_chain = entry_point(_solve_chain, "chain")


def _stationary_of(log_rates: Floats, stationary: Floats) -> None:
    _eliminate(log_rates, stationary)


stationary_of = entry_point(_stationary_of, "stationary")


@inlined
def _eliminate(log_rates: Floats, stationary: Floats) -> None:
    """Grassmann, Taksar and Heyman's elimination. It never subtracts, so small shares are exact."""
    q = len(log_rates)
    for last in range(q - 1, 0, -1):
        leaving = -math.inf
        for j in range(last):
            leaving = _log_add(leaving, log_rates[last, j])
        for i in range(last):
            log_rates[i, last] -= leaving
            for j in range(last):
                if i != j:
                    detour = log_rates[i, last] + log_rates[last, j]
                    log_rates[i, j] = _log_add(log_rates[i, j], detour)
    top = stationary[0] = 0.0
    for j in range(1, q):
        stationary[j] = -math.inf
        for i in range(j):
            stationary[j] = _log_add(stationary[j], stationary[i] + log_rates[i, j])
        top = max(top, stationary[j])
    total = 0.0
    for j in range(q):
        stationary[j] = math.exp(stationary[j] - top)
        total += stationary[j]
    for j in range(q):
        stationary[j] /= total
