"""Every rule and schedule in a well-mixed population, from the strategies' counts alone."""

import math

from guilt.kernel.jit import by_type, compiled, inlined, signed
from guilt.kernel.rules import (
    count_switch,
    fixated,
    imitates,
    mutant,
    mutates,
    pick,
    weight,
)
from guilt.kernel.sampling import expect_payoffs
from guilt.kernel.state import (
    BEST,
    BIRTH_DEATH,
    FERMI,
    PROPORTIONAL,
    Bytes,
    Clock,
    Dynamics,
    Floats,
    Integers,
    Tally,
    WellMixed,
    WellMixedGroups,
)
from guilt.kernel.streams import CHOOSE, PAIR, START, bin_of, split, uniform, word

_NOBODY = -1


@inlined
def _play_in_pairs(mixed: WellMixed, dynamics: Dynamics, counts: Integers) -> None:
    for i in range(len(counts)):
        if counts[i]:
            total = 0.0
            for j in range(len(counts)):
                opponents = counts[j] - 1 + dynamics.self_play if i == j else counts[j]
                total += mixed.game[i, j] * opponents
            mixed.fitness[i] = total / dynamics.games if dynamics.mean else total


@inlined
def _play_in_groups(mixed: WellMixed, dynamics: Dynamics, counts: Integers) -> None:
    expect_payoffs(mixed.game, counts, mixed.fitness)
    if not dynamics.mean:
        for i in range(len(counts)):
            mixed.fitness[i] *= dynamics.games


_recompute_fitness = by_type({WellMixed: _play_in_pairs, WellMixedGroups: _play_in_groups})


@inlined
def _strategy_at(counts: Integers, position: int, absent: int) -> int:
    """The strategy at `position` when all line up by strategy, less one agent of `absent`."""
    strategy = 0
    for i in range(len(counts) - 1):
        position -= counts[i] - (i == absent)
        strategy += position >= 0
    return strategy


@inlined
def _random_other(dynamics: Dynamics, counts: Integers, own: int, key: int, time: int) -> int:
    return _strategy_at(counts, signed(uniform(key, CHOOSE, time) * (dynamics.size - 1)), own)


@inlined
def _fit_strategy(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, absent: int, draw: float
) -> int:
    """An agent's strategy, chosen by fitness from all but one agent of `absent`."""
    top = -math.inf
    for i in range(len(counts)):
        if counts[i] > (i == absent):
            top = max(top, mixed.fitness[i])
    if dynamics.rule == BEST and top <= mixed.fitness[absent] + dynamics.tie:
        return absent
    for i in range(len(counts)):
        others = counts[i] - (i == absent)
        mixed.weights[i] = others * weight(dynamics, mixed.fitness[i], top) if others else 0.0
    return pick(mixed.weights, draw)


@inlined
def _update(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, key: int, time: int
) -> tuple[int, int]:
    """The old and new strategy of the agent that is updated at `time`."""
    bits = word(word(key, PAIR), time)
    position = time % dynamics.size if dynamics.sync else signed(split(bits, dynamics.size)[0])
    old = _strategy_at(counts, position, _NOBODY)
    if dynamics.rule == BIRTH_DEATH:
        new = _fit_strategy(mixed, dynamics, counts, _NOBODY, uniform(key, PAIR, time))
        old = _random_other(dynamics, counts, new, key, time)
    elif dynamics.rule in (FERMI, PROPORTIONAL):
        new = _random_other(dynamics, counts, old, key, time)
        advantage = mixed.fitness[new] - mixed.fitness[old]
        if new != old and not imitates(
            dynamics, advantage, dynamics.games, bin_of(bits), key, time
        ):
            new = old
    else:
        new = _fit_strategy(mixed, dynamics, counts, old, uniform(key, CHOOSE, time))
    if mutates(dynamics.mutation, key, time):
        new = mutant(dynamics, old, key, time)
    return old, new


@inlined
def _adopt(dynamics: Dynamics, clock: Clock, tally: Tally, old: int, new: int, time: int) -> None:
    gain, states = 0.0, clock.end - time if time >= clock.window else 0
    if states:
        for other, count in enumerate(tally.counts):
            partners = count - (other == old)
            gain += partners * (dynamics.mutual[new, other] - dynamics.mutual[old, other])
    count_switch(tally, old, new, gain, states)


@compiled
def advance(
    mixed: WellMixed,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    key: int,
    time: int,
    until: int,
) -> int:
    """As `graph.updates.advance`."""
    stride = dynamics.size if dynamics.sync else 1
    for now in range(time + -time % stride, until, stride):
        switched = False
        for i in range(stride):
            old, new = _update(mixed, dynamics, tally.counts, key, now + i)
            if old == new:
                continue
            switched = True
            if dynamics.sync:
                mixed.moves[old, new] += 1
            else:
                _adopt(dynamics, clock, tally, old, new, now)
        if not switched:
            continue
        for old in range(len(mixed.moves)):
            for new in range(len(mixed.moves)):
                for _ in range(mixed.moves[old, new]):
                    _adopt(dynamics, clock, tally, old, new, now)
                mixed.moves[old, new] = 0
        _recompute_fitness(mixed, dynamics, tally.counts)
        if fixated(mixed, dynamics, tally):
            return now + stride
    return until


@compiled
def populate(mixed: WellMixed, dynamics: Dynamics, tally: Tally, key: int) -> None:
    if dynamics.random_mutant:
        tally.counts[0], tally.counts[1] = dynamics.size - 1, 1
    else:
        for i in range(dynamics.size):
            tally.counts[pick(dynamics.start, uniform(key, START, i))] += 1
    for row in range(len(dynamics.placed)):
        tally.counts[pick(dynamics.start, uniform(key, START, dynamics.placed[row, 0]))] -= 1
        tally.counts[dynamics.placed[row, 1]] += 1
    _recompute_fitness(mixed, dynamics, tally.counts)


@compiled
def sum_cooperation(mixed: WellMixed, dynamics: Dynamics, tally: Tally) -> float:
    """Summed over both ends of every pair."""
    counts, total = tally.counts, 0.0
    for i in range(len(counts)):
        for j in range(len(counts)):
            total += dynamics.mutual[i, j] * counts[i] * (counts[j] - (i == j))
    tally.cooperation_time[0] = total / 2
    return dynamics.size * (dynamics.size - 1.0)


@compiled
def add_neighbourhoods(mixed: WellMixed, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    counts = tally.counts
    for i in range(len(counts)):
        for j in range(len(counts)):
            shares[i, j] += counts[i] * (counts[j] - (i == j)) / (dynamics.size - 1)


@inlined
def copy_strategies(mixed: WellMixed, frame: Bytes) -> None:
    """There is no picture of a well-mixed population."""
