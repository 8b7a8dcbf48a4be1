"""Measuring the points in lanes, with the code that serves one point."""

from guilt.kernel.graph import agents, pairs
from guilt.kernel.jit import compiled
from guilt.kernel.lanes.seating import take_out
from guilt.kernel.lanes.state import Lanes
from guilt.kernel.state import Bytes, Dynamics, Floats, Tally


@compiled
def sum_cooperation(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> float:
    for point in range(len(lanes.betas)):
        take_out(lanes, point)
        tally.cooperation_time[point] = pairs.cooperation_on_edges(lanes.graph, lanes.mutual[point])
    return float(len(lanes.graph.neighbours))


@compiled
def add_neighbourhoods(lanes: Lanes, dynamics: Dynamics, tally: Tally, shares: Floats) -> None:
    q = len(dynamics.start)
    for point in range(len(lanes.betas)):
        take_out(lanes, point)
        agents.add_neighbourhoods(lanes.graph, dynamics, tally, shares[q * point : q * point + q])


@compiled
def copy_strategies(lanes: Lanes, frame: Bytes) -> None:
    size = len(lanes.graph.packed) - 1
    for point in range(len(lanes.betas)):
        take_out(lanes, point)
        agents.copy_strategies(lanes.graph, frame[size * point : size * point + size])
