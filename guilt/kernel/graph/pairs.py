"""A two-player game on a graph: fitness that is patched at every switch."""

from guilt.kernel.graph.agents import (
    ONE,
    arcs,
    degree_of,
    draw_strategies,
    lattice_neighbours,
    strategy_of,
)
from guilt.kernel.instructions import opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import count_switch
from guilt.kernel.state import STRATEGY_BITS, Dynamics, Floats, Graph, Tally


@inlined
def games_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    return float(degree_of(graph, agent) + dynamics.self_play)


@inlined
def total_payoff(graph: Graph, agent: int) -> float:
    return float(float(graph.packed[agent] & ~STRATEGY_BITS) * graph.game.quantum)


@inlined
def _meet_anew(
    graph: Graph, dynamics: Dynamics, neighbour: int, old: int, new: int, states: int
) -> tuple[int, float]:
    """Patch a neighbour's fitness. Return the agent's payoff from it and the cooperation gained."""
    game, before = graph.game, graph.packed[neighbour]
    theirs = unsigned(before & STRATEGY_BITS)
    graph.packed[neighbour] = before + game.yields[new, theirs] - game.yields[old, theirs]
    gain = dynamics.mutual[new, theirs] - dynamics.mutual[old, theirs] if states else 0.0
    return game.earns[new, theirs], gain


@inlined
def switch(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """Change an agent's strategy, and patch its own and its neighbours' fitness.

    `states` is as in `count_switch`.
    """
    own, cooperation_gain = signed(new) + graph.game.earns_alone[new], 0.0
    arc, end = arcs(graph, agent)
    while True:  # every node has a neighbour
        earned, gain = _meet_anew(graph, dynamics, graph.neighbours[arc], old, new, states)
        own, cooperation_gain = own + earned, cooperation_gain + gain
        arc = opaque(arc + ONE)
        if arc == end:
            break
    graph.packed[agent] = own
    count_switch(tally, old, new, cooperation_gain, states)


@inlined
def switch_on_lattice(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """The same, without loading the neighbours' numbers."""
    own, cooperation_gain = signed(new) + graph.game.earns_alone[new], 0.0
    for neighbour in lattice_neighbours(signed(agent), graph.side):
        earned, gain = _meet_anew(graph, dynamics, unsigned(neighbour), old, new, states)
        own, cooperation_gain = own + earned, cooperation_gain + gain
    graph.packed[agent] = own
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
def cooperation_on_edges(graph: Graph, mutual: Floats) -> float:
    """Summed over both ends of every edge."""
    total = 0.0
    for i in range(len(graph.offsets) - 1):
        with_agent = mutual[strategy_of(graph, unsigned(i))]
        own = 0.0
        for arc in range(*arcs(graph, unsigned(i))):
            own += with_agent[strategy_of(graph, graph.neighbours[arc])]
        total += own
    return total / 2


@inlined
def sum_cooperation(graph: Graph, dynamics: Dynamics, tally: Tally) -> float:
    tally.cooperation_time[0] = cooperation_on_edges(graph, dynamics.mutual)
    return float(len(graph.neighbours))


@compiled
def populate(graph: Graph, dynamics: Dynamics, tally: Tally, key: int) -> None:
    draw_strategies(graph, dynamics, tally, key)
    play_all(graph, dynamics)
