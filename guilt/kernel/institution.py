"""Bonuses, zealots and measures, as far as graphs and well-mixed populations share them.

A population that has none of them is compiled with the empty version of each function.
"""

import math

from guilt.game.game import MAX_PAYOFF
from guilt.kernel.formulas import evaluate
from guilt.kernel.jit import by_type, compiled, inlined
from guilt.kernel.state import COUNTS, STRATEGY, Institution, Integers, NoInstitution

FREE, ZEALOUS, RESERVED = range(3)  # the marks of nodes


@compiled
def _record_fault(institution: Institution, index: int) -> None:
    if not institution.fault[-1]:
        for i in range(len(institution.variables)):
            institution.fault[i] = institution.variables[i]
        institution.fault[-1] = index + 1


@inlined
def bonus_from_variables(institution: Institution) -> float:
    """That of the agent whom `institution.variables` describe; 0 after a fault."""
    strategy = int(institution.variables[STRATEGY])
    bonus = evaluate(institution.formulas, strategy, institution.variables)
    if abs(bonus) <= MAX_PAYOFF:
        return bonus
    _record_fault(institution, strategy)
    return 0.0


@inlined
def add_measures(institution: Institution, in_groups: bool, weight: float) -> None:
    """Add the agent whom `institution.variables` describe to the present measures.

    `in_groups` chooses between those that differ between its groups, and the others.
    """
    for measure in range(institution.measures):
        if (institution.group_measures >> measure & 1) == in_groups:
            index = len(institution.zealots) + measure
            value = evaluate(institution.formulas, index, institution.variables)
            if math.isnan(value):
                _record_fault(institution, index)
            institution.present[measure] += weight * value


@inlined
def copy_counts(institution: Institution, counts: Integers) -> None:
    for strategy in range(len(institution.zealots)):
        institution.variables[COUNTS + strategy] = counts[strategy]


@inlined
def _has_failed(institution: Institution) -> bool:
    return bool(institution.fault[-1])


@inlined
def _never_fails(institution: NoInstitution) -> bool:
    return False


has_failed = by_type({Institution: _has_failed, NoInstitution: _never_fails})
