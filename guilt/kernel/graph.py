"""Every rule and schedule on a graph, one update at a time."""

import math

from guilt.kernel import tree
from guilt.kernel.agents import arcs, fitness_of, games_of, strategy_of, switch
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import fixated, imitates, mutant, mutates, weight
from guilt.kernel.state import BEST, BIRTH_DEATH, FERMI, PROPORTIONAL, Clock, Dynamics, Graph, Tally
from guilt.kernel.streams import CHOOSE, PAIR, bin_of, scale, split, uniform, word


@inlined
def _random_neighbour(graph: Graph, agent: int, fraction: int) -> int:
    begin, end = arcs(graph, agent)
    return unsigned(graph.neighbours[begin + scale(fraction, signed(end - begin))])


@inlined
def _fit_neighbour(graph: Graph, dynamics: Dynamics, agent: int, draw: float) -> int:
    """The neighbour copied under death-birth or best; the agent itself if it copies none."""
    begin, end = arcs(graph, agent)
    top, differs = -math.inf, False
    for arc in range(begin, end):
        neighbour = unsigned(graph.neighbours[arc])
        top = max(top, fitness_of(graph, dynamics, neighbour))
        differs |= strategy_of(graph, neighbour) != strategy_of(graph, agent)
    if not differs or (
        dynamics.rule == BEST and top <= fitness_of(graph, dynamics, agent) + dynamics.tie
    ):
        return agent
    # Reservoir sampling, recycling the draw, needs each weight only once.
    total, chosen = 0.0, agent
    for arc in range(begin, end):
        neighbour = unsigned(graph.neighbours[arc])
        share = weight(dynamics, fitness_of(graph, dynamics, neighbour), top)
        if share > 0:
            before, total = total, total + share
            if draw * total < share or before == 0:
                chosen, draw = neighbour, draw * total / share
            else:
                draw = (draw * total - share) / before
    return chosen


@inlined
def _update(graph: Graph, dynamics: Dynamics, key: int, time: int) -> tuple[int, int]:
    """The agent that is updated at `time`, and the strategy that it takes."""
    bits = word(word(key, PAIR), time)
    agent, fraction = split(bits, dynamics.size)
    if dynamics.sync:
        agent = unsigned(time % dynamics.size)
    if dynamics.rule == BIRTH_DEATH:
        model = tree.parent(graph, dynamics, uniform(key, CHOOSE, time))
        agent = _random_neighbour(graph, model, fraction)
    elif dynamics.rule in (FERMI, PROPORTIONAL):
        model = _random_neighbour(graph, agent, fraction)
        if strategy_of(graph, model) != strategy_of(graph, agent):
            advantage = fitness_of(graph, dynamics, model) - fitness_of(graph, dynamics, agent)
            games = max(games_of(graph, dynamics, model), games_of(graph, dynamics, agent))
            if not imitates(dynamics, advantage, games, bin_of(bits), key, time):
                model = agent
    else:
        model = _fit_neighbour(graph, dynamics, agent, uniform(key, CHOOSE, time))
    if mutates(dynamics.mutation, key, time):
        return agent, unsigned(mutant(dynamics, signed(strategy_of(graph, agent)), key, time))
    return agent, strategy_of(graph, model)


@inlined
def _adopt(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, agent: int, new: int, time: int
) -> None:
    states = clock.end - time if time >= clock.window else 0
    switch(graph, dynamics, tally, agent, strategy_of(graph, agent), new, states)
    if dynamics.rule == BIRTH_DEATH:
        tree.refresh(graph, dynamics, agent)


@compiled
def advance(
    graph: Graph, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """Run the updates from `time` to `until`, or to fixation. Return the time reached.

    A synchronous generation happens all at once, at the first of its N updates.
    """
    stride = dynamics.size if dynamics.sync else 1
    for now in range(time + -time % stride, until, stride):
        switched = False
        for i in range(stride):
            agent, new = _update(graph, dynamics, key, now + i)
            if dynamics.sync:
                graph.pending[agent] = new
        for i in range(stride):
            if dynamics.sync:
                agent, new = unsigned(i), unsigned(graph.pending[i])
            if new != strategy_of(graph, agent):
                _adopt(graph, dynamics, clock, tally, agent, new, now)
                switched = True
        if switched and fixated(dynamics, tally):
            return now + stride
    return until
