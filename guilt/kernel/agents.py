"""Agents on a graph: their strategies and cached fitness, and what is measured of them."""

from guilt.kernel.jit import compiled, inlined, opaque, signed, unsigned
from guilt.kernel.rules import credit_switch, pick
from guilt.kernel.state import STRATEGY_BITS, Dynamics, Floats, Graph, Tally
from guilt.kernel.streams import START, uniform

# Indices are unsigned throughout, which spares numba's test for a negative one.
_ONE = unsigned(1)


@inlined
def arcs(graph: Graph, agent: int) -> tuple[int, int]:
    """Where the agent's neighbours begin and end in `graph.neighbours`."""
    return unsigned(graph.offsets[agent]), unsigned(graph.offsets[agent + _ONE])


@inlined
def strategy_of(graph: Graph, agent: int) -> int:
    return unsigned(graph.packed[agent] & STRATEGY_BITS)


@inlined
def games_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    begin, end = arcs(graph, agent)
    return float(signed(end - begin) + dynamics.self_play)


@inlined
def fitness_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    total = float(graph.packed[agent] & ~STRATEGY_BITS) * graph.quantum
    return total / games_of(graph, dynamics, agent) if dynamics.mean else total


@inlined
def switch(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """Change an agent's strategy, and patch its own and its neighbours' fitness.

    `states` is as in `credit_switch`, and 0 before the window.
    """
    packed, earns, gives, gave = (
        graph.packed,
        graph.earns[new],
        graph.yields[new],
        graph.yields[old],
    )
    own, cooperation_gain = signed(new) + graph.earns_alone[new], 0.0
    arc, end = arcs(graph, agent)
    while True:  # every node has a neighbour
        neighbour = graph.neighbours[arc]
        before = packed[neighbour]
        theirs = unsigned(before & STRATEGY_BITS)
        packed[neighbour] = before + gives[theirs] - gave[theirs]
        own += earns[theirs]
        if states:
            cooperation_gain += dynamics.mutual[new, theirs] - dynamics.mutual[old, theirs]
        arc = opaque(arc + _ONE)
        if arc == end:
            break
    packed[agent] = own
    tally.counts[old] -= 1
    tally.counts[new] += 1
    if states:
        credit_switch(tally, old, new, cooperation_gain, states)


@compiled
def populate(graph: Graph, dynamics: Dynamics, tally: Tally, key: int) -> None:
    for i in range(dynamics.size):
        graph.packed[i] = pick(dynamics.start, uniform(key, START, i))
    for row in range(len(dynamics.placed)):
        graph.packed[dynamics.placed[row, 0]] = dynamics.placed[row, 1]
    if dynamics.random_mutant:
        graph.packed[signed(uniform(key, START, 0) * dynamics.size)] = 1
    for i in range(dynamics.size):
        agent = unsigned(i)
        strategy = strategy_of(graph, agent)
        tally.counts[strategy] += 1
        earns = graph.earns[strategy]
        graph.packed[agent] += graph.earns_alone[strategy]
        for arc in range(*arcs(graph, agent)):
            graph.packed[agent] += earns[strategy_of(graph, graph.neighbours[arc])]


@compiled
def total_cooperation(graph: Graph, dynamics: Dynamics) -> float:
    """Summed over both ends of every edge."""
    total = 0.0
    for i in range(dynamics.size):
        mutual = dynamics.mutual[strategy_of(graph, unsigned(i))]
        own = 0.0
        for arc in range(*arcs(graph, unsigned(i))):
            own += mutual[strategy_of(graph, graph.neighbours[arc])]
        total += own
    return total / 2


@compiled
def add_neighbourhoods(graph: Graph, dynamics: Dynamics, shares: Floats) -> None:
    """Add each agent's shares of neighbours to the row of its strategy."""
    for i in range(dynamics.size):
        row = shares[strategy_of(graph, unsigned(i))]
        begin, end = arcs(graph, unsigned(i))
        share = 1.0 / float(end - begin)
        for arc in range(begin, end):
            row[strategy_of(graph, graph.neighbours[arc])] += share
