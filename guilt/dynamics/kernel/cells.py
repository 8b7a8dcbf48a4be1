"""Agents on a graph: their strategies and cached fitness, and what is measured of them."""

from guilt.dynamics.kernel.jit import compiled, inlined, opaque, signed, unsigned
from guilt.dynamics.kernel.rules import credit_switch, pick
from guilt.dynamics.kernel.state import Floats, Graph, Law, Tally
from guilt.dynamics.kernel.streams import START, uniform

# Indices are unsigned throughout, which spares numba's test for a negative one.
_ONE = unsigned(1)


@inlined
def arcs(graph: Graph, agent: int) -> tuple[int, int]:
    """Where the agent's neighbours begin and end in `graph.neighbours`."""
    return unsigned(graph.offsets[agent]), unsigned(graph.offsets[agent + _ONE])


@inlined
def strategy_of(graph: Graph, agent: int) -> int:
    return unsigned(graph.cells[agent] & 255)


@inlined
def fitness_of(graph: Graph, law: Law, agent: int) -> float:
    total = float(graph.cells[agent] & -256) * graph.quantum
    begin, end = arcs(graph, agent)
    return total / float(end - begin) if law.mean else total


@inlined
def switch(
    graph: Graph, law: Law, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """Change an agent's strategy, and patch its own and its neighbours' fitness.

    `states` is as in `credit_switch`, and 0 before the window.
    """
    cells, earns, gives, gave = graph.cells, graph.earns[new], graph.yields[new], graph.yields[old]
    own, cooperation_gain = signed(new), 0.0
    arc, end = arcs(graph, agent)
    while True:  # every node has a neighbour
        neighbour = graph.neighbours[arc]
        cell = cells[neighbour]
        theirs = unsigned(cell & 255)
        cells[neighbour] = cell + gives[theirs] - gave[theirs]
        own += earns[theirs]
        if states:
            cooperation_gain += law.mutual[new, theirs] - law.mutual[old, theirs]
        arc = opaque(arc + _ONE)
        if arc == end:
            break
    cells[agent] = own
    tally.counts[old] -= 1
    tally.counts[new] += 1
    if states:
        credit_switch(tally, old, new, cooperation_gain, states)


@compiled
def populate(graph: Graph, law: Law, tally: Tally, key: int, lone_mutant: bool) -> None:
    invader = signed(uniform(key, START, 0) * law.agents)
    for i in range(law.agents):
        strategy = signed(i == invader) if lone_mutant else pick(law.start, uniform(key, START, i))
        graph.cells[i] = strategy
        tally.counts[strategy] += 1
    for i in range(law.agents):
        agent = unsigned(i)
        earns = graph.earns[strategy_of(graph, agent)]
        for arc in range(*arcs(graph, agent)):
            graph.cells[agent] += earns[strategy_of(graph, graph.neighbours[arc])]


@compiled
def total_cooperation(graph: Graph, law: Law) -> float:
    """Summed over both ends of every edge."""
    total = 0.0
    for i in range(law.agents):
        mutual = law.mutual[strategy_of(graph, unsigned(i))]
        own = 0.0
        for arc in range(*arcs(graph, unsigned(i))):
            own += mutual[strategy_of(graph, graph.neighbours[arc])]
        total += own
    return total / 2


@compiled
def add_neighbourhoods(graph: Graph, law: Law, shares: Floats) -> None:
    """Add each agent's shares of neighbours to the row of its strategy."""
    for i in range(law.agents):
        row = shares[strategy_of(graph, unsigned(i))]
        begin, end = arcs(graph, unsigned(i))
        share = 1.0 / float(end - begin)
        for arc in range(begin, end):
            row[strategy_of(graph, graph.neighbours[arc])] += share
