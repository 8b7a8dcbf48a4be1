"""A two-player game on a graph: fitness that is patched at every switch."""

from guilt.kernel.graph.agents import ONE, arcs, degree_of, strategy_of
from guilt.kernel.instructions import opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import count_switch
from guilt.kernel.state import STRATEGY_BITS, Dynamics, Graph, Tally


@inlined
def games_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    return float(degree_of(graph, agent) + dynamics.self_play)


@inlined
def total_payoff(graph: Graph, agent: int) -> float:
    return float(float(graph.packed[agent] & ~STRATEGY_BITS) * graph.game.quantum)


@inlined
def switch(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """Change an agent's strategy, and patch its own and its neighbours' fitness.

    `states` is as in `count_switch`.
    """
    packed, game = graph.packed, graph.game
    earns, gives, gave = game.earns[new], game.yields[new], game.yields[old]
    own, cooperation_gain = signed(new) + game.earns_alone[new], 0.0
    arc, end = arcs(graph, agent)
    while True:  # every node has a neighbour
        neighbour = graph.neighbours[arc]
        before = packed[neighbour]
        theirs = unsigned(before & STRATEGY_BITS)
        packed[neighbour] = before + gives[theirs] - gave[theirs]
        own += earns[theirs]
        if states:
            cooperation_gain += dynamics.mutual[new, theirs] - dynamics.mutual[old, theirs]
        arc = opaque(arc + ONE)
        if arc == end:
            break
    packed[agent] = own
    count_switch(tally, old, new, cooperation_gain, states)


@compiled
def play_all(graph: Graph, dynamics: Dynamics) -> None:
    for i in range(dynamics.size):
        agent = unsigned(i)
        strategy = strategy_of(graph, agent)
        total, earns = graph.game.earns_alone[strategy], graph.game.earns[strategy]
        for arc in range(*arcs(graph, agent)):
            total += earns[strategy_of(graph, graph.neighbours[arc])]
        graph.packed[agent] += total


@compiled
def total_cooperation(graph: Graph, dynamics: Dynamics, tally: Tally) -> tuple[float, float]:
    """Summed over both ends of every edge; and the number of those."""
    total = 0.0
    for i in range(dynamics.size):
        mutual = dynamics.mutual[strategy_of(graph, unsigned(i))]
        own = 0.0
        for arc in range(*arcs(graph, unsigned(i))):
            own += mutual[strategy_of(graph, graph.neighbours[arc])]
        total += own
    return total / 2, float(graph.offsets[dynamics.size])
