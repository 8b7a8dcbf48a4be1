"""The parts of an update that do not depend on the population's structure."""

import math

from guilt.kernel.jit import inlined, signed
from guilt.kernel.state import BEST, PROPORTIONAL, Dynamics, Floats, Graph, Tally, WellMixed
from guilt.kernel.streams import ACCEPT, BINS, MUTANT, MUTATE, uniform


@inlined
def _acceptance_draw(leading_bin: int, key: int, time: int) -> float:
    return (float(leading_bin) + uniform(key, ACCEPT, time)) / BINS


@inlined
def fermi_accepts(beta: float, advantage: float, leading_bin: int, key: int, time: int) -> bool:
    return _acceptance_draw(leading_bin, key, time) < 1.0 / (1.0 + math.exp(-beta * advantage))


@inlined
def imitates(
    dynamics: Dynamics, advantage: float, games: float, leading_bin: int, key: int, time: int
) -> bool:
    """By Fermi's rule or the proportional one. `games` is the larger count of the two agents."""
    if dynamics.rule != PROPORTIONAL:
        return fermi_accepts(dynamics.beta, advantage, leading_bin, key, time)
    largest = dynamics.payoff_range * (1.0 if dynamics.mean else games)
    draw = _acceptance_draw(leading_bin, key, time)
    return largest > 0 and advantage > dynamics.tie and draw * largest < advantage


@inlined
def tie_at(dynamics: Dynamics, fitness: float) -> float:
    """Another fitness this close to `fitness` equals it but for rounding."""
    return dynamics.tie + dynamics.relative_tie * abs(fitness)


@inlined
def weight(dynamics: Dynamics, fitness: float, top: float) -> float:
    """A candidate's chance of being copied, relative to that of the fittest, who has `top`."""
    if dynamics.rule == BEST:
        return 1.0 if fitness - top >= -tie_at(dynamics, top) else 0.0
    if dynamics.linear:
        highest = linear_weight(dynamics, top)
        return linear_weight(dynamics, fitness) / highest if highest else 1.0
    return math.exp(dynamics.beta * (fitness - top))


@inlined
def linear_weight(dynamics: Dynamics, fitness: float) -> float:
    value = 1.0 - dynamics.beta + dynamics.beta * fitness
    return value if value > dynamics.beta * dynamics.tie + 1e-14 else 0.0  # zero but for rounding


@inlined
def mutates(rate: float, key: int, time: int) -> bool:
    return uniform(key, MUTATE, time) < rate


@inlined
def another(strategy: int, strategies: int, key: int, time: int) -> int:
    """One of the other `strategies`, uniformly: a mutant's, or the one that is thought about."""
    other = signed(uniform(key, MUTANT, time) * (strategies - 1))
    return other + (other >= strategy)


@inlined
def pick(weights: Floats, draw: float) -> int:
    """An index in proportion to `weights`, from a uniform `draw`."""
    total = 0.0
    for i in range(len(weights)):
        total += weights[i]
    rest = draw * total
    chosen = 0
    for i in range(len(weights)):
        if weights[i] > 0:
            chosen = i
            rest -= weights[i]
            if rest < 0:
                break
    return chosen


@inlined
def count_switch(tally: Tally, old: int, new: int, cooperation_gain: float, states: int) -> None:
    """A switch shows in the window's last `states` states; that is 0 before the window.

    The window's sums start as if nothing would ever change, so only a switch has to correct them.
    """
    tally.counts[old] -= 1
    tally.counts[new] += 1
    if states:
        tally.strategy_time[old] -= states
        tally.strategy_time[new] += states
        tally.cooperation_time[0] += cooperation_gain * states


@inlined
def fixated(population: Graph | WellMixed, dynamics: Dynamics, tally: Tally) -> bool:
    if dynamics.absorbs:
        for count in tally.counts:
            if count == dynamics.size:
                return True
    return False
