"""What the rules need of a game, whether it is played in pairs or in groups."""

from guilt.kernel.graph import bonuses, groups, pairs
from guilt.kernel.jit import by_type, inlined
from guilt.kernel.state import Dynamics, Graph, GroupGraph

games_of = by_type({Graph: pairs.games_of, GroupGraph: groups.games_of})
switch = by_type({Graph: pairs.switch, GroupGraph: groups.switch})
play_all = by_type({Graph: pairs.play_all, GroupGraph: groups.play_all})
_total_payoff = by_type({Graph: pairs.total_payoff, GroupGraph: groups.total_payoff})


@inlined
def payoff_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    """What an agent earns from its games: their sum or their mean."""
    total: float = _total_payoff(graph, agent)
    if dynamics.mean:
        total /= games_of(graph, dynamics, agent)
    return total


@inlined
def fitness_of(graph: Graph, dynamics: Dynamics, agent: int) -> float:
    payoff = payoff_of(graph, dynamics, agent)
    return float(bonuses.with_bonus(dynamics.institution, graph, agent, payoff))
