"""Agents on a graph: their neighbours and their strategies, whatever game they play."""

from guilt.kernel.graph import zealots
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import pick
from guilt.kernel.state import STRATEGY_BITS, Bytes, Dynamics, Floats, Graph, Tally
from guilt.kernel.streams import START, uniform

# Indices are unsigned throughout, which spares numba's test for a negative one.
ONE = unsigned(1)


@inlined
def arcs(graph: Graph, agent: int) -> tuple[int, int]:
    """Where the agent's neighbours begin and end in `graph.neighbours`."""
    return unsigned(graph.offsets[agent]), unsigned(graph.offsets[agent + ONE])


@inlined
def degree_of(graph: Graph, agent: int) -> int:
    begin, end = arcs(graph, agent)
    return signed(end - begin)


@inlined
def lattice_neighbours(agent: int, side: int) -> tuple[int, int, int, int]:
    """On a periodic lattice, in ascending order, as `Graph.neighbours` has them."""
    size = side * side
    column = agent - signed((agent + 0.5) * (1.0 / side)) * side
    left = agent - 1 if column > 0 else agent + side - 1
    right = agent + 1 if column < side - 1 else agent - side + 1
    up = agent - side if agent >= side else agent - side + size
    down = agent + side if agent + side < size else agent + side - size
    a, b, c, d = min(up, down), max(up, down), min(left, right), max(left, right)
    low, high = max(a, c), min(b, d)
    return min(a, c), min(low, high), max(low, high), max(b, d)


@inlined
def strategy_of(graph: Graph, agent: int) -> int:
    return unsigned(graph.packed[agent] & STRATEGY_BITS)


@compiled
def draw_strategies(graph: Graph, dynamics: Dynamics, tally: Tally, key: int) -> None:
    for i in range(dynamics.size):
        graph.packed[i] = pick(dynamics.start, uniform(key, START, i))
    for row in range(len(dynamics.placed)):
        graph.packed[dynamics.placed[row, 0]] = dynamics.placed[row, 1]
    zealots.seat(dynamics.institution, graph, key)
    if dynamics.random_mutant >= 0:
        graph.packed[signed(uniform(key, START, 0) * dynamics.size)] = dynamics.random_mutant
    for i in range(dynamics.size):
        tally.counts[strategy_of(graph, unsigned(i))] += 1


@compiled
def add_neighbourhoods(graph: Graph, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    """Add each agent's shares of neighbours to the row of its strategy."""
    for i in range(dynamics.size):
        row = shares[strategy_of(graph, unsigned(i))]
        begin, end = arcs(graph, unsigned(i))
        share = 1.0 / float(end - begin)
        for arc in range(begin, end):
            row[strategy_of(graph, graph.neighbours[arc])] += share


@inlined
def copy_strategies(graph: Graph, frame: Bytes) -> None:
    for agent in range(len(frame)):
        frame[agent] = strategy_of(graph, unsigned(agent))
