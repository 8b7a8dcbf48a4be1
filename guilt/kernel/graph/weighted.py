"""A two-player game on a graph with weights or directions.

What one arc adds to a fitness is rounded to fixed point by itself, always in the same way. So the
sums can be patched for ever without drifting.
"""

from guilt.kernel.graph.agents import ONE, strategy_of
from guilt.kernel.instructions import hot_loop, opaque
from guilt.kernel.jit import compiled, entry_point, inlined, signed, unsigned
from guilt.kernel.rules import count_switch
from guilt.kernel.state import STRATEGY_BITS, Arcs, Dynamics, Floats, Graph, Indices, Tally
from guilt.kernel.streams import times

_WHOLE = 2.0**32


@inlined
def span(arcs: Arcs, node: int) -> tuple[int, int]:
    return unsigned(arcs.offsets[node]), unsigned(arcs.offsets[node + ONE])


@inlined
def draw(arcs: Arcs, node: int, fraction: int) -> int:
    """The other end of one of a node's arcs, by weight; or the node itself, if it has none.

    This is Walker's alias method: a 32-bit `fraction` picks an arc, and what is left of it chooses
    between that arc and its alias.
    """
    begin, end = span(arcs, node)
    if begin == end:
        return node
    product = times(fraction, end - begin)
    arc = begin + (product >> unsigned(32))
    own, alias = unsigned(arcs.ends[arc]), unsigned(arcs.aliases[arc])
    return own if product & unsigned(0xFFFFFFFF) < arcs.cutoffs[arc] else alias


def _fill_aliases(arcs: Arcs, shares: Floats, waiting: Indices) -> None:
    """`shares` are the weights over their node's mean. It and `waiting` (A,) are used up."""
    for node in range(len(arcs.offsets) - 1):
        begin, end = signed(arcs.offsets[node]), signed(arcs.offsets[node + 1])
        light, heavy = begin, end  # the light arcs wait below `light`, and the rest from `heavy` on
        for arc in range(begin, end):
            arcs.aliases[arc] = arcs.ends[arc]
            if shares[arc] < 1:
                waiting[light] = arc
                light += 1
            else:
                heavy -= 1
                waiting[heavy] = arc
        while light > begin and heavy < end:
            light -= 1
            short, donor = waiting[light], waiting[heavy]
            arcs.cutoffs[short], arcs.aliases[short] = shares[short] * _WHOLE, arcs.ends[donor]
            shares[donor] = shares[donor] - 1 + shares[short]
            if shares[donor] < 1:
                waiting[light] = donor
                light, heavy = light + 1, heavy + 1


fill_aliases = entry_point(_fill_aliases, "aliases")


@compiled
def find_models(graph: Graph, length: int) -> None:
    """Turn the block's fractions into neighbours."""
    hot_loop()
    block = graph.block
    for i in range(length):
        agent = opaque(unsigned(block.focal[i]))
        block.models[i] = draw(graph.game.incoming, agent, block.models[i])


@inlined
def games_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    return float(graph.game.games[agent])


@inlined
def payoff_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    return float(float(graph.packed[agent] & ~STRATEGY_BITS) * graph.game.quantum)


@inlined
def _earned(graph: Graph, agent: int, weight: float, own: int, theirs: int) -> int:
    return signed(weight * graph.game.scales[agent] * graph.game.earns[own, theirs]) << 8


@inlined
def _play(graph: Graph, dynamics: Dynamics, agent: int, own: int) -> None:
    """Give an agent the strategy `own`, and its fitness with that."""
    incoming = graph.game.incoming
    total = signed(own) + _earned(graph, agent, float(dynamics.self_play), own, own)
    arc, end = span(incoming, agent)
    while arc != end:
        theirs = strategy_of(graph, incoming.ends[arc])
        total += _earned(graph, agent, incoming.weights[arc], own, theirs)
        arc = opaque(arc + ONE)
    graph.packed[agent] = total


@compiled
def _cooperation_at(graph: Graph, agent: int, own: int) -> tuple[float, float]:
    """With the strategy `own`: on an agent's incoming arcs, and on its outgoing ones."""
    game, given, received = graph.game, 0.0, 0.0
    for arc in range(*span(game.incoming, agent)):
        theirs = strategy_of(graph, game.incoming.ends[arc])
        given += game.incoming.weights[arc] * game.cooperation[own, theirs]
    for arc in range(*span(game.outgoing, agent)):
        theirs = strategy_of(graph, game.outgoing.ends[arc])
        received += game.outgoing.weights[arc] * game.cooperation[theirs, own]
    return given, received


@inlined
def switch(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    """Change an agent's strategy, and patch the fitness of all who play against it."""
    _play(graph, dynamics, agent, new)
    outgoing = graph.game.outgoing
    arc, end = span(outgoing, agent)
    while arc != end:
        other, weight = unsigned(outgoing.ends[arc]), outgoing.weights[arc]
        theirs = strategy_of(graph, other)
        gain = _earned(graph, other, weight, theirs, new) - _earned(
            graph, other, weight, theirs, old
        )
        graph.packed[other] += gain
        arc = opaque(arc + ONE)
    cooperation_gain = 0.0
    if states:
        after, before = _cooperation_at(graph, agent, new), _cooperation_at(graph, agent, old)
        cooperation_gain = after[0] + after[1] - before[0] - before[1]
    count_switch(tally, old, new, cooperation_gain, states)


@compiled
def play_all(graph: Graph, dynamics: Dynamics) -> None:
    for agent in range(dynamics.size):
        _play(graph, dynamics, unsigned(agent), strategy_of(graph, unsigned(agent)))


@compiled
def sum_cooperation(graph: Graph, dynamics: Dynamics, tally: Tally) -> float:
    """Over all arcs, by weight. Return the sum of the weights."""
    total, weights = 0.0, 0.0
    for agent in range(dynamics.size):
        total += _cooperation_at(graph, unsigned(agent), strategy_of(graph, unsigned(agent)))[0]
    for weight in graph.game.incoming.weights:
        weights += weight
    tally.cooperation_time[0] = total
    return weights
