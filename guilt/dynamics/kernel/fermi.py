"""The paper's process on a graph, screened so that most updates cost one predictable branch.

An update can only matter if the two strategies differ and the fitness gap exceeds logit(u)/β. A
table over the leading byte of u brackets that bound. The one draw in 256 that falls between the
brackets goes to `graph.advance`, which takes the same draws, so the screen changes no result.

A mutation goes there too. It is drawn as a meeting with the ghost, an extra node that is unlike
and fitter than every agent.
"""

from guilt.dynamics.kernel import graph as unscreened
from guilt.dynamics.kernel.cells import arcs, switch
from guilt.dynamics.kernel.jit import compiled, hot_loop, inlined, opaque, signed, unsigned
from guilt.dynamics.kernel.rules import fixated, mutates
from guilt.dynamics.kernel.state import Clock, Graph, Law, Tally
from guilt.dynamics.kernel.streams import PAIR, bin_of, scale, split, word

BLOCK = 1024
LARGEST_FITNESS = 2**60  # in a cell's units
LARGEST_GAP = 5 * 2**59  # above any gap between agents, and below any gap to the ghost
GHOST = 2**62 + 255
_LIKE = -(2**63)
_ONE = unsigned(1)


@compiled
def _draw(graph: Graph, law: Law, key: int, time: int, length: int) -> None:
    """Fill the block with the next updates' agents, their arcs to a model, and their bins."""
    hot_loop()
    agents, picks, degree = graph.block_agents, graph.block_arcs, graph.degree
    pair_key = word(key, PAIR)
    for i in range(length):  # arithmetic alone, so that it vectorises
        bits = word(pair_key, time + i)
        agent, fraction = split(bits, law.agents)
        agents[i] = agent
        picks[i] = agent * unsigned(degree) + scale(fraction, degree) if degree else fraction
        graph.block_bins[i] = bin_of(bits)
    if not degree:
        for i in range(length):
            begin, end = arcs(graph, opaque(unsigned(agents[i])))
            picks[i] = begin + scale(picks[i], end - begin)
    if law.mutation > 0:
        for i in range(length):
            picks[i] = len(graph.neighbours) - 1 if mutates(law, key, time + i) else picks[i]


@inlined
def _screen(graph: Graph, law: Law, tally: Tally, first: int, length: int, states: int) -> int:
    """Play the block from `first`. Stop before an update that is in doubt or may be the last."""
    cells, all_but_one = graph.cells, law.agents - 1
    i = unsigned(first)
    while i < unsigned(length):
        agent = unsigned(graph.block_agents[i])
        own, other = cells[agent], cells[graph.neighbours[graph.block_arcs[i]]]
        gap = other - own
        if opaque(gap if gap & 255 else _LIKE) > graph.never[graph.block_bins[i]]:
            old, new = unsigned(own & 255), unsigned(other & 255)
            in_doubt = gap <= graph.always[graph.block_bins[i]]
            if in_doubt or new == 255 or tally.counts[new] == all_but_one:
                break
            switch(graph, law, tally, agent, old, new, states and states - signed(i))
        i += _ONE
    return signed(i)


@compiled
def _screen_before_window(graph: Graph, law: Law, tally: Tally, first: int, length: int) -> int:
    hot_loop()
    return _screen(graph, law, tally, first, length, signed(0))


@compiled
def _screen_in_window(
    graph: Graph, law: Law, tally: Tally, first: int, length: int, states: int
) -> int:
    hot_loop()
    return _screen(graph, law, tally, first, length, states)


@compiled
def advance(
    graph: Graph, law: Law, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `graph.advance`, for the asynchronous Fermi rule."""
    for start in range(time, until, BLOCK):
        length = min(BLOCK, until - start)
        _draw(graph, law, key, start, length)
        i = signed(0)
        while i < length:
            if start < clock.window:
                i = _screen_before_window(graph, law, tally, i, length)
            else:
                i = _screen_in_window(graph, law, tally, i, length, clock.end - start)
            if i < length:
                unscreened.advance(graph, law, clock, tally, key, start + i, start + i + 1)
                i += 1
                if fixated(law, tally):
                    return start + i
    return until
