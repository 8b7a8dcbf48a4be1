"""Switches and rewiring, with all that must follow them."""

from guilt.kernel.institution import ZEALOUS
from guilt.kernel.jit import compiled, inlined, signed
from guilt.kernel.rules import count_switch
from guilt.kernel.world.earnings import cooperation_with, forget_around, span, weight_at
from guilt.kernel.world.faults import NO_ROOM, require
from guilt.kernel.world.state import (
    ALL,
    COOPERATIVE,
    FREE,
    LEVEL,
    STALE,
    STATES,
    Agents,
    Ties,
    World,
)


@inlined
def set_level(world: World, level: float) -> None:
    """Of cooperation, from the present state of the window on."""
    moves = world.agents.moves
    world.tally.cooperation_time[0] += (level - moves[LEVEL]) * world.agents.status[STATES]
    moves[LEVEL] = level


@inlined
def level_of(agents: Agents) -> float:
    """0 where there is no tie, and so no move. Less than that much is left by rounding."""
    moves = agents.moves
    return (
        float(moves[COOPERATIVE] / moves[ALL])
        if moves[ALL] > 1e-9 * moves[COOPERATIVE] > 0
        else 0.0
    )


@inlined
def _is_watched(agents: Agents) -> bool:
    return bool(agents.status[STATES]) and not agents.has_own_cooperation


@inlined
def adopt(world: World, agent: int, new: int) -> None:
    agents, old = world.agents, world.agents.packed[agent]
    if new == old or world.dynamics.institution.marks[agent] == ZEALOUS:
        return
    if _is_watched(agents):
        agents.moves[COOPERATIVE] -= cooperation_with(world, agent)
    agents.packed[agent] = new
    count_switch(world.tally, old, new, 0.0, agents.status[STATES])
    if agents.is_mixed:
        agents.status[STALE] = 1
    else:
        forget_around(agents, agent)
    if _is_watched(agents):
        agents.moves[COOPERATIVE] += cooperation_with(world, agent)
        set_level(world, level_of(agents))


@compiled
def arc_of(ties: Ties, agent: int, other: int) -> int:
    """Where `other` stands among the agent's neighbours, or −1."""
    for arc in range(*span(ties, agent)):
        if ties.ends[arc] == other:
            return signed(arc)
    return -1


@inlined
def _copy_arc(ties: Ties, source: int, target: int) -> None:
    ties.ends[target] = ties.ends[source]
    if len(ties.weights):
        ties.weights[target] = ties.weights[source]


@compiled
def _add_arc(agents: Agents, agent: int, other: int) -> bool:
    """A node that is full moves to twice the room. Return whether there was any."""
    ties, degree, free = agents.ties, agents.ties.degrees[agent], agents.status[FREE]
    if degree == agents.room[agent]:
        agents.room[agent] = 2 * degree + 2
        if free + agents.room[agent] > len(ties.ends):
            return False
        for k in range(degree):
            _copy_arc(ties, ties.begins[agent] + k, free + k)
        ties.begins[agent], agents.status[FREE] = free, free + agents.room[agent]
    ties.ends[ties.begins[agent] + degree] = other
    if len(ties.weights):
        ties.weights[ties.begins[agent] + degree] = 1.0
    ties.degrees[agent] += 1
    return True


@compiled
def rewire(world: World, i: int, j: int, is_linked: bool) -> None:
    """Make or end the tie between two agents, unless it is so already."""
    agents, ties = world.agents, world.agents.ties
    arc = arc_of(ties, i, j)
    if (arc >= 0) == is_linked:
        return
    change = 1.0 if is_linked else -weight_at(ties, arc)
    for agent, other in ((i, j), (j, i)):
        forget_around(agents, agent)
        if is_linked:
            require(world, _add_arc(agents, agent, other), NO_ROOM, ties.degrees[agent])
        else:
            last = ties.begins[agent] + ties.degrees[agent] - 1
            _copy_arc(ties, last, arc_of(ties, agent, other))
            ties.degrees[agent] -= 1
        agents.moves[COOPERATIVE] += (
            change * agents.cooperation[agents.packed[agent], agents.packed[other]]
        )
        agents.moves[ALL] += change
    if _is_watched(agents):
        set_level(world, level_of(agents))
