"""A group game on a graph. Fitness is summed afresh from the groups, so it cannot drift."""

from guilt.kernel.formulas import fill_payoffs
from guilt.kernel.graph.agents import ONE, arcs, degree_of, strategy_of
from guilt.kernel.instructions import opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import count_switch
from guilt.kernel.state import Dynamics, Graph, Groups, Tally


@inlined
def games_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    return float(degree_of(graph, agent) + 1)


@inlined
def total_payoff(graph: Graph, agent: int) -> float:
    strategy = strategy_of(graph, agent)
    payoffs, rows = graph.game.payoffs[strategy:], graph.game.rows
    total = payoffs[rows[agent]]
    if graph.degree == 4:  # a fixed length lets the square lattice's loads overlap
        for step in range(4):
            total += payoffs[rows[graph.neighbours[unsigned(4) * agent + unsigned(step)]]]
    else:
        arc, end = arcs(graph, agent)
        while arc != end:
            total += payoffs[rows[graph.neighbours[arc]]]
            arc = opaque(arc + ONE)
    return float(total)


@compiled
def _work_out(groups: Groups, host: int) -> None:
    """A large group's own row."""
    counts, payoffs = groups.counts[~groups.kinds[host]], groups.payoffs[groups.rows[host] :]
    if not fill_payoffs(groups.formulas, counts, payoffs):
        for strategy in range(len(counts)):
            groups.fault[strategy], payoffs[strategy] = counts[strategy], 0.0


@inlined
def _replace_member(groups: Groups, host: int, old: int, new: int) -> None:
    kind = groups.kinds[host]
    if kind >= 0:
        groups.rows[host] += groups.digits[unsigned(kind), new] - groups.digits[unsigned(kind), old]
    else:
        groups.counts[~kind, old] -= 1
        groups.counts[~kind, new] += 1
        _work_out(groups, host)


@inlined
def switch(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    groups = graph.game
    graph.packed[agent] = signed(new)
    _replace_member(groups, agent, old, new)
    arc, end = arcs(graph, agent)
    while arc != end:
        _replace_member(groups, unsigned(graph.neighbours[arc]), old, new)
        arc = opaque(arc + ONE)
    gain = (groups.cooperates[new] - groups.cooperates[old]) * games_of(graph, dynamics, agent)
    count_switch(tally, old, new, gain, states)


@compiled
def play_all(graph: Graph, dynamics: Dynamics) -> None:
    groups = graph.game
    for i in range(dynamics.size):
        host, kind = unsigned(i), groups.kinds[i]
        groups.rows[host] = groups.first_rows[host]
        if kind < 0:
            for strategy in range(len(dynamics.start)):
                groups.counts[~kind, strategy] = 0
        begin, end = arcs(graph, host)
        for arc in range(begin, end + ONE):
            member = host if arc == end else unsigned(graph.neighbours[arc])
            if kind < 0:
                groups.counts[~kind, strategy_of(graph, member)] += 1
            else:
                groups.rows[host] += groups.digits[kind, strategy_of(graph, member)]
        if kind < 0:
            _work_out(groups, host)


@compiled
def sum_cooperation(graph: Graph, dynamics: Dynamics, tally: Tally) -> float:
    """The places in all groups that cooperators hold."""
    total = 0.0
    for i in range(dynamics.size):
        agent = unsigned(i)
        total += graph.game.cooperates[strategy_of(graph, agent)] * games_of(graph, dynamics, agent)
    tally.cooperation_time[0] = total
    return float(len(graph.neighbours) + dynamics.size)
