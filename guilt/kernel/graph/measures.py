"""The user's measures of a population on a graph."""

from guilt.kernel.graph import bonuses
from guilt.kernel.graph.agents import ONE, arcs, degree_of, strategy_of
from guilt.kernel.graph.fitness import payoff_of
from guilt.kernel.institution import add_measures, bonus_from_variables
from guilt.kernel.instructions import hot_loop
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.state import (
    BONUS,
    COUNTS,
    GROUP_SIZE,
    PAYOFF,
    Dynamics,
    Graph,
    Institution,
    Tally,
)


@compiled
def sum_measures(graph: Graph, dynamics: Dynamics, tally: Tally) -> None:
    """Add every agent to the institution's present measures."""
    hot_loop()
    institution = dynamics.institution
    if not institution.has_bonus:  # the screens, which take no bonus, keep no counts current
        bonuses.count_all(institution, graph, tally)
    for i in range(dynamics.size):
        agent = unsigned(i)
        bonuses.describe(institution, graph, agent)
        institution.variables[PAYOFF] = payoff_of(graph, dynamics, agent)
        if institution.has_bonus:
            institution.variables[BONUS] = bonus_from_variables(institution)
        add_measures(institution, False, 1.0)
        if institution.group_measures:
            _add_groups(institution, graph, agent)


@inlined
def _add_groups(institution: Institution, graph: Graph, agent: int) -> None:
    """An agent is in the group that it hosts, and in those of its neighbours."""
    q, (begin, end) = len(institution.zealots), arcs(graph, agent)
    for arc in range(begin, end + ONE):
        host = agent if arc == end else unsigned(graph.neighbours[arc])
        institution.variables[GROUP_SIZE] = degree_of(graph, host) + 1
        for strategy in range(q):
            is_hosts = strategy == signed(strategy_of(graph, host))
            members = signed(institution.near[host, strategy]) + is_hosts
            institution.variables[COUNTS + 2 * q + strategy] = members
        add_measures(institution, True, 1 / (degree_of(graph, agent) + 1))
