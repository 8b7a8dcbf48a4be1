"""One lane of `Patches` or of `Slots`, read agent by agent. `agents` are those of its band."""

from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.instructions import opaque
from guilt.kernel.jit import by_type, inlined, signed, unsigned
from guilt.kernel.lanes.rows import ROW
from guilt.kernel.lanes.state import (
    FIELD,
    FLAG,
    SLOTS,
    Agents,
    Kind,
    Lanes,
    Patches,
    Rough,
    Shorts,
    Slots,
)
from guilt.kernel.state import Tally


@inlined
def _strategy_in_patches(patches: Patches, agents: Rough, agent: int, lane: int) -> int:
    number = agents[agent * ROW + lane % ROW]
    return unsigned(number & ((1 << patches.bits) - 1))


@inlined
def _strategy_in_slots(slots: Slots, agents: Shorts, agent: int, lane: int) -> int:
    cell = signed(agents[agent * ROW + lane % ROW])
    slot = ((cell >> FLAG) & 1) | ((cell >> (FIELD + FLAG)) & 2)  # the shift copies the sign
    return unsigned(slots.strategies[lane * unsigned(SLOTS) + unsigned(slot)])


strategy_in = by_type({Patches: _strategy_in_patches, Slots: _strategy_in_slots})


@inlined
def add_to_window(
    kind: Kind,
    agents: Agents,
    lanes: Lanes,
    tally: Tally,
    agent: int,
    lane: int,
    new: int,
    states: int,
) -> None:
    """For a switch that is about to happen, and will show in the window's last `states` states."""
    point, old = unsigned(kind.points[lane]), strategy_in(kind, agents, agent, lane)
    with_new, with_old = lanes.mutual[point, new], lanes.mutual[point, old]
    gain, neighbours = 0.0, lanes.graph.neighbours
    arc, end = arcs(lanes.graph, agent)
    while arc != end:
        theirs = strategy_in(kind, agents, unsigned(neighbours[arc]), lane)
        gain += with_new[theirs] - with_old[theirs]
        arc = opaque(arc + ONE)
    first = point * unsigned(len(with_new))
    tally.strategy_time[first + old] -= states
    tally.strategy_time[first + new] += states
    tally.cooperation_time[point] += gain * states
