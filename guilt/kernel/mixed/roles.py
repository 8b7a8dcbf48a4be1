"""Where well-mixed populations that play each other differ from a single one."""

from guilt.kernel.jit import by_type, inlined, signed
from guilt.kernel.rules import fixated
from guilt.kernel.state import Dynamics, Integers, Tally, WellMixed, WellMixedRoles
from guilt.kernel.streams import CHOOSE, ROLE, uniform

UPDATED_AGENT = -1


@inlined
def play(mixed: WellMixedRoles, dynamics: Dynamics, counts: Integers) -> None:
    """Set each strategy's fitness to its expected payoff."""
    table = mixed.game
    for strategy in range(len(counts)):
        mixed.fitness[strategy] = 0.0
        mixed.weights[strategy] = counts[strategy] / table.sizes[table.role_of[strategy]]
    for state in range(len(table.states)):
        for role in range(len(table.sizes)):
            own = table.states[state, role]
            expected = table.payoffs[state, own]
            for other in range(len(table.sizes)):
                if other != role:
                    expected *= mixed.weights[table.states[state, other]]
            mixed.fitness[own] += expected


@inlined
def _own_role(mixed: WellMixedRoles, dynamics: Dynamics, strategy: int) -> tuple[int, int, int]:
    table = mixed.game
    role = table.role_of[strategy]
    return table.firsts[role], table.firsts[role + 1], table.sizes[role]


@inlined
def _everybody(mixed: WellMixed, dynamics: Dynamics, strategy: int) -> tuple[int, int, int]:
    return signed(0), len(dynamics.start), dynamics.size


# Where the strategies of a strategy's role begin and end, and how many agents the role has.
role_of = by_type({WellMixed: _everybody, WellMixedRoles: _own_role})


@inlined
def _updated_agent(mixed: WellMixed, key: int, time: int) -> int:
    return signed(UPDATED_AGENT)


@inlined
def _agent_by_role(mixed: WellMixedRoles, key: int, time: int) -> int:
    """A role is drawn in proportion to its number of strategies, less one."""
    table, role, before = mixed.game, 0, 0
    change = signed(uniform(key, ROLE, time) * (len(table.role_of) - len(table.sizes)))
    while change >= table.firsts[role + 1] - (role + 1):
        before += table.sizes[role]
        role += 1
    return before + signed(uniform(key, CHOOSE, time) * table.sizes[role])


# The position, in the line of all agents, of the one that mutates.
mutating_agent = by_type({WellMixed: _updated_agent, WellMixedRoles: _agent_by_role})


@inlined
def all_fixated(mixed: WellMixedRoles, dynamics: Dynamics, tally: Tally) -> bool:
    present = 0
    for count in tally.counts:
        present += count > 0
    return dynamics.absorbs and present == len(mixed.game.sizes)


has_fixated = by_type({WellMixed: fixated, WellMixedRoles: all_fixated})
