"""Every rule and schedule in a well-mixed population, from the strategies' counts alone."""

import math

from guilt.kernel.institution import add_measures, bonus_from_variables
from guilt.kernel.jit import by_type, compiled, inlined, nothing, signed
from guilt.kernel.rules import (
    count_switch,
    fixated,
    imitates,
    mutant,
    mutates,
    pick,
    tie_at,
    weight,
)
from guilt.kernel.sampling import expect_payoffs
from guilt.kernel.state import (
    BEST,
    BIRTH_DEATH,
    BONUS,
    COUNTS,
    DEGREE,
    FERMI,
    GROUP_SIZE,
    PAYOFF,
    POPULATION_SIZE,
    PROPORTIONAL,
    STRATEGY,
    Bytes,
    Clock,
    Dynamics,
    Floats,
    GroupTable,
    Institution,
    Integers,
    NoInstitution,
    Tally,
    WellMixed,
    WellMixedGroups,
)
from guilt.kernel.streams import CHOOSE, PAIR, START, ZEALOT, bin_of, split, uniform, word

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


_play = by_type({WellMixed: _play_in_pairs, WellMixedGroups: _play_in_groups})


@inlined
def _describe(institution: Institution, counts: Integers, own: int) -> None:
    """Set the variables for an agent of strategy `own`, whose neighbours are all the others."""
    variables, q = institution.variables, len(counts)
    variables[STRATEGY], variables[DEGREE] = own, variables[POPULATION_SIZE] - 1
    for strategy in range(q):
        variables[COUNTS + strategy] = counts[strategy]
        variables[COUNTS + q + strategy] = counts[strategy] - (strategy == own)


@inlined
def _add_own_bonuses(institution: Institution, mixed: WellMixed, counts: Integers) -> None:
    for own in range(len(counts)):
        if counts[own] and institution.has_bonus:
            _describe(institution, counts, own)
            mixed.fitness[own] += bonus_from_variables(institution)


_add_bonuses = by_type({Institution: _add_own_bonuses, NoInstitution: nothing})


@inlined
def _recompute_fitness(mixed: WellMixed, dynamics: Dynamics, counts: Integers) -> None:
    _play(mixed, dynamics, counts)
    _add_bonuses(dynamics.institution, mixed, counts)


@inlined
def _zealots_with(institution: Institution, strategy: int) -> int:
    return int(institution.zealots[strategy])


@inlined
def _no_zealots_with(institution: NoInstitution, strategy: int) -> int:
    return 0


_zealots = by_type({Institution: _zealots_with, NoInstitution: _no_zealots_with})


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
    if dynamics.rule == BEST and top <= mixed.fitness[absent] + tie_at(dynamics, top):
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
    if new != old and _is_zealot(dynamics, counts, old, position, key, time):
        new = old
    return old, new


@inlined
def _is_zealot(
    dynamics: Dynamics, counts: Integers, strategy: int, position: int, key: int, time: int
) -> bool:
    """Whether the updated agent of `strategy` is one. Zealots lead their strategy's line."""
    zealots: int = _zealots(dynamics.institution, strategy)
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
        ordinary = dynamics.size
        for strategy in range(len(tally.counts)):
            tally.counts[strategy] = _zealots(dynamics.institution, strategy)
            ordinary -= tally.counts[strategy]
        for i in range(ordinary):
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
def sum_measures(mixed: WellMixed, dynamics: Dynamics, tally: Tally) -> None:
    """Add every agent to the institution's present measures."""
    institution, counts = dynamics.institution, tally.counts
    _play(mixed, dynamics, counts)
    for own in range(len(counts)):
        if counts[own]:
            _describe(institution, counts, own)
            institution.variables[PAYOFF] = mixed.fitness[own]
            institution.variables[BONUS] = bonus_from_variables(institution)
            mixed.fitness[own] += institution.variables[BONUS]
            add_measures(institution, False, float(counts[own]))
            if institution.group_measures:
                _add_groups(mixed, institution, counts, own)


@inlined
def _ways_to_meet(table: GroupTable, counts: Integers, own: int, row: int) -> float:
    """In proportion to an agent's chance of one row of others; see `sampling.expect_payoffs`."""
    ways = float(counts[own] - table.others[row, own])
    for strategy in range(len(counts)):
        ways *= table.ways[strategy, table.others[row, strategy]]
    return ways


@inlined
def _add_expected_group(
    mixed: WellMixedGroups, institution: Institution, counts: Integers, own: int
) -> None:
    table, q, total = mixed.game, len(counts), 0.0
    for row in range(len(table.others)):
        total += _ways_to_meet(table, counts, own, row)
    institution.variables[GROUP_SIZE] = table.ways.shape[1]
    for row in range(len(table.others)):
        ways = _ways_to_meet(table, counts, own, row)
        if ways > 0:
            for strategy in range(q):
                members = table.others[row, strategy] + (strategy == own)
                institution.variables[COUNTS + 2 * q + strategy] = members
            add_measures(institution, True, counts[own] * ways / total)


_add_groups = by_type({WellMixed: nothing, WellMixedGroups: _add_expected_group})


@compiled
def add_neighbourhoods(mixed: WellMixed, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    counts = tally.counts
    for i in range(len(counts)):
        for j in range(len(counts)):
            shares[i, j] += counts[i] * (counts[j] - (i == j)) / (dynamics.size - 1)


@inlined
def copy_strategies(mixed: WellMixed, frame: Bytes) -> None:
    """There is no picture of a well-mixed population."""
