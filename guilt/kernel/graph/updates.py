"""Every rule and schedule on a graph."""

import math

from guilt.kernel.graph import bonuses, tree, zealots
from guilt.kernel.graph.agents import ONE, arcs, draw_strategies, strategy_of
from guilt.kernel.graph.draws import BLOCK, block_length, draw_block
from guilt.kernel.graph.fitness import fitness_of, games_of, play_all, switch
from guilt.kernel.graph.ties import random_follower, weight_of
from guilt.kernel.instructions import hot_loop, opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import another, fermi_accepts, fixated, imitates, tie_at, weight
from guilt.kernel.state import (
    BEST,
    BIRTH_DEATH,
    FERMI,
    INTROSPECTION,
    PROPORTIONAL,
    Clock,
    Dynamics,
    Graph,
    Tally,
)
from guilt.kernel.streams import CHOOSE, PAIR, uniform, word


@inlined
def _imitation(graph: Graph, dynamics: Dynamics, i: int, key: int, time: int) -> int:
    """The strategy that the block's agent `i` takes by Fermi's rule or the proportional one."""
    block = graph.block
    agent, model, leading = unsigned(block.focal[i]), unsigned(block.models[i]), block.bins[i]
    old, new = strategy_of(graph, agent), strategy_of(graph, model)
    if old == new:
        return old
    advantage = fitness_of(graph, dynamics, model) - fitness_of(graph, dynamics, agent)
    games = 1.0
    if dynamics.rule == PROPORTIONAL:
        games = max(games_of(graph, dynamics, model), games_of(graph, dynamics, agent))
    elif dynamics.beta * advantage < graph.logits[leading] - 1e-9:  # these two spare the exp
        return old
    elif dynamics.beta * advantage > graph.logits[leading + ONE] + 1e-9:
        return new
    return new if imitates(dynamics, advantage, games, leading, key, time) else old


@inlined
def by_weight(graph: Graph, dynamics: Dynamics, agent: int, key: int, time: int) -> int:
    """The strategy that an agent takes under death-birth or best."""
    begin, end = arcs(graph, agent)
    own, unlike, arc = strategy_of(graph, agent), unsigned(0), begin
    while arc != end:
        unlike |= strategy_of(graph, graph.neighbours[arc]) ^ own
        arc = opaque(arc + ONE)
    if not unlike:
        return own
    top, arc = -math.inf, begin
    while arc != end:
        fitness = fitness_of(graph, dynamics, unsigned(graph.neighbours[arc]))
        graph.chances[arc - begin], top = fitness, max(top, fitness)
        arc = opaque(arc + ONE)
    if dynamics.rule == BEST and top <= fitness_of(graph, dynamics, agent) + tie_at(dynamics, top):
        return own
    total, arc = 0.0, begin
    while arc != end:
        total += weight_of(graph, arc) * weight(dynamics, graph.chances[arc - begin], top)
        graph.chances[arc - begin] = total
        arc = opaque(arc + ONE)
    draw, chosen, arc = uniform(key, CHOOSE, time) * total, begin, begin + ONE
    while arc != end:
        chosen += unsigned(graph.chances[arc - begin - ONE] <= draw)
        arc = opaque(arc + ONE)
    return strategy_of(graph, graph.neighbours[chosen])


@compiled
def _exchange(
    graph: Graph, dynamics: Dynamics, tally: Tally, agent: int, new: int, states: int
) -> None:
    """Give an agent another strategy. `states` is as in `count_switch`."""
    old = strategy_of(graph, agent)
    switch(graph, dynamics, tally, agent, old, new, states)
    bonuses.count_switch(dynamics.institution, graph, agent, old, new)


@compiled
def _introspection(
    graph: Graph, dynamics: Dynamics, tally: Tally, i: int, key: int, time: int
) -> int:
    """The strategy that the block's agent `i` takes, once it has tried another for a moment."""
    agent = unsigned(graph.block.focal[i])
    old, present = strategy_of(graph, agent), fitness_of(graph, dynamics, agent)
    if zealots.is_zealot(dynamics.institution, agent):
        return old
    new = unsigned(another(signed(old), len(dynamics.start), key, time))
    _exchange(graph, dynamics, tally, agent, new, signed(0))
    advantage = fitness_of(graph, dynamics, agent) - present
    _exchange(graph, dynamics, tally, agent, old, signed(0))
    return new if fermi_accepts(dynamics.beta, advantage, graph.block.bins[i], key, time) else old


@inlined
def _update(
    graph: Graph, dynamics: Dynamics, tally: Tally, i: int, key: int, time: int
) -> tuple[int, int]:
    """The agent that the block's update `i` changes, and the strategy that it takes."""
    agent, new = unsigned(graph.block.focal[i]), unsigned(0)
    if dynamics.rule == BIRTH_DEATH:
        parent = tree.parent(graph, dynamics, uniform(key, CHOOSE, time))
        agent = random_follower(graph, parent, word(word(key, PAIR), time) >> unsigned(32))
        new = strategy_of(graph, parent)
        if agent == parent:  # it has nobody to replace
            return agent, new
    if graph.block.models[i] == dynamics.size:
        new = unsigned(another(signed(strategy_of(graph, agent)), len(dynamics.start), key, time))
    elif dynamics.rule in (FERMI, PROPORTIONAL):
        new = _imitation(graph, dynamics, i, key, time)
    elif dynamics.rule == INTROSPECTION:
        new = _introspection(graph, dynamics, tally, i, key, time)
    elif dynamics.rule != BIRTH_DEATH:
        new = by_weight(graph, dynamics, agent, key, time)
    return agent, new


@compiled
def _play_block(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, length: int
) -> int:
    """Return how many updates were played: fewer than `length` after fixation."""
    hot_loop()
    for i in range(length):
        now = time + i
        agent, new = _update(graph, dynamics, tally, unsigned(i), key, now)
        old = strategy_of(graph, agent)
        if zealots.is_zealot(dynamics.institution, agent):
            new = old
        if dynamics.sync:
            graph.pending[agent] = new
        elif new != old:
            states = clock.end - now if now >= clock.window else 0
            switch(graph, dynamics, tally, agent, old, new, states)
            bonuses.count_switch(dynamics.institution, graph, agent, old, new)
            if dynamics.rule == BIRTH_DEATH and bonuses.moves_all(dynamics.institution):
                tree.build(graph, dynamics)
            elif dynamics.rule == BIRTH_DEATH:
                tree.refresh(graph, dynamics, agent)
            if tally.counts[new] == dynamics.size and dynamics.absorbs:
                return i + 1
    return length


@compiled
def _adopt_pending(graph: Graph, dynamics: Dynamics, tally: Tally, states: int) -> None:
    for i in range(dynamics.size):
        agent = unsigned(i)
        if graph.pending[agent] != strategy_of(graph, agent):
            _exchange(graph, dynamics, tally, agent, unsigned(graph.pending[agent]), states)


@compiled
def advance(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """Run the updates from `time` to `until`, or to fixation. Return the time reached.

    A synchronous generation happens all at once, at the first of its N updates.
    """
    if dynamics.sync:
        time += -time % dynamics.size
    while time < until:
        start = time
        end = time + (dynamics.size if dynamics.sync else block_length(time, until))
        for first in range(start, end, BLOCK):
            length = min(BLOCK, end - first)
            draw_block(graph, dynamics, key, first, length)
            time += _play_block(graph, dynamics, clock, tally, key, first, length)
        if dynamics.sync:
            _adopt_pending(
                graph, dynamics, tally, clock.end - start if start >= clock.window else 0
            )
        if fixated(graph, dynamics, tally):
            return time
    return until


@compiled
def populate(graph: Graph, dynamics: Dynamics, tally: Tally, key: int) -> None:
    draw_strategies(graph, dynamics, tally, key)
    play_all(graph, dynamics)
    bonuses.start(dynamics.institution, graph, tally)
    if dynamics.rule == BIRTH_DEATH:
        tree.build(graph, dynamics)
