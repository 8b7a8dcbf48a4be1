"""Where weights and directions change who follows whom."""

from guilt.kernel.graph import weighted
from guilt.kernel.graph.agents import arcs
from guilt.kernel.jit import by_type, inlined, signed, unsigned
from guilt.kernel.state import Graph, Indices, WeightedGraph
from guilt.kernel.streams import scale


@inlined
def _neighbours(graph: Graph, agent: int) -> tuple[Indices, int, int]:
    begin, end = arcs(graph, agent)
    return graph.neighbours, begin, end


@inlined
def _heads(graph: Graph, agent: int) -> tuple[Indices, int, int]:
    begin, end = weighted.span(graph.game.outgoing, agent)
    return graph.game.outgoing.ends, begin, end


# Those who play against an agent: an array, and where in it they begin and end.
followers = by_type({Graph: _neighbours, WeightedGraph: _heads})


@inlined
def _any_neighbour(graph: Graph, agent: int, fraction: int) -> int:
    begin, end = arcs(graph, agent)
    return unsigned(graph.neighbours[begin + scale(fraction, signed(end - begin))])


@inlined
def _head_by_weight(graph: Graph, agent: int, fraction: int) -> int:
    return weighted.draw(graph.game.outgoing, agent, fraction)


# One of them, from a 32-bit fraction; or the agent itself, if there is none.
random_follower = by_type({Graph: _any_neighbour, WeightedGraph: _head_by_weight})


@inlined
def _one(graph: Graph, arc: int) -> float:
    return 1.0


@inlined
def _own_weight(graph: Graph, arc: int) -> float:
    return float(graph.game.incoming.weights[arc])


# Of the arc at this place in `Graph.neighbours`.
weight_of = by_type({Graph: _one, WeightedGraph: _own_weight})
