"""The small-mutation chain, in logarithms: its probabilities fall far below 1e-308."""

import math

from guilt.kernel.jit import compiled, entry_point, inlined
from guilt.kernel.state import Floats, Integers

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


@inlined
def _lead(payoffs: Floats, resident: int, mutant: int, size: int) -> tuple[float, float]:
    """With k mutants, a resident's lead in mean payoff is (first + second · k) / (N − 1)."""
    against_residents = payoffs[resident, resident] - payoffs[mutant, resident]
    against_mutants = payoffs[resident, mutant] - payoffs[mutant, mutant]
    own = payoffs[mutant, mutant] - payoffs[resident, resident]
    return size * against_residents + own, against_mutants - against_residents


def _fill_log_fixation(
    payoffs: Floats, size: int, beta: float, slack: float, log_fixation: Floats
) -> None:
    """Under Fermi's rule, for each resident and mutant; see `exact.rare_mutations`."""
    q = len(payoffs)
    for resident in range(q):
        for mutant in range(q):
            base, slope = _lead(payoffs, resident, mutant, size)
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


@compiled
def _fermi_time(base: float, slope: float, size: int, escapes: Floats) -> float:
    """Mean updates until a mutant that takes over has done so, under Fermi's rule.

    Among k mutants, β times a resident's lead is `base` + `slope` · k. These are the steps of
    `_fill_sojourns`, in plain numbers: a chance of escape that underflows is either beside a far
    larger one, or the time is beyond a double's range. `escapes` (N,) is scratch space.
    """
    upwards = 1.0
    for k in range(size - 1, 0, -1):
        up, down = _fermi_odds(base + slope * k)
        escapes[k] = up * upwards
        upwards = escapes[k] / (escapes[k] + down) if down else 1.0
    downwards, total = 1.0, 0.0
    for k in range(1, size):
        up, down = _fermi_odds(base + slope * k)
        leaving = down * downwards
        total += (up + down) / (k * float(size - k) * (leaving + escapes[k]))
        downwards = leaving / (leaving + up) if up else 1.0
    return total * size * (size - 1.0)


def _fill_fermi_times(
    payoffs: Floats, size: int, beta: float, escapes: Floats, times: Floats
) -> None:
    """`_fermi_time` for each pair of strategies. It is the same whichever is the mutant."""
    scale = beta / (size - 1)
    for resident in range(len(payoffs)):
        for mutant in range(resident + 1):
            base, slope = _lead(payoffs, resident, mutant, size)
            time = _fermi_time(scale * base, scale * slope, size, escapes)
            times[resident, mutant] = times[mutant, resident] = time


def _fill_constant_times(leads: Floats, sizes: Integers, escapes: Floats, times: Floats) -> None:
    """`_fermi_time` for constant `leads`, with a population's size for each column."""
    for row in range(len(leads)):
        for column in range(len(sizes)):
            times[row, column] = _fermi_time(leads[row, column], 0.0, sizes[column], escapes)


fill_fermi_times = entry_point(_fill_fermi_times, "fermi-times")
fill_constant_times = entry_point(_fill_constant_times, "constant-times")


@inlined
def _fermi_odds(lead: float) -> tuple[float, float]:
    """In proportion: that a resident copies a mutant and the reverse, at β times its `lead`."""
    smaller = math.exp(-abs(lead))
    return (smaller, 1.0) if lead > 0 else (1.0, smaller)


def _fill_sojourns(log_up: Floats, log_down: Floats, log_stay: Floats, log_reach: Floats) -> None:
    """For each number k of mutants, which rises and falls with these chances, fill two logarithms.

    `log_reach` is for the chance that one mutant ever becomes k, and `log_stay` for the updates
    that are then spent at k in all: 1 / (the chance, in one update, of leaving k for good).
    """
    upwards = 0.0  # that the mutants, from k + 1, never fall to k again
    for k in range(len(log_up) - 1, -1, -1):
        log_stay[k] = log_up[k] + upwards
        upwards = _log_share(log_stay[k], log_down[k])
    downwards = reach = 0.0
    for k in range(len(log_up)):
        leaving = log_down[k] + downwards
        log_stay[k], log_reach[k] = -_log_add(log_stay[k], leaving), reach
        downwards = _log_share(leaving, log_up[k])
        reach += _log_share(log_up[k], leaving) if log_up[k] > -math.inf else -math.inf


fill_sojourns = entry_point(_fill_sojourns, "sojourns")


@inlined
def _log_share(log_part: float, log_rest: float) -> float:
    """log(part / (part + rest)), which is 0 if there is no rest."""
    return 0.0 if log_rest == -math.inf else -_log_add(0.0, log_rest - log_part)
