"""What each strategy earns in a well-mixed population, from its games and its bonus."""

from guilt.kernel.institution import bonus_from_variables
from guilt.kernel.jit import by_type, compiled, inlined, nothing
from guilt.kernel.mixed import roles
from guilt.kernel.sampling import expect_payoffs
from guilt.kernel.state import (
    COUNTS,
    DEGREE,
    POPULATION_SIZE,
    STRATEGY,
    Dynamics,
    Institution,
    Integers,
    NoInstitution,
    WellMixed,
    WellMixedGroups,
    WellMixedRoles,
)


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


play = by_type(
    {WellMixed: _play_in_pairs, WellMixedGroups: _play_in_groups, WellMixedRoles: roles.play}
)


@inlined
def describe(institution: Institution, counts: Integers, own: int) -> None:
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
            describe(institution, counts, own)
            mixed.fitness[own] += bonus_from_variables(institution)


_add_bonuses = by_type({Institution: _add_own_bonuses, NoInstitution: nothing})


@compiled
def recompute_fitness(mixed: WellMixed, dynamics: Dynamics, counts: Integers) -> None:
    play(mixed, dynamics, counts)
    _add_bonuses(dynamics.institution, mixed, counts)
