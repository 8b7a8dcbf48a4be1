"""Starting and measuring the points in lanes, with the code that serves one point."""

from guilt.kernel.graph import agents, pairs
from guilt.kernel.jit import compiled, unsigned
from guilt.kernel.lanes.state import Lanes
from guilt.kernel.lanes.updates import strategy_in
from guilt.kernel.state import Bytes, Dynamics, Floats, Tally


@compiled
def populate(lanes: Lanes, dynamics: Dynamics, tally: Tally, key: int) -> None:
    """All points start from the same strategies."""
    graph, stride, q = lanes.graph, unsigned(lanes.stride), len(dynamics.start)
    agents.draw_strategies(graph, dynamics, tally, key)
    for point in range(len(lanes.points)):
        lanes.points[point] = point
        for strategy in range(q):
            tally.counts[point * q + strategy] = tally.counts[strategy]
    lanes.live[0] = len(lanes.points)
    for i in range(dynamics.size):
        agent = unsigned(i)
        own = agents.strategy_of(graph, agent)
        for lane in range(stride):
            lanes.rough[agent * stride + lane] = lanes.rough_alone[own, lane]
        for arc in range(*agents.arcs(graph, agent)):
            theirs = agents.strategy_of(graph, graph.neighbours[arc])
            for lane in range(stride):
                lanes.rough[agent * stride + lane] += lanes.rough_earns[own, theirs, lane]
        for lane in range(unsigned(len(lanes.points))):  # spare lanes stay alike, and never switch
            lanes.rough[agent * stride + lane] += own


@compiled
def _take_out(lanes: Lanes, lane: int) -> int:
    """Put one lane's strategies on the graph, and return its point."""
    for agent in range(len(lanes.graph.packed) - 1):
        lanes.graph.packed[agent] = strategy_in(lanes, unsigned(agent), unsigned(lane))
    point: int = lanes.points[lane]
    return point


@compiled
def sum_cooperation(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> float:
    for lane in range(len(lanes.points)):
        point = _take_out(lanes, lane)
        tally.cooperation_time[point] = pairs.cooperation_on_edges(lanes.graph, lanes.mutual[point])
    return float(len(lanes.graph.neighbours))


@compiled
def add_neighbourhoods(lanes: Lanes, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    q = len(dynamics.start)
    for lane in range(len(lanes.points)):
        first = q * _take_out(lanes, lane)
        agents.add_neighbourhoods(lanes.graph, dynamics, tally, shares[first : first + q])


@compiled
def copy_strategies(lanes: Lanes, frame: Bytes) -> None:
    size = len(lanes.graph.packed) - 1
    for lane in range(len(lanes.points)):
        first = size * _take_out(lanes, lane)
        agents.copy_strategies(lanes.graph, frame[first : first + size])
