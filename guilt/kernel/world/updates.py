"""A replicate of a behaviour: its start, its updates, and what is measured of it."""

import math
from typing import Any

from guilt.kernel.graph import agents as graph_agents
from guilt.kernel.institution import add_measures
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.mixed.agents import add_expected_group
from guilt.kernel.rules import fixated
from guilt.kernel.state import (
    BONUS,
    COUNTS,
    GROUP_SIZE,
    PAYOFF,
    Bytes,
    Clock,
    Dynamics,
    Floats,
    Tally,
)
from guilt.kernel.streams import CHOOSE, PAIR, split, word
from guilt.kernel.world.changes import adopt, level_of, set_level
from guilt.kernel.world.earnings import (
    bonus_of,
    cooperation_with,
    count_around,
    payoff_of,
    span,
    weight_at,
)
from guilt.kernel.world.faults import NO_SHARE, require
from guilt.kernel.world.receivers import with_methods
from guilt.kernel.world.state import (
    AGENT,
    ALL,
    COOPERATION,
    COOPERATIVE,
    DEFERS,
    FREE,
    GENERATION,
    HOOK,
    LEVEL,
    STALE,
    START,
    STATES,
    TIME,
    UPDATE,
    Agents,
    Society,
    World,
)


@inlined
def _world(society: Society, dynamics: Dynamics, tally: Tally, time: int) -> World:
    society.agents.status[TIME] = time
    size, q = dynamics.size, len(dynamics.start)
    world: World = with_methods(
        World(size, q, dynamics.beta, time, society.agents, dynamics, tally)
    )
    return world


@compiled
def _reset(agents: Agents) -> None:
    for trait in range(len(agents.stretches)):
        for place in range(agents.stretches[trait, 1], agents.stretches[trait, 2]):
            if agents.stretches[trait, 0]:
                agents.wholes[place] = agents.initial[trait]
            else:
                agents.reals[place] = agents.initial[trait]
    for place in range(len(agents.earned)):
        agents.earned[place] = math.nan
    agents.status[STALE], agents.status[STATES] = 1, 0
    if agents.rewires:
        ties, first = agents.ties, agents.first_ties
        for node in range(len(first.begins)):
            ties.begins[node] = first.begins[node]
            ties.degrees[node] = agents.room[node] = first.degrees[node]
        for arc in range(len(first.ends)):
            ties.ends[arc] = first.ends[arc]
        for arc in range(len(first.weights)):
            ties.weights[arc] = first.weights[arc]
        agents.status[FREE] = len(first.ends)


@compiled
def populate(society: Any, dynamics: Dynamics, tally: Tally, key: int) -> None:
    agents = society.agents
    _reset(agents)
    graph_agents.draw_strategies(agents, dynamics, tally, key)
    agents.stream[0], agents.status[HOOK] = word(key, CHOOSE), START
    society.model.start(_world(society, dynamics, tally, signed(0)))


@compiled
def _own_cooperation(society: Society, world: World) -> float:
    status, total = world.agents.status, 0.0
    status[HOOK] = COOPERATION
    for agent in range(world.size):
        status[AGENT] = agent
        share = float(society.model.cooperation(world, agent))
        require(world, 0 <= share <= 1, NO_SHARE, agent)
        total += share
    return total / world.size


@compiled
def _end_generation(society: Society, world: World) -> None:
    agents = society.agents
    if agents.status[DEFERS]:
        agents.status[DEFERS] = 0
        for agent in range(world.size):
            adopt(world, agent, agents.pending[agent])
    agents.status[HOOK] = GENERATION
    society.model.generation(world)
    if agents.has_own_cooperation and agents.status[STATES]:
        set_level(world, _own_cooperation(society, world))


@compiled
def advance(
    society: Society,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    key: int,
    time: int,
    until: int,
) -> int:
    """Run the updates from `time` to `until`, or to fixation. Return the time reached.

    A synchronous generation happens all at once, at the first of its N updates.
    """
    agents, size, stream = society.agents, dynamics.size, word(key, PAIR)
    if dynamics.sync:
        time, until = time + -time % size, until + -until % size
    place = time % size
    for now in range(time, until):
        if place == 0 or not dynamics.sync:
            agents.status[STATES] = clock.end - now if now >= clock.window else 0
        if place == 0 and dynamics.sync:
            agents.status[DEFERS] = 1
            for each in range(size):
                agents.pending[each] = agents.packed[each]
        agent = place if dynamics.sync else signed(split(word(stream, now), size)[0])
        agents.status[HOOK], agents.status[AGENT] = UPDATE, agent
        society.model.update(_world(society, dynamics, tally, now), agent)
        place += 1
        if place == size:
            place = 0
            _end_generation(society, _world(society, dynamics, tally, now + 1))
        if dynamics.absorbs and not agents.status[DEFERS] and has_fixated(society, dynamics, tally):
            return now + 1
    return until


@inlined
def has_fixated(society: Any, dynamics: Dynamics, tally: Tally) -> bool:
    return fixated(society.agents, dynamics, tally)


@compiled
def sum_cooperation(society: Society, dynamics: Dynamics, tally: Tally) -> float:
    """It is kept as a level, since rewiring changes the number of moves."""
    agents, moves = society.agents, society.agents.moves
    world = _world(society, dynamics, tally, agents.status[TIME])
    moves[COOPERATIVE] = moves[ALL] = 0.0
    in_pairs = agents.is_mixed or not agents.in_groups  # each of whose moves two agents count
    for agent in range(dynamics.size):
        moves[COOPERATIVE] += cooperation_with(world, agent) / (1 + in_pairs)
        moves[ALL] += dynamics.size - 1 if agents.is_mixed else agents.in_groups
        if not agents.is_mixed:
            for arc in range(*span(agents.ties, agent)):
                moves[ALL] += weight_at(agents.ties, arc)
    moves[LEVEL] = (
        _own_cooperation(society, world) if agents.has_own_cooperation else level_of(agents)
    )
    tally.cooperation_time[0] = moves[LEVEL]
    return 1.0


@compiled
def sum_measures(society: Society, dynamics: Dynamics, tally: Tally) -> None:
    """Add every agent to the institution's present measures."""
    agents, institution, q = society.agents, dynamics.institution, len(dynamics.start)
    world, variables = _world(society, dynamics, tally, agents.status[TIME]), institution.variables
    for agent in range(dynamics.size):
        variables[PAYOFF] = payoff_of(world, agent)
        variables[BONUS] = bonus_of(world, agent)
        for trait in range(len(agents.scalars)):
            place = agents.scalars[trait, 1] + agent * agents.scalars[trait, 2]
            value = agents.wholes[place] if agents.scalars[trait, 0] else agents.reals[place]
            variables[COUNTS + 3 * q + trait] = value if math.isfinite(value) else math.nan
        add_measures(institution, False, 1.0)
        if institution.group_measures and agents.is_mixed:
            add_expected_group(agents.table, institution, tally.counts, agents.packed[agent], 1.0)
        elif institution.group_measures:
            begin, end = span(agents.ties, agent)
            for arc in range(begin, end + unsigned(1)):
                host = agent if arc == end else agents.ties.ends[arc]
                count_around(
                    agents.ties, agents.packed, host, variables[COUNTS + 2 * q : COUNTS + 3 * q]
                )
                variables[COUNTS + 2 * q + agents.packed[host]] += 1
                variables[GROUP_SIZE] = agents.ties.degrees[host] + 1
                add_measures(institution, True, 1 / (agents.ties.degrees[agent] + 1))


@compiled
def add_neighbourhoods(society: Society, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    """Add each agent's shares of neighbours to the row of its strategy."""
    agents = society.agents
    for agent, own in enumerate(agents.packed):
        if agents.is_mixed:
            for other, count in enumerate(tally.counts):
                shares[own, other] += (count - (other == own)) / (dynamics.size - 1)
        else:
            for arc in range(*span(agents.ties, agent)):
                shares[own, agents.packed[agents.ties.ends[arc]]] += 1 / agents.ties.degrees[agent]


@inlined
def copy_strategies(society: Any, frame: Bytes) -> None:
    graph_agents.copy_strategies(society.agents, frame)
