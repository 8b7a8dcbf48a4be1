"""What the rules need of a game, whether it is played in pairs or in groups."""

from guilt.kernel.graph import bonuses, groups, pairs, weighted
from guilt.kernel.jit import by_type, inlined
from guilt.kernel.state import Dynamics, Graph, GroupGraph, WeightedGraph

games_of = by_type(
    {Graph: pairs.games_of, GroupGraph: groups.games_of, WeightedGraph: weighted.games_of}
)
switch = by_type({Graph: pairs.switch, GroupGraph: groups.switch, WeightedGraph: weighted.switch})
play_all = by_type(
    {Graph: pairs.play_all, GroupGraph: groups.play_all, WeightedGraph: weighted.play_all}
)
_total_payoff = by_type({Graph: pairs.total_payoff, GroupGraph: groups.total_payoff})


@inlined
def _sum_or_mean(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    total: float = _total_payoff(graph, agent)
    if dynamics.mean:
        total /= games_of(graph, dynamics, agent)
    return total


# What an agent earns from its games: their sum or their mean.
payoff_of = by_type({Graph: _sum_or_mean, WeightedGraph: weighted.payoff_of})


@inlined
def fitness_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    payoff = payoff_of(graph, dynamics, agent)
    return float(bonuses.with_bonus(dynamics.institution, graph, agent, payoff))
