"""What agents earn, and how much they cooperate. A payoff is worked out when it is asked for."""

import math

from guilt.game.game import MAX_PAYOFF
from guilt.kernel.formulas import evaluate
from guilt.kernel.institution import bonus_from_variables, copy_counts
from guilt.kernel.jit import compiled, inlined, unsigned
from guilt.kernel.sampling import expect_payoffs
from guilt.kernel.state import COUNTS, DEGREE, STRATEGY, Floats, Integers
from guilt.kernel.world.faults import NO_PAYOFF, require
from guilt.kernel.world.state import STALE, Agents, Ties, World


@inlined
def span(ties: Ties, agent: int) -> tuple[int, int]:
    begin = ties.begins[unsigned(agent)]
    return unsigned(begin), unsigned(begin + ties.degrees[unsigned(agent)])


@inlined
def weight_at(ties: Ties, arc: int) -> float:
    return float(ties.weights[arc]) if len(ties.weights) else 1.0


@compiled
def count_around(ties: Ties, strategies: Integers, agent: int, counts: Floats) -> None:
    """Fill `counts` with the agent's neighbours of each strategy."""
    for strategy in range(len(counts)):
        counts[strategy] = 0
    for arc in range(*span(ties, agent)):
        counts[strategies[ties.ends[arc]]] += 1


@inlined
def _in_pairs(world: World, agent: int) -> float:
    agents, ties = world.agents, world.agents.ties
    own, games = unsigned(agents.packed[agent]), float(world.dynamics.self_play)
    total = games * agents.earns[own, own]
    for arc in range(*span(ties, agent)):
        total += weight_at(ties, arc) * agents.earns[own, unsigned(agents.packed[ties.ends[arc]])]
        games += weight_at(ties, arc)
    return float(total / games if world.dynamics.mean and games else total)


@compiled
def _in_groups(agents: Agents, agent: int) -> float:
    """Summed over the group that it hosts, and those of its neighbours."""
    (begin, end), total = span(agents.ties, agent), 0.0
    for arc in range(begin, end + unsigned(1)):
        host = agent if arc == end else agents.ties.ends[arc]
        count_around(agents.ties, agents.packed, host, agents.members)
        agents.members[agents.packed[host]] += 1
        total += evaluate(agents.formulas, agents.packed[agent], agents.members)
    return total


@compiled
def _play_mixed(world: World) -> None:
    agents, dynamics, counts = world.agents, world.dynamics, world.tally.counts
    if agents.in_groups:
        expect_payoffs(agents.table, counts, agents.earned)
    for own in range(len(counts)):
        if agents.in_groups:
            agents.earned[own] *= 1.0 if dynamics.mean else dynamics.games
        else:
            total = (dynamics.self_play - 1) * agents.earns[own, own]
            for other in range(len(counts)):
                total += counts[other] * agents.earns[own, other]
            agents.earned[own] = total / dynamics.games if dynamics.mean else total
    agents.status[STALE] = 0


@inlined
def payoff_of(world: World, agent: int) -> float:
    agents = world.agents
    if agents.is_mixed:
        if agents.status[STALE]:
            _play_mixed(world)
        return float(agents.earned[agents.packed[agent]])
    if math.isnan(agents.earned[agent]):
        if agents.in_groups:
            total, groups = _in_groups(agents, agent), agents.ties.degrees[agent] + 1
            require(world, abs(total) <= groups * MAX_PAYOFF, NO_PAYOFF, agent)
            agents.earned[agent] = total / groups if world.dynamics.mean else total
        else:
            agents.earned[agent] = _in_pairs(world, agent)
    return float(agents.earned[agent])


@inlined
def forget_around(agents: Agents, agent: int) -> None:
    """The payoffs that depend on the agent's strategy, or in a group game on its ties."""
    ties = agents.followers
    agents.earned[agent] = math.nan
    for arc in range(*span(ties, agent)):
        agents.earned[ties.ends[arc]] = math.nan
        if agents.in_groups:
            for further in range(*span(ties, ties.ends[arc])):
                agents.earned[ties.ends[further]] = math.nan


@compiled
def bonus_of(world: World, agent: int) -> float:
    """It leaves the institution's variables as they are for this agent."""
    agents, institution, q = world.agents, world.dynamics.institution, world.strategies
    variables, own = institution.variables, agents.packed[agent]
    copy_counts(institution, world.tally.counts)
    variables[STRATEGY] = own
    variables[DEGREE] = world.size - 1 if agents.is_mixed else agents.ties.degrees[agent]
    if agents.is_mixed:
        for strategy in range(q):
            variables[COUNTS + q + strategy] = world.tally.counts[strategy] - (strategy == own)
    elif len(institution.near):
        count_around(agents.ties, agents.packed, agent, variables[COUNTS + q : COUNTS + 2 * q])
    return bonus_from_variables(institution) if institution.has_bonus else 0.0


@compiled
def cooperation_with(world: World, agent: int) -> float:
    """The cooperative moves, by weight, that the agent makes and receives."""
    agents, own, total = world.agents, world.agents.packed[agent], 0.0
    if agents.is_mixed:
        for other, count in enumerate(world.tally.counts):
            total += (count - (other == own)) * world.dynamics.mutual[own, other]
        return total
    if agents.in_groups:  # it has a place in each of its groups
        return float(agents.cooperation[own, own] * (agents.ties.degrees[agent] + 1))
    for arc in range(*span(agents.ties, agent)):
        theirs = agents.packed[agents.ties.ends[arc]]
        total += weight_at(agents.ties, arc) * agents.cooperation[own, theirs]
    for arc in range(*span(agents.followers, agent)):
        theirs = agents.packed[agents.followers.ends[arc]]
        total += weight_at(agents.followers, arc) * agents.cooperation[theirs, own]
    return total
