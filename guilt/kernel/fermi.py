"""The paper's process on a graph, screened so that most updates cost one predictable branch.

An update can only matter if the two strategies differ and the fitness gap exceeds logit(u)/β. A
table over the leading byte of u brackets that bound, and `exp` settles the one draw in 256 that
falls between the brackets. The draws are those of `graph.advance`, so the results are too.

A mutation is drawn as a meeting with the sentinel, an extra node that is unlike and fitter than
every agent.
"""

from guilt.kernel.agents import fitness_of, strategy_of, switch
from guilt.kernel.jit import (
    compiled,
    hot_loop,
    inlined,
    opaque,
    signed,
    unsigned,
)
from guilt.kernel.rules import fixated, imitates, mutant, mutates
from guilt.kernel.state import STRATEGY_BITS, Block, Clock, Dynamics, Graph, Indices, Tally
from guilt.kernel.streams import PAIR, STRIDE, bin_of, mix, scale, split, times, word

BLOCK = 1024
LARGEST_FITNESS = 2**60  # in fixed point
LARGEST_GAP = 5 * 2**59  # above any gap between agents, and below any gap to the sentinel
_NO_STRATEGY = 255  # the sentinel's
SENTINEL = 2**62 + _NO_STRATEGY
_ONE = unsigned(1)


@compiled
def _draw(
    block: Block, offsets: Indices, degree: int, mutation: float, key: int, time: int, length: int
) -> None:
    """Draw the next updates. They do not depend on the state, so this vectorises."""
    hot_loop()
    size = len(offsets) - 1
    counter = word(key, PAIR) + unsigned(time) * STRIDE
    for i in range(length):
        bits = mix(counter)
        counter += STRIDE
        agent, fraction = split(bits, size)
        block.focal[i] = agent
        block.arcs[i] = times(agent, degree) + scale(fraction, degree) if degree else fraction
        block.bins[i] = bin_of(bits)
    if not degree:
        for i in range(length):
            agent = opaque(unsigned(block.focal[i]))
            begin = unsigned(offsets[agent])
            block.arcs[i] = begin + scale(block.arcs[i], unsigned(offsets[agent + _ONE]) - begin)
    if mutation > 0:
        to_sentinel = offsets[size]
        for i in range(length):
            block.arcs[i] = to_sentinel if mutates(mutation, key, time + i) else block.arcs[i]


@inlined
def _screen(
    graph: Graph, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int
) -> int:
    """Play the block from `first`, but stop before an update that needs more than the table.

    It calls nothing, so that its arrays stay in registers. `states` is that of position 0.
    """
    packed, block, all_but_one = graph.packed, graph.block, dynamics.size - 1
    i = unsigned(first)
    while i < unsigned(length):
        agent = unsigned(block.focal[i])
        own, other = packed[agent], packed[graph.neighbours[block.arcs[i]]]
        gap = other - own
        # Both signs are negative if the gap is large enough and the strategies differ.
        if (graph.never[block.bins[i]] - gap) & opaque(-(gap & STRATEGY_BITS)) < 0:
            old, new = unsigned(own & STRATEGY_BITS), unsigned(other & STRATEGY_BITS)
            in_doubt = gap <= graph.always[block.bins[i]]
            if in_doubt or new == _NO_STRATEGY or tally.counts[new] == all_but_one:
                break
            states_left = states - signed(i) if states else 0
            switch(graph, dynamics, tally, agent, old, new, states_left)
        i += _ONE
    return signed(i)


@compiled
def _screen_before_window(
    graph: Graph, dynamics: Dynamics, tally: Tally, first: int, length: int
) -> int:
    hot_loop()
    return _screen(
        graph, dynamics, tally, first, length, signed(0)
    )  # the constant drops the measuring


@compiled
def _screen_in_window(
    graph: Graph, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int
) -> int:
    hot_loop()
    return _screen(graph, dynamics, tally, first, length, states)


@inlined
def _decide(
    graph: Graph, dynamics: Dynamics, tally: Tally, key: int, time: int, i: int, states: int
) -> None:
    """Play the update at which the screen stopped."""
    agent, model = unsigned(graph.block.focal[i]), unsigned(graph.neighbours[graph.block.arcs[i]])
    old, new = strategy_of(graph, agent), strategy_of(graph, model)
    if new == _NO_STRATEGY:
        new = unsigned(mutant(dynamics, signed(old), key, time))
    else:
        advantage = fitness_of(graph, dynamics, model) - fitness_of(graph, dynamics, agent)
        if not imitates(dynamics, advantage, 1.0, graph.block.bins[i], key, time):
            return
    switch(graph, dynamics, tally, agent, old, new, states)


@inlined
def advance(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `graph.advance`, for the asynchronous Fermi rule."""
    while time < until:
        length = min(BLOCK, until - time)
        states = clock.end - time if time >= clock.window else 0
        _draw(graph.block, graph.offsets, graph.degree, dynamics.mutation, key, time, length)
        i = signed(0)
        while i < length:
            if states:
                i = _screen_in_window(graph, dynamics, tally, i, length, states)
            else:
                i = _screen_before_window(graph, dynamics, tally, i, length)
            if i < length:
                states_left = states - i if states else 0
                _decide(graph, dynamics, tally, key, time + i, i, states_left)
                i += 1
                if fixated(dynamics, tally):
                    return time + i
        time += length
    return time
