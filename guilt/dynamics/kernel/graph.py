"""Every rule and schedule on a graph, one update at a time."""

import math

from guilt.dynamics.kernel import tree
from guilt.dynamics.kernel.cells import arcs, fitness_of, strategy_of, switch
from guilt.dynamics.kernel.jit import compiled, inlined, signed, unsigned
from guilt.dynamics.kernel.rules import fixated, imitates, mutant, mutates, weight
from guilt.dynamics.kernel.state import BEST, BIRTH_DEATH, FERMI, Clock, Graph, Law, Tally
from guilt.dynamics.kernel.streams import CHOOSE, PAIR, bin_of, scale, split, uniform, word


@inlined
def _random_neighbour(graph: Graph, agent: int, fraction: int) -> int:
    begin, end = arcs(graph, agent)
    return unsigned(graph.neighbours[begin + scale(fraction, signed(end - begin))])


@inlined
def _fit_neighbour(graph: Graph, law: Law, agent: int, draw: float) -> int:
    """The neighbour copied under death-birth or best; the agent itself if it copies none."""
    begin, end = arcs(graph, agent)
    top, differs = -math.inf, False
    for arc in range(begin, end):
        neighbour = unsigned(graph.neighbours[arc])
        top = max(top, fitness_of(graph, law, neighbour))
        differs |= strategy_of(graph, neighbour) != strategy_of(graph, agent)
    if not differs or (law.rule == BEST and top <= fitness_of(graph, law, agent) + law.tie):
        return agent
    # Reservoir sampling, recycling the draw, needs each weight only once.
    total, chosen = 0.0, agent
    for arc in range(begin, end):
        neighbour = unsigned(graph.neighbours[arc])
        share = weight(law, fitness_of(graph, law, neighbour) - top)
        if share > 0:
            before, total = total, total + share
            if draw * total < share or before == 0:
                chosen, draw = neighbour, draw * total / share
            else:
                draw = (draw * total - share) / before
    return chosen


@inlined
def _update(graph: Graph, law: Law, key: int, time: int) -> tuple[int, int]:
    """The agent that is updated at `time`, and the strategy that it takes."""
    bits = word(word(key, PAIR), time)
    agent, fraction = split(bits, law.agents)
    if law.sync:
        agent = unsigned(time % law.agents)
    if law.rule == BIRTH_DEATH:
        model = tree.parent(graph, law, uniform(key, CHOOSE, time))
        agent = _random_neighbour(graph, model, fraction)
    elif law.rule == FERMI:
        model = _random_neighbour(graph, agent, fraction)
        if strategy_of(graph, model) != strategy_of(graph, agent):
            advantage = fitness_of(graph, law, model) - fitness_of(graph, law, agent)
            if not imitates(law, advantage, bin_of(bits), key, time):
                model = agent
    else:
        model = _fit_neighbour(graph, law, agent, uniform(key, CHOOSE, time))
    if mutates(law.mutation, key, time):
        return agent, unsigned(mutant(law, signed(strategy_of(graph, agent)), key, time))
    return agent, strategy_of(graph, model)


@inlined
def _adopt(
    graph: Graph, law: Law, clock: Clock, tally: Tally, agent: int, new: int, time: int
) -> None:
    states = clock.end - time if time >= clock.window else 0
    switch(graph, law, tally, agent, strategy_of(graph, agent), new, states)
    if law.rule == BIRTH_DEATH:
        tree.refresh(graph, law, agent)


@compiled
def advance(
    graph: Graph, law: Law, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """Run the updates from `time` to `until`, or to fixation. Return the time reached.

    A synchronous generation happens all at once, at the first of its N updates.
    """
    batch = law.agents if law.sync else 1
    for now in range(time + -time % batch, until, batch):
        switched = False
        for i in range(batch):
            agent, new = _update(graph, law, key, now + i)
            if law.sync:
                graph.pending[agent] = new
        for i in range(batch):
            if law.sync:
                agent, new = unsigned(i), unsigned(graph.pending[i])
            if new != strategy_of(graph, agent):
                _adopt(graph, law, clock, tally, agent, new, now)
                switched = True
        if switched and fixated(law, tally):
            return now + batch
    return until
