"""Fermi updates in all lanes at once."""

from guilt.kernel.graph import zealots
from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.graph.draws import after_stillness, block_length, draw_block
from guilt.kernel.graph.pairs import games_of
from guilt.kernel.instructions import behind_branch, hot_loop, opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.lanes.state import NEAREST, WIDTH, Lanes
from guilt.kernel.lanes.vectors import exceeding, holds_either, lowest_bit
from guilt.kernel.rules import another, fermi_accepts
from guilt.kernel.state import Clock, Dynamics, Tally


@inlined
def strategy_in(lanes: Lanes, agent: int, lane: int) -> int:
    return unsigned(lanes.rough[agent * unsigned(lanes.stride) + lane] & ((1 << lanes.bits) - 1))


@inlined
def _patch(lanes: Lanes, at: int, row: int, low_bits: int) -> int:
    """Give one neighbour its gain. The result's upper half is what the agent earns from it."""
    before = lanes.rough[at]
    patch: int = lanes.patches[row + unsigned(before & low_bits)]
    lanes.rough[at] = before + patch
    return patch


@inlined
def _switch(
    lanes: Lanes, dynamics: Dynamics, tally: Tally, agent: int, lane: int, new: int, states: int
) -> None:
    """Change an agent's strategy in one lane, and patch its own and its neighbours' fitness.

    The switch shows in the window's last `states` states, which is 0 before the window.
    """
    graph, stride, bits = lanes.graph, unsigned(lanes.stride), unsigned(lanes.bits)
    low_bits, point = (1 << lanes.bits) - 1, unsigned(lanes.points[lane])
    old = strategy_in(lanes, agent, lane)
    q = unsigned(len(dynamics.start))
    row = ((old * q + new) * unsigned(len(lanes.points)) + point) << bits
    begin, end = arcs(graph, agent)
    total = signed(0)
    for i in range(NEAREST):
        neighbour_row = unsigned(lanes.nearest[agent * unsigned(NEAREST) + unsigned(i)])
        total += _patch(lanes, neighbour_row + lane, row, low_bits)
    arc = begin + unsigned(NEAREST)
    while arc < end:
        total += _patch(lanes, unsigned(graph.neighbours[arc]) * stride + lane, row, low_bits)
        arc = opaque(arc + ONE)
    own = ((total + (1 << 31)) >> 32) + signed(new)  # the lower halves sum to less than 2³¹
    if dynamics.self_play:
        own += lanes.rough_alone[new, point]
    lanes.rough[agent * stride + lane] = own
    first = point * q
    tally.counts[first + old] -= 1
    tally.counts[first + new] += 1
    if states:
        gain, arc = 0.0, begin
        while arc != end:
            theirs = strategy_in(lanes, unsigned(graph.neighbours[arc]), lane)
            gain += lanes.mutual[point, new, theirs] - lanes.mutual[point, old, theirs]
            arc = opaque(arc + ONE)
        tally.strategy_time[first + old] -= states
        tally.strategy_time[first + new] += states
        tally.cooperation_time[point] += gain * states


@inlined
def _possible(lanes: Lanes, i: int, width: int) -> int:
    """The lanes in which the block's update `i` may switch its agent."""
    block, stride = lanes.graph.block, unsigned(lanes.stride)
    own, other = unsigned(block.focal[i]) * stride, unsigned(block.models[i]) * stride
    low_bits, bound = (1 << lanes.bits) - 1, lanes.never[block.bins[i]]
    mask: int = exceeding(lanes.rough, own, other, low_bits, bound)
    lane = unsigned(WIDTH)
    while lane < unsigned(width):
        mask |= exceeding(lanes.rough, own + lane, other + lane, low_bits, bound) << lane
        lane = opaque(lane + unsigned(WIDTH))
    return mask


@inlined
def _may_touch(lanes: Lanes, agent: int, i: int) -> bool:
    """Whether a switch of `agent` may have changed one of the two agents of update `i`."""
    if lanes.graph.degree != NEAREST:
        return True
    block, stride = lanes.graph.block, unsigned(lanes.stride)
    own, other = unsigned(block.focal[i]) * stride, unsigned(block.models[i]) * stride
    # If one of them is the agent itself, the other is a neighbour, or the update is a mutation.
    return bool(holds_either(lanes.nearest, agent * unsigned(NEAREST), own, other))


@inlined
def _screen(
    lanes: Lanes, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int, width: int
) -> tuple[int, int]:
    """Play the block from `first`, up to an update with lanes that need more than the table.

    Return its position, and those lanes. It calls nothing, so that its arrays stay in registers.
    `states` is that of position 0, and `width` covers the live lanes.
    """
    block, stride, i = lanes.graph.block, unsigned(lanes.stride), unsigned(first)
    coming = _possible(lanes, i, width)
    while i < unsigned(length):
        # The processor cannot guess which lanes switch. Knowing that an update early, it learns of
        # a wrong guess without waiting for memory.
        possible, coming = coming, _possible(lanes, i + ONE, width)
        if possible:
            agent, model = unsigned(block.focal[i]), unsigned(block.models[i])
            if model == unsigned(dynamics.size):  # a mutation
                return signed(i), ~unsigned(0) >> unsigned(64 - lanes.live[0])
            doubtful, states_left = unsigned(0), states - signed(i) if states else 0
            while possible:
                lane = lowest_bit(possible)
                possible &= possible - ONE
                gap = lanes.rough[model * stride + lane] - lanes.rough[agent * stride + lane]
                if gap > lanes.always[block.bins[i]]:
                    new = strategy_in(lanes, model, lane)
                    _switch(lanes, dynamics, tally, agent, lane, new, states_left)
                else:
                    doubtful |= ONE << lane
            if doubtful:
                return signed(i), doubtful
            if _may_touch(lanes, agent, i + ONE):
                changed = _possible(lanes, i + ONE, width)
                if opaque(changed) != coming:
                    coming = behind_branch(changed)
        i += ONE
    return length, unsigned(0)


@compiled
def _screen_one_vector(
    lanes: Lanes, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int
) -> tuple[int, int]:
    hot_loop()
    return _screen(lanes, dynamics, tally, first, length, signed(0), signed(WIDTH))


@compiled
def _screen_vectors(
    lanes: Lanes, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int
) -> tuple[int, int]:
    hot_loop()
    return _screen(lanes, dynamics, tally, first, length, signed(0), lanes.live[0])


@compiled
def _screen_in_window(
    lanes: Lanes, dynamics: Dynamics, tally: Tally, first: int, length: int, states: int
) -> tuple[int, int]:
    hot_loop()
    return _screen(lanes, dynamics, tally, first, length, states, lanes.live[0])


@inlined
def _exact_fitness(lanes: Lanes, dynamics: Dynamics, agent: int, lane: int) -> float:
    point, own = lanes.points[lane], strategy_in(lanes, agent, lane)
    total = lanes.earns_alone[point, own]
    arc, end = arcs(lanes.graph, agent)
    while arc != end:
        theirs = strategy_in(lanes, unsigned(lanes.graph.neighbours[arc]), lane)
        total += lanes.earns[point, own, theirs]
        arc = opaque(arc + ONE)
    fitness: float = float(total) * lanes.quanta[point]
    return fitness / games_of(lanes.graph, dynamics, agent) if dynamics.mean else fitness


@inlined
def _decide(
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    i: int,
    lane: int,
    key: int,
    time: int,
    states: int,
) -> None:
    """Play the update at which the screen stopped, in one lane."""
    block = lanes.graph.block
    agent, model = unsigned(block.focal[i]), unsigned(block.models[i])
    if model == unsigned(dynamics.size):
        new = unsigned(
            another(signed(strategy_in(lanes, agent, lane)), len(dynamics.start), key, time)
        )
    else:
        advantage = _exact_fitness(lanes, dynamics, model, lane)
        advantage -= _exact_fitness(lanes, dynamics, agent, lane)
        if not fermi_accepts(lanes.betas[lanes.points[lane]], advantage, block.bins[i], key, time):
            return
        new = strategy_in(lanes, model, lane)
    _switch(lanes, dynamics, tally, agent, lane, new, states)


@compiled
def _retire_fixated(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> None:
    """Nothing switches in such a lane any more, so it only saves vectors to move it out."""
    q = len(dynamics.start)
    for lane in range(lanes.live[0] - 1, -1, -1):
        point = lanes.points[lane]
        strategy = signed(strategy_in(lanes, unsigned(0), unsigned(lane)))
        if tally.counts[point * q + strategy] == dynamics.size:
            lanes.live[0] -= 1
            last = lanes.live[0]
            lanes.points[lane], lanes.points[last] = lanes.points[last], point
            for at in range(0, dynamics.size * lanes.stride, lanes.stride):
                retired = lanes.rough[at + lane]
                lanes.rough[at + lane] = lanes.rough[at + last]
                lanes.rough[at + last] = retired


@compiled
def advance(
    lanes: Lanes, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `graph.updates.advance`, but it notices fixation only at `until`."""
    time = after_stillness(dynamics, tally, key, time, until)
    while time < until:
        length = block_length(time, until)
        states = clock.end - time if time >= clock.window else 0
        draw_block(lanes.graph, dynamics, key, time, length)
        zealots.spare(dynamics.institution, lanes.graph.block, length)
        i = signed(0)
        while i < length:
            if states:
                i, open_lanes = _screen_in_window(lanes, dynamics, tally, i, length, states)
            elif lanes.live[0] <= WIDTH:
                i, open_lanes = _screen_one_vector(lanes, dynamics, tally, i, length, states)
            else:
                i, open_lanes = _screen_vectors(lanes, dynamics, tally, i, length, states)
            while open_lanes:
                states_left = states - i if states else 0
                _decide(
                    lanes, dynamics, tally, i, lowest_bit(open_lanes), key, time + i, states_left
                )
                open_lanes &= open_lanes - ONE
            i += 1
        time = after_stillness(dynamics, tally, key, time + length, until)
    if dynamics.absorbs:
        _retire_fixated(lanes, dynamics, tally)
    return until


@inlined
def all_fixated(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> bool:
    return not lanes.live[0]
