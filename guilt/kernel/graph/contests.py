"""Death-birth and best on a graph, screened so that most updates cost at most one short pass.

Under both rules the neighbours compete, and the highest score wins. Under best the score is the
fitness f. Under death-birth it is f + G/β with independent Gumbel noise G, whose maximum falls on
each neighbour in proportion to exp(βf). A table over one random byte brackets each G, and
logarithms decide the few contests that the brackets leave open.
"""

import math

from guilt.kernel.graph import pairs
from guilt.kernel.graph.agents import ONE, arcs, strategy_of
from guilt.kernel.graph.draws import block_length, draw_block
from guilt.kernel.graph.fitness import fitness_of
from guilt.kernel.graph.updates import by_weight
from guilt.kernel.instructions import hot_loop, opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import another, fixated
from guilt.kernel.state import BEST, STRATEGY_BITS, Clock, Dynamics, Graph, Tally
from guilt.kernel.streams import ACCEPT, BINS, CHOOSE, bin_of, uniform, word

_LOWEST = -(2**63) + 1
_UNROLLED = 4  # neighbours that are looked at without a loop, whose length is hard to predict


@inlined
def _leading_byte(bits: int, place: int) -> int:
    """Of the uniform draw for the neighbour in this `place`. Eight share a word."""
    if place >= unsigned(8):
        bits = word(bits, place >> unsigned(3))
    return bin_of(bits >> (unsigned(8) * (place & unsigned(7))))


@inlined
def _scores(graph: Graph, arc: int, leading: int) -> tuple[int, int, int]:
    """A neighbour's strategy, and the least and the most that it scores."""
    packed = graph.packed[graph.neighbours[arc]]
    return (
        unsigned(packed & STRATEGY_BITS),
        packed + graph.never[leading],
        packed + graph.always[leading],
    )


@inlined
def _may_switch(graph: Graph, dynamics: Dynamics, agent: int, bits: int) -> bool:
    """Whether a neighbour of another strategy can outscore all those of the agent's own."""
    own, (begin, end) = strategy_of(graph, agent), arcs(graph, agent)
    alike = graph.packed[agent] if dynamics.rule == BEST else _LOWEST  # it must beat the agent too
    unlike = _LOWEST
    for i in range(_UNROLLED):
        place = min(unsigned(i), end - begin - ONE)
        leading = bin_of(bits >> (unsigned(8) * place))
        strategy, least, most = _scores(graph, begin + place, leading)
        alike = max(alike, opaque(least if strategy == own else _LOWEST))
        unlike = max(unlike, opaque(_LOWEST if strategy == own else most))
    arc = begin + unsigned(_UNROLLED)
    while arc < end:
        strategy, least, most = _scores(graph, arc, _leading_byte(bits, arc - begin))
        alike = max(alike, opaque(least if strategy == own else _LOWEST))
        unlike = max(unlike, opaque(_LOWEST if strategy == own else most))
        arc = opaque(arc + ONE)
    return unlike > alike


@inlined
def _clear_winner(graph: Graph, agent: int, bits: int) -> tuple[int, bool]:
    """The strategy of the neighbour whose least score is highest, and whether it surely wins."""
    begin, end = arcs(graph, agent)
    top, rival, arc = _LOWEST, _LOWEST, begin
    while arc != end:  # the tables hold multiples of 256, so a score keeps its strategy's byte
        top = max(top, _scores(graph, arc, _leading_byte(bits, arc - begin))[1])
        arc = opaque(arc + ONE)
    winner, arc = unsigned(top & STRATEGY_BITS), begin
    while arc != end:
        strategy, _, most = _scores(graph, arc, _leading_byte(bits, arc - begin))
        rival = max(rival, opaque(_LOWEST if strategy == winner else most))
        arc = opaque(arc + ONE)
    return winner, rival < top


@inlined
def _exact_winner(graph: Graph, dynamics: Dynamics, agent: int, bits: int) -> int:
    begin, end = arcs(graph, agent)
    fittest = -math.inf
    for arc in range(begin, end):
        fittest = max(fittest, fitness_of(graph, dynamics, unsigned(graph.neighbours[arc])))
    top, winner = -math.inf, unsigned(graph.neighbours[begin])
    for arc in range(begin, end):
        neighbour, place = unsigned(graph.neighbours[arc]), arc - begin
        draw = (float(_leading_byte(bits, place)) + uniform(~bits, ACCEPT, place)) / BINS
        lead = dynamics.beta * (fitness_of(graph, dynamics, neighbour) - fittest)
        score = lead - math.log(-math.log(draw))
        if score > top:
            top, winner = score, neighbour
    return strategy_of(graph, winner)


@inlined
def _contest(graph: Graph, dynamics: Dynamics, agent: int, bits: int, key: int, time: int) -> int:
    """The strategy that the agent takes."""
    if dynamics.rule == BEST:
        return by_weight(graph, dynamics, agent, key, time)
    winner, is_sure = _clear_winner(graph, agent, bits)
    return winner if is_sure else _exact_winner(graph, dynamics, agent, bits)


@inlined
def _count_unlike(graph: Graph, agent: int, old: int, new: int) -> None:
    """After a switch."""
    total, (arc, end) = 0, arcs(graph, agent)
    while arc != end:
        neighbour = unsigned(graph.neighbours[arc])
        theirs = strategy_of(graph, neighbour)
        graph.unlike[neighbour] += signed(theirs == old) - signed(theirs == new)
        total += theirs != new
        arc = opaque(arc + ONE)
    graph.unlike[agent] = total


@compiled
def populate(graph: Graph, dynamics: Dynamics, tally: Tally, key: int) -> None:
    pairs.populate(graph, dynamics, tally, key)
    for i in range(dynamics.size):
        agent, total = unsigned(i), 0
        for arc in range(*arcs(graph, agent)):
            total += strategy_of(graph, graph.neighbours[arc]) != strategy_of(graph, agent)
        graph.unlike[agent] = total


@compiled
def _play_block(
    graph: Graph, dynamics: Dynamics, tally: Tally, key: int, time: int, length: int, states: int
) -> int:
    """As in `updates`. `states` is that of position 0."""
    hot_loop()
    stream = word(key, CHOOSE)
    for i in range(length):
        agent = unsigned(graph.block.focal[i])
        if not graph.unlike[agent] and graph.block.models[i] != dynamics.size:
            continue
        bits = word(stream, time + i)
        if graph.block.models[i] == dynamics.size:
            new = unsigned(
                another(signed(strategy_of(graph, agent)), len(dynamics.start), key, time + i)
            )
        elif _may_switch(graph, dynamics, agent, bits):
            new = _contest(graph, dynamics, agent, bits, key, time + i)
        else:
            continue
        old = strategy_of(graph, agent)
        if new != old:
            pairs.switch(graph, dynamics, tally, agent, old, new, states - i if states else 0)
            _count_unlike(graph, agent, old, new)
            if tally.counts[new] == dynamics.size and dynamics.absorbs:
                return i + 1
    return length


@compiled
def advance(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `updates.advance`, for the asynchronous schedule."""
    while time < until and not fixated(graph, dynamics, tally):
        length = block_length(time, until)
        states = clock.end - time if time >= clock.window else 0
        draw_block(graph, dynamics, key, time, length)
        time += _play_block(graph, dynamics, tally, key, time, length, states)
    return time
