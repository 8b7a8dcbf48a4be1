"""Every rule and schedule in a well-mixed population, from the strategies' counts alone."""

import math

from guilt.dynamics.kernel.jit import compiled, inlined, signed
from guilt.dynamics.kernel.rules import (
    credit_switch,
    fixated,
    imitates,
    mutant,
    mutates,
    pick,
    weight,
)
from guilt.dynamics.kernel.state import (
    BEST,
    BIRTH_DEATH,
    FERMI,
    Clock,
    Crowd,
    Floats,
    Integers,
    Law,
    Tally,
)
from guilt.dynamics.kernel.streams import CHOOSE, PAIR, START, bin_of, split, uniform, word

_NOBODY = -1


@inlined
def _recompute_fitness(crowd: Crowd, law: Law, counts: Integers) -> None:
    for i in range(len(counts)):
        if counts[i]:
            total = 0.0
            for j in range(len(counts)):
                total += crowd.payoffs[i, j] * (counts[j] - (i == j))
            crowd.fitness[i] = total / (law.agents - 1) if law.mean else total


@inlined
def _strategy_at(counts: Integers, position: int, absent: int) -> int:
    """The strategy at `position` when all line up by strategy, less one agent of `absent`."""
    strategy = 0
    for i in range(len(counts) - 1):
        position -= counts[i] - (i == absent)
        strategy += position >= 0
    return strategy


@inlined
def _random_other(law: Law, counts: Integers, own: int, key: int, time: int) -> int:
    return _strategy_at(counts, signed(uniform(key, CHOOSE, time) * (law.agents - 1)), own)


@inlined
def _fit_strategy(crowd: Crowd, law: Law, counts: Integers, absent: int, draw: float) -> int:
    """An agent's strategy, chosen by fitness from all but one agent of `absent`."""
    top = -math.inf
    for i in range(len(counts)):
        if counts[i] > (i == absent):
            top = max(top, crowd.fitness[i])
    if law.rule == BEST and top <= crowd.fitness[absent] + law.tie:
        return absent
    for i in range(len(counts)):
        others = counts[i] - (i == absent)
        crowd.weights[i] = others * weight(law, crowd.fitness[i] - top) if others else 0.0
    return pick(crowd.weights, draw)


@inlined
def _update(crowd: Crowd, law: Law, counts: Integers, key: int, time: int) -> tuple[int, int]:
    """The old and new strategy of the agent that is updated at `time`."""
    bits = word(word(key, PAIR), time)
    position = time % law.agents if law.sync else signed(split(bits, law.agents)[0])
    old = _strategy_at(counts, position, _NOBODY)
    if law.rule == BIRTH_DEATH:
        new = _fit_strategy(crowd, law, counts, _NOBODY, uniform(key, PAIR, time))
        old = _random_other(law, counts, new, key, time)
    elif law.rule == FERMI:
        new = _random_other(law, counts, old, key, time)
        advantage = crowd.fitness[new] - crowd.fitness[old]
        if new != old and not imitates(law, advantage, bin_of(bits), key, time):
            new = old
    else:
        new = _fit_strategy(crowd, law, counts, old, uniform(key, CHOOSE, time))
    if mutates(law.mutation, key, time):
        new = mutant(law, old, key, time)
    return old, new


@inlined
def _adopt(law: Law, clock: Clock, tally: Tally, old: int, new: int, time: int) -> None:
    tally.counts[old] -= 1
    if time >= clock.window:
        gain = 0.0
        for other, count in enumerate(tally.counts):
            gain += count * (law.mutual[new, other] - law.mutual[old, other])
        credit_switch(tally, old, new, gain, clock.end - time)
    tally.counts[new] += 1


@compiled
def advance(
    crowd: Crowd, law: Law, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `graph.advance`."""
    batch = law.agents if law.sync else 1
    for now in range(time + -time % batch, until, batch):
        switched = False
        for i in range(batch):
            old, new = _update(crowd, law, tally.counts, key, now + i)
            if old == new:
                continue
            switched = True
            if law.sync:
                crowd.moves[old, new] += 1
            else:
                _adopt(law, clock, tally, old, new, now)
        if not switched:
            continue
        for old in range(len(crowd.moves)):
            for new in range(len(crowd.moves)):
                for _ in range(crowd.moves[old, new]):
                    _adopt(law, clock, tally, old, new, now)
                crowd.moves[old, new] = 0
        _recompute_fitness(crowd, law, tally.counts)
        if fixated(law, tally):
            return now + batch
    return until


@compiled
def populate(crowd: Crowd, law: Law, tally: Tally, key: int, lone_mutant: bool) -> None:
    if lone_mutant:
        tally.counts[0], tally.counts[1] = law.agents - 1, 1
    else:
        for i in range(law.agents):
            tally.counts[pick(law.start, uniform(key, START, i))] += 1
    _recompute_fitness(crowd, law, tally.counts)


@compiled
def total_cooperation(law: Law, counts: Integers) -> float:
    """Summed over both ends of every pair."""
    total = 0.0
    for i in range(len(counts)):
        for j in range(len(counts)):
            total += law.mutual[i, j] * counts[i] * (counts[j] - (i == j))
    return total / 2


@compiled
def add_neighbourhoods(law: Law, counts: Integers, shares: Floats) -> None:
    for i in range(len(counts)):
        for j in range(len(counts)):
            shares[i, j] += counts[i] * (counts[j] - (i == j)) / (law.agents - 1)
