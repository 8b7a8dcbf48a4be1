"""The methods of `world`, as `process.behaviour.World` describes them. Each checks its indices."""

import math

from guilt.kernel.jit import inlined, signed, unsigned
from guilt.kernel.streams import STRIDE, mix
from guilt.kernel.world.changes import adopt, arc_of, rewire
from guilt.kernel.world.earnings import bonus_of, payoff_of, span, weight_at
from guilt.kernel.world.faults import (
    FIXED_TIES,
    LOOP,
    NO_AGENT,
    NO_CHOICE,
    NO_NEIGHBOUR,
    NO_STRATEGY,
    READ_ONLY,
    below,
    require,
)
from guilt.kernel.world.state import COOPERATION, DEFERS, HOOK, World


@inlined
def _agent(world: World, i: int) -> int:
    return below(world, i, world.size, NO_AGENT)


@inlined
def _strategy(world: World, s: int) -> int:
    return below(world, s, world.strategies, NO_STRATEGY)


@inlined
def _to_change(world: World, i: int) -> int:
    agent = _agent(world, i)
    require(world, world.agents.status[HOOK] != COOPERATION, READ_ONLY, agent)
    return agent


@inlined
def strategy(world: World, i: int) -> int:
    return int(world.agents.packed[_agent(world, i)])


@inlined
def switch(world: World, i: int, s: int) -> None:
    agent, new = _to_change(world, i), _strategy(world, s)
    if world.agents.status[DEFERS]:
        world.agents.pending[agent] = new
    else:
        adopt(world, agent, new)


@inlined
def count(world: World, s: int) -> int:
    return int(world.tally.counts[_strategy(world, s)])


@inlined
def payoff(world: World, s: int, t: int) -> float:
    return float(world.agents.payoffs[_strategy(world, s), _strategy(world, t)])


@inlined
def cooperation(world: World, s: int, t: int) -> float:
    return float(world.agents.cooperation[_strategy(world, s), _strategy(world, t)])


@inlined
def fitness(world: World, i: int) -> float:
    agent = _agent(world, i)
    earned = payoff_of(world, agent)
    return earned + bonus_of(world, agent) if world.dynamics.institution.has_bonus else earned


@inlined
def degree(world: World, i: int) -> int:
    agent = _agent(world, i)
    return world.size - 1 if world.agents.is_mixed else int(world.agents.ties.degrees[agent])


@inlined
def neighbour(world: World, i: int, k: int) -> int:
    agent, place, ties = (
        _agent(world, i),
        below(world, k, degree(world, i), NO_NEIGHBOUR),
        world.agents.ties,
    )
    if world.agents.is_mixed:
        return place + (place >= agent)
    return signed(ties.ends[unsigned(ties.begins[agent] + place)])


@inlined
def weight(world: World, i: int, k: int) -> float:
    place, ties = below(world, k, degree(world, i), NO_NEIGHBOUR), world.agents.ties
    return 1.0 if world.agents.is_mixed else weight_at(ties, ties.begins[_agent(world, i)] + place)


@inlined
def random_neighbour(world: World, i: int) -> int:
    ties, neighbours = world.agents.ties, degree(world, i)
    if not neighbours:
        return -1
    if not len(ties.weights):
        return neighbour(world, i, signed(random(world) * neighbours))
    (arc, end), rest = span(ties, _agent(world, i)), 0.0
    for each in range(arc, end):
        rest += ties.weights[each]
    rest *= random(world)
    while arc + unsigned(1) < end and rest >= ties.weights[arc]:
        rest, arc = rest - ties.weights[arc], arc + unsigned(1)
    return signed(ties.ends[arc])


@inlined
def linked(world: World, i: int, j: int) -> bool:
    agent, other = _agent(world, i), _agent(world, j)
    return agent != other if world.agents.is_mixed else arc_of(world.agents.ties, agent, other) >= 0


@inlined
def _set_tie(world: World, i: int, j: int, is_linked: bool) -> None:
    agent, other = _to_change(world, i), _agent(world, j)
    require(world, agent != other or not is_linked, LOOP, agent)
    require(world, world.agents.rewires, FIXED_TIES, agent)
    rewire(world, agent, other, bool(is_linked))


@inlined
def link(world: World, i: int, j: int) -> None:
    _set_tie(world, i, j, True)


@inlined
def unlink(world: World, i: int, j: int) -> None:
    _set_tie(world, i, j, False)


@inlined
def random(world: World) -> float:
    world.agents.stream[0] += STRIDE
    return float(signed(mix(world.agents.stream[0]) >> unsigned(11))) * 2.0**-53


@inlined
def integer(world: World, n: int) -> int:
    choices = signed(n | 0)
    require(world, choices > 0, NO_CHOICE, choices)
    return signed(random(world) * choices)


@inlined
def normal(world: World) -> float:
    radius = math.sqrt(-2 * math.log(1 - random(world)))
    return radius * math.cos(2 * math.pi * random(world))
