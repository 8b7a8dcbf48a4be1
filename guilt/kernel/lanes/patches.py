"""Fermi updates among many strategies: lanes are screened at once, and switch one by one."""

from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.instructions import behind_branch, hot_loop, opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.lanes.lane import add_to_window, strategy_in
from guilt.kernel.lanes.rows import CACHED_ROWS, ROW, fetch_rows
from guilt.kernel.lanes.state import HALF, NEAREST, Lanes, Patches, Rough
from guilt.kernel.lanes.vectors import holds_either, load, lowest_bit, mask_of
from guilt.kernel.state import Dynamics, Integers, Tally

_HALF = unsigned(HALF)


@inlined
def _patch(agents: Rough, table: Integers, at: int, row: int, low_bits: int) -> int:
    """Give one neighbour its gain. The result's upper half is what the agent earns from it."""
    before = agents[at]
    patch: int = table[row + unsigned(before & low_bits)]
    agents[at] = before + patch
    return patch


@inlined
def switch(
    patches: Patches,
    agents: Rough,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    agent: int,
    lane: int,
    new: int,
) -> None:
    """Change an agent's strategy in one lane, and patch its own and its neighbours' fitness."""
    place, table, nearest = lane % ROW, patches.table, lanes.nearest
    low_bits, point = (1 << patches.bits) - 1, unsigned(patches.points[lane])
    old, q = unsigned(agents[agent * ROW + place] & low_bits), unsigned(len(dynamics.start))
    row = ((old * q + new) * unsigned(len(patches.points)) + point) << unsigned(patches.bits)
    arc, end = arcs(lanes.graph, agent)
    total = signed(0)
    for k in range(NEAREST):
        neighbour_row = unsigned(nearest[agent * unsigned(NEAREST) + unsigned(k)])
        total += _patch(agents, table, neighbour_row + place, row, low_bits)
    arc += unsigned(NEAREST)
    while arc < end:
        neighbour_row = unsigned(lanes.graph.neighbours[arc]) * ROW
        total += _patch(agents, table, neighbour_row + place, row, low_bits)
        arc = opaque(arc + ONE)
    own = ((total + (1 << 31)) >> 32) + signed(new)  # the lower halves sum to less than 2³¹
    if dynamics.self_play:
        own += patches.earns[new, new, point]
    agents[agent * ROW + place] = own
    tally.counts[point * q + old] -= 1
    tally.counts[point * q + new] += 1


@inlined
def exact_payoff(
    patches: Patches, agents: Rough, lanes: Lanes, dynamics: Dynamics, agent: int, lane: int
) -> int:
    """Summed over the agent's games, in fixed point."""
    own = strategy_in(patches, agents, agent, lane)
    earns = lanes.earns[unsigned(patches.points[lane]), own]
    total: int = earns[own] * dynamics.self_play
    arc, end = arcs(lanes.graph, agent)
    while arc != end:
        total += earns[strategy_in(patches, agents, unsigned(lanes.graph.neighbours[arc]), lane)]
        arc = opaque(arc + ONE)
    return total


@inlined
def _exceeding(agents: Rough, own: int, other: int, low_bits: int, never: int) -> int:
    gap = load(agents, other) - load(agents, own)
    mask: int = mask_of((gap & low_bits != 0) & (gap > never))
    return mask


@inlined
def _possible(
    agents: Rough, agent: int, model: int, low_bits: int, never: int, is_wide: bool
) -> int:
    """The lanes in which the agent may take the model's strategy; in both halves if `is_wide`."""
    own, other = unsigned(agent) * ROW, unsigned(model) * ROW
    mask = _exceeding(agents, own, other, low_bits, never)
    if is_wide:
        mask |= opaque(_exceeding(agents, own + _HALF, other + _HALF, low_bits, never)) << _HALF
    return mask


@compiled
def screen(
    patches: Patches,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    band: int,
    first: int,
    length: int,
    states: int,
) -> tuple[int, int]:
    """Play the block from `first`, up to a mutation or an update with lanes in doubt.

    Return its position, and those lanes. It calls nothing, so that its arrays stay in registers.
    """
    hot_loop()
    block, agents, never = lanes.graph.block, patches.agents[band], patches.never
    focal, models, bins, size = block.focal, block.models, block.bins, dynamics.size
    low_bits, i = (1 << patches.bits) - 1, unsigned(first)
    is_wide = patches.live[0] > signed(band * ROW) + HALF
    coming = _possible(agents, focal[i], models[i], low_bits, never[bins[i]], is_wide)
    while i < unsigned(length):
        if size > CACHED_ROWS:
            fetch_rows(agents, lanes.nearest, focal, i, unsigned(0))
            if is_wide:
                fetch_rows(agents, lanes.nearest, focal, i, _HALF)
        # The processor cannot guess which lanes switch. Knowing that an update early, it learns of
        # a wrong guess without waiting for memory.
        possible, then = coming, i + ONE
        coming = _possible(agents, focal[then], models[then], low_bits, never[bins[then]], is_wide)
        if possible:
            agent, model, doubtful = unsigned(focal[i]), unsigned(models[i]), unsigned(0)
            if model == unsigned(size):
                break
            while possible:
                place = lowest_bit(possible)
                possible &= possible - ONE
                other = agents[model * ROW + place]
                if other - agents[agent * ROW + place] > patches.always[bins[i]]:
                    lane, new = band * ROW + place, unsigned(other & low_bits)
                    if states:
                        add_to_window(
                            patches, agents, lanes, tally, agent, lane, new, states - signed(i)
                        )
                    switch(patches, agents, lanes, dynamics, tally, agent, lane, new)
                else:
                    doubtful |= ONE << place
            if doubtful:
                return signed(i), doubtful
            if _may_touch(lanes, agent, unsigned(focal[then]), unsigned(models[then])):
                changed = _possible(
                    agents, focal[then], models[then], low_bits, never[bins[then]], is_wide
                )
                if opaque(changed) != coming:
                    coming = behind_branch(changed)
        i = then
    return signed(i), unsigned(0)


@inlined
def _may_touch(lanes: Lanes, switched: int, agent: int, model: int) -> bool:
    """Whether the agent that has `switched` may have changed one of the next update's two."""
    if lanes.graph.degree != NEAREST:
        return True
    # If one of them is that agent itself, the other is a neighbour, or the update is a mutation.
    return bool(holds_either(lanes.nearest, switched * unsigned(NEAREST), agent * ROW, model * ROW))
