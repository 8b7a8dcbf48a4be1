"""Every rule and schedule in a well-mixed population."""

import math

from guilt.kernel.instructions import hot_loop
from guilt.kernel.jit import compiled, inlined, signed
from guilt.kernel.mixed.agents import zealots_with
from guilt.kernel.mixed.fitness import recompute_fitness
from guilt.kernel.mixed.roles import UPDATED_AGENT, has_fixated, mutating_agent, role_of
from guilt.kernel.rules import (
    another,
    count_switch,
    fermi_accepts,
    imitates,
    mutates,
    pick,
    tie_at,
    weight,
)
from guilt.kernel.state import (
    BEST,
    BIRTH_DEATH,
    FERMI,
    INTROSPECTION,
    PROPORTIONAL,
    Clock,
    Dynamics,
    Floats,
    Integers,
    Tally,
    WellMixed,
)
from guilt.kernel.streams import ACCEPT, CHOOSE, PAIR, ZEALOT, bin_of, split, uniform, word

_NOBODY = -1


@inlined
def _strategy_at(counts: Integers, position: int, absent: int) -> int:
    """The strategy at `position` when all line up by strategy, less one agent of `absent`."""
    strategy = 0
    for i in range(len(counts) - 1):
        position -= counts[i] - (i == absent)
        strategy += position >= 0
    return strategy


@inlined
def _random_other(counts: Integers, size: int, own: int, key: int, time: int) -> int:
    return _strategy_at(counts, signed(uniform(key, CHOOSE, time) * (size - 1)), own)


@inlined
def _fit_strategy(
    dynamics: Dynamics, counts: Integers, fitness: Floats, weights: Floats, absent: int, draw: float
) -> int:
    """An agent's strategy, chosen by fitness from all but one agent of `absent`."""
    top = -math.inf
    for i in range(len(counts)):
        if counts[i] > (i == absent):
            top = max(top, fitness[i])
    if dynamics.rule == BEST and top <= fitness[absent] + tie_at(dynamics, top):
        return absent
    for i in range(len(counts)):
        others = counts[i] - (i == absent)
        weights[i] = others * weight(dynamics, fitness[i], top) if others else 0.0
    return pick(weights, draw)


@inlined
def _imitation(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, old: int, key: int, time: int
) -> tuple[int, int]:
    """The old and new strategy in an update within the role of a random agent, who has `old`."""
    first, end, size = role_of(mixed, dynamics, old)
    if size == 1:
        return old, old
    own, fitness, weights = counts[first:end], mixed.fitness[first:end], mixed.weights[first:end]
    old -= first
    if dynamics.rule == BIRTH_DEATH:
        draw = uniform(key, PAIR if size == dynamics.size else ACCEPT, time)  # PAIR chose the role
        new = _fit_strategy(dynamics, own, fitness, weights, _NOBODY, draw)
        old = _random_other(own, size, new, key, time)
    elif dynamics.rule in (FERMI, PROPORTIONAL):
        new = _random_other(own, size, old, key, time)
        advantage, leading = fitness[new] - fitness[old], bin_of(word(word(key, PAIR), time))
        if new != old and not imitates(dynamics, advantage, dynamics.games, leading, key, time):
            new = old
    else:
        new = _fit_strategy(dynamics, own, fitness, weights, old, uniform(key, CHOOSE, time))
    return first + old, first + new


@compiled
def _introspection(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, old: int, key: int, time: int
) -> int:
    """The strategy that an agent of `old` takes, once it has tried another for a moment."""
    first, end, _ = role_of(mixed, dynamics, old)
    new, present = first + another(old - first, end - first, key, time), mixed.fitness[old]
    counts[old], counts[new] = counts[old] - 1, counts[new] + 1
    recompute_fitness(mixed, dynamics, counts)
    advantage = mixed.fitness[new] - present
    counts[old], counts[new] = counts[old] + 1, counts[new] - 1
    recompute_fitness(mixed, dynamics, counts)
    leading = bin_of(word(word(key, PAIR), time))
    return new if fermi_accepts(dynamics.beta, advantage, leading, key, time) else old


@inlined
def _update(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, key: int, time: int
) -> tuple[int, int]:
    """The old and new strategy of the agent that is updated at `time`."""
    bits = word(word(key, PAIR), time)
    position = time % dynamics.size if dynamics.sync else signed(split(bits, dynamics.size)[0])
    # Birth-death needs this agent only to choose between roles.
    _, _, first_size = role_of(mixed, dynamics, signed(0))
    is_needed = dynamics.rule != BIRTH_DEATH or first_size < dynamics.size
    new = old = _strategy_at(counts, position, _NOBODY) if is_needed else 0
    if dynamics.rule != INTROSPECTION:
        old, new = _imitation(mixed, dynamics, counts, old, key, time)
    elif not _is_zealot(dynamics, counts, old, position, key, time):
        new = _introspection(mixed, dynamics, counts, old, key, time)
    if mutates(dynamics.mutation, key, time):
        drawn = mutating_agent(mixed, key, time)
        if drawn != UPDATED_AGENT:
            old, position = _strategy_at(counts, drawn, _NOBODY), drawn
        first, end, _ = role_of(mixed, dynamics, old)
        new = first + another(old - first, end - first, key, time)
    if new != old and _is_zealot(dynamics, counts, old, position, key, time):
        new = old
    return old, new


@inlined
def _is_zealot(
    dynamics: Dynamics, counts: Integers, strategy: int, position: int, key: int, time: int
) -> bool:
    """Whether the updated agent of `strategy` is one. Zealots lead their strategy's line."""
    zealots: int = zealots_with(dynamics.institution, strategy)
    if not zealots:
        return False
    if dynamics.rule == BIRTH_DEATH:  # which does not choose by position
        return bool(uniform(key, ZEALOT, time) * counts[strategy] < zealots)
    for earlier in range(strategy):
        position -= counts[earlier]
    return position < zealots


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
    """Run the updates from `time` to `until`, or to fixation. Return the time reached."""
    hot_loop()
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
        recompute_fitness(mixed, dynamics, tally.counts)
        if has_fixated(mixed, dynamics, tally):
            return now + stride
    return until
