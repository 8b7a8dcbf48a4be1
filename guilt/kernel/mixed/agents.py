"""The agents of a well-mixed population: how they start, and what is measured of them."""

from guilt.kernel.institution import add_measures, bonus_from_variables
from guilt.kernel.jit import by_type, compiled, inlined, nothing, signed
from guilt.kernel.mixed.fitness import describe, play, recompute_fitness
from guilt.kernel.mixed.roles import role_of
from guilt.kernel.rules import (
    pick,
)
from guilt.kernel.state import (
    BONUS,
    COUNTS,
    GROUP_SIZE,
    PAYOFF,
    Bytes,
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
from guilt.kernel.streams import START, uniform


@inlined
def _own_zealots(institution: Institution, strategy: int) -> int:
    return int(institution.zealots[strategy])


@inlined
def _no_zealots(institution: NoInstitution, strategy: int) -> int:
    return 0


zealots_with = by_type({Institution: _own_zealots, NoInstitution: _no_zealots})


@inlined
def _replace(
    mixed: WellMixed, dynamics: Dynamics, counts: Integers, agent: int, strategy: int, key: int
) -> None:
    """Give `strategy` to an agent of its role, in place of the one that it drew at the start."""
    first, end, _ = role_of(mixed, dynamics, strategy)
    counts[first + pick(dynamics.start[first:end], uniform(key, START, agent))] -= 1
    counts[strategy] += 1


@compiled
def populate(mixed: WellMixed, dynamics: Dynamics, tally: Tally, key: int) -> None:
    counts, first, drawn = tally.counts, signed(0), 0
    while first < len(counts):
        _, end, ordinary = role_of(mixed, dynamics, first)
        for strategy in range(first, end):
            counts[strategy] = zealots_with(dynamics.institution, strategy)
            ordinary -= counts[strategy]
        start = dynamics.start[first:end]
        if dynamics.random_mutant >= 0:  # all start alike, so there is nothing to draw
            counts[first + pick(start, 0.0)] = ordinary
        else:
            for i in range(drawn, drawn + ordinary):
                counts[first + pick(start, uniform(key, START, i))] += 1
        first, drawn = end, drawn + ordinary
    for row in range(len(dynamics.placed)):
        _replace(mixed, dynamics, counts, dynamics.placed[row, 0], dynamics.placed[row, 1], key)
    if dynamics.random_mutant >= 0:
        _replace(mixed, dynamics, counts, signed(0), dynamics.random_mutant, key)
    recompute_fitness(mixed, dynamics, tally.counts)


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
    play(mixed, dynamics, counts)
    for own in range(len(counts)):
        if counts[own]:
            describe(institution, counts, own)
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
def add_expected_group(
    table: GroupTable, institution: Institution, counts: Integers, own: int, agents: float
) -> None:
    """Add so many `agents` of the strategy `own` to the measures that differ between groups."""
    q, total = len(counts), 0.0
    for row in range(len(table.others)):
        total += _ways_to_meet(table, counts, own, row)
    institution.variables[GROUP_SIZE] = table.ways.shape[1]
    for row in range(len(table.others)):
        ways = _ways_to_meet(table, counts, own, row)
        if ways > 0:
            for strategy in range(q):
                members = table.others[row, strategy] + (strategy == own)
                institution.variables[COUNTS + 2 * q + strategy] = members
            add_measures(institution, True, agents * ways / total)


@inlined
def _add_all_groups(
    mixed: WellMixedGroups, institution: Institution, counts: Integers, own: int
) -> None:
    add_expected_group(mixed.game, institution, counts, own, float(counts[own]))


_add_groups = by_type({WellMixed: nothing, WellMixedGroups: _add_all_groups})


@compiled
def add_neighbourhoods(mixed: WellMixed, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    counts = tally.counts
    for i in range(len(counts)):
        for j in range(len(counts)):
            shares[i, j] += counts[i] * (counts[j] - (i == j)) / (dynamics.size - 1)


@inlined
def copy_strategies(mixed: WellMixed, frame: Bytes) -> None:
    """There is no picture of a well-mixed population."""
