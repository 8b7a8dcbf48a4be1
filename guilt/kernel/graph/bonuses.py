"""What formulas know of an agent on a graph, kept current at every switch; and its bonus."""

from guilt.kernel.graph.agents import arcs, degree_of, strategy_of
from guilt.kernel.graph.ties import followers
from guilt.kernel.institution import bonus_from_variables, copy_counts
from guilt.kernel.jit import by_type, compiled, inlined, nothing, unsigned
from guilt.kernel.state import COUNTS, DEGREE, STRATEGY, Graph, Institution, NoInstitution, Tally


@compiled
def count_all(institution: Institution, graph: Graph, tally: Tally) -> None:
    """The strategies in the population, and among each agent's neighbours."""
    copy_counts(institution, tally.counts)
    near = institution.near
    for i in range(len(near)):
        agent = unsigned(i)
        for strategy in range(near.shape[1]):
            near[agent, strategy] = 0
        for arc in range(*arcs(graph, agent)):
            near[agent, strategy_of(graph, graph.neighbours[arc])] += 1


@inlined
def _count_switch(institution: Institution, graph: Graph, agent: int, old: int, new: int) -> None:
    institution.variables[unsigned(COUNTS) + old] -= 1
    institution.variables[unsigned(COUNTS) + new] += 1
    if len(institution.near):
        others, begin, end = followers(graph, agent)
        for arc in range(begin, end):
            institution.near[others[arc], old] -= 1
            institution.near[others[arc], new] += 1


@inlined
def describe(institution: Institution, graph: Graph, agent: int) -> None:
    """Set the variables for an agent's strategy, degree and neighbours."""
    variables, q = institution.variables, unsigned(len(institution.zealots))
    variables[STRATEGY], variables[DEGREE] = strategy_of(graph, agent), degree_of(graph, agent)
    if len(institution.near):
        for strategy in range(q):
            variables[unsigned(COUNTS) + q + strategy] = institution.near[agent, strategy]


@inlined
def _with_bonus(institution: Institution, graph: Graph, agent: int, payoff: float) -> float:
    if not institution.has_bonus:
        return payoff
    describe(institution, graph, agent)
    return payoff + bonus_from_variables(institution)


@inlined
def _without_bonus(institution: NoInstitution, graph: Graph, agent: int, payoff: float) -> float:
    return payoff


@inlined
def _moves_all(institution: Institution) -> bool:
    return institution.bonus_needs_counts


@inlined
def _moves_none(institution: NoInstitution) -> bool:
    return False


start = by_type({Institution: count_all, NoInstitution: nothing})
count_switch = by_type({Institution: _count_switch, NoInstitution: nothing})
with_bonus = by_type({Institution: _with_bonus, NoInstitution: _without_bonus})
# Whether one switch may change the bonus of every agent.
moves_all = by_type({Institution: _moves_all, NoInstitution: _moves_none})
