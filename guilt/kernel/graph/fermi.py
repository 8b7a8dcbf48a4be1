"""The paper's process on a graph, screened so that most updates cost one predictable branch.

An update can only matter if the two strategies differ and the fitness gap exceeds logit(u)/β. A
table over the leading byte of u brackets that bound, and `exp` settles the one draw in 256 that
falls between the brackets. The draws are those of `updates.advance`, so the results are too.

A mutation is drawn as a meeting with the sentinel, an extra node that is unlike and fitter than
every agent.
"""

from guilt.kernel.graph import zealots
from guilt.kernel.graph.agents import ONE, strategy_of
from guilt.kernel.graph.draws import AHEAD, after_stillness, block_length, draw_block
from guilt.kernel.graph.fitness import fitness_of
from guilt.kernel.graph.pairs import switch, switch_on_lattice
from guilt.kernel.instructions import hot_loop, opaque, prefetch
from guilt.kernel.jit import by_type, compiled, inlined, signed, unsigned
from guilt.kernel.rules import another, fermi_accepts, fixated
from guilt.kernel.state import STRATEGY_BITS, Clock, Dynamics, Graph, LargeFermiGraph, Tally

LARGEST_FITNESS = 2**60  # in fixed point
LARGEST_GAP = 5 * 2**59  # above any gap between agents, and below any gap to the sentinel
_NO_STRATEGY = 255  # the sentinel's
SENTINEL = 2**62 + _NO_STRATEGY


@inlined
def _fetch_nothing(graph: Graph, i: int) -> None:
    pass


@inlined
def _fetch_agents(graph: Graph, i: int) -> None:
    """The draws are known ahead, so memory can be fetched while earlier updates are played."""
    agent = unsigned(graph.block.focal[i])
    prefetch(graph.packed, agent)
    if graph.side:
        prefetch(graph.packed, agent - unsigned(graph.side))
        prefetch(graph.packed, agent + unsigned(graph.side))
    else:
        prefetch(graph.packed, unsigned(graph.block.models[i]))
        prefetch(graph.neighbours, unsigned(graph.offsets[agent]))


@inlined
def _switch_in_large(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, old: int, new: int, states: int
) -> None:
    if graph.side:
        switch_on_lattice(graph, dynamics, tally, agent, old, new, states)
    else:
        switch(graph, dynamics, tally, agent, old, new, states)


_fetch = by_type({Graph: _fetch_nothing, LargeFermiGraph: _fetch_agents})
_switch = by_type({Graph: switch, LargeFermiGraph: _switch_in_large})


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
        _fetch(graph, i + unsigned(AHEAD))
        agent = unsigned(block.focal[i])
        own, other = packed[agent], packed[block.models[i]]
        gap = other - own
        # Both signs are negative if the gap is large enough and the strategies differ.
        if (graph.never[block.bins[i]] - gap) & opaque(-(gap & STRATEGY_BITS)) < 0:
            old, new = unsigned(own & STRATEGY_BITS), unsigned(other & STRATEGY_BITS)
            in_doubt = gap <= graph.always[block.bins[i]]
            if in_doubt or new == _NO_STRATEGY or tally.counts[new] == all_but_one:
                break
            states_left = states - signed(i) if states else 0
            _switch(graph, dynamics, tally, agent, old, new, states_left)
        i += ONE
    return signed(i)


@compiled
def _screen_before_window(
    graph: Graph, dynamics: Dynamics, tally: Tally, first: int, length: int
) -> int:
    hot_loop()
    # The constant drops the measuring.
    return _screen(graph, dynamics, tally, first, length, signed(0))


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
    agent, model = unsigned(graph.block.focal[i]), unsigned(graph.block.models[i])
    old, new = strategy_of(graph, agent), strategy_of(graph, model)
    if new == _NO_STRATEGY:
        new = unsigned(another(signed(old), len(dynamics.start), key, time))
    else:
        advantage = fitness_of(graph, dynamics, model) - fitness_of(graph, dynamics, agent)
        if not fermi_accepts(dynamics.beta, advantage, graph.block.bins[i], key, time):
            return
    switch(graph, dynamics, tally, agent, old, new, states)


@compiled
def advance(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `updates.advance`, for the asynchronous Fermi rule."""
    time = after_stillness(dynamics, tally, key, time, until)
    while time < until:
        length = block_length(time, until)
        states = clock.end - time if time >= clock.window else 0
        draw_block(graph, dynamics, key, time, length)
        zealots.spare(dynamics.institution, graph.block, length)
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
                if fixated(graph, dynamics, tally):
                    return time + i
        time = after_stillness(dynamics, tally, key, time + length, until)
    return time
