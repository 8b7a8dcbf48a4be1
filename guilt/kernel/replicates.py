"""The life of a replicate: start, run, sample, measure. Every simulation goes through here.

A population is either on a `graph` or well `mixed`, and the other is None. numba drops the branches
on a None argument, so each kind is compiled without the other's code.
"""

from guilt.kernel import agents, fermi, tree, well_mixed
from guilt.kernel import graph as on_graph
from guilt.kernel.jit import compiled, entry_point, fetch_add, inlined, signed
from guilt.kernel.rules import fixated
from guilt.kernel.state import (
    BIRTH_DEATH,
    STRATEGY_BITS,
    Clock,
    Dynamics,
    Graph,
    Record,
    Tally,
    WellMixed,
)
from guilt.kernel.streams import word

_STRETCH = 1 << 14  # updates between two looks at the stop flag


def _run_replicates(
    graph: Graph | None,
    mixed: WellMixed | None,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    record: Record,
    network_key: int,
) -> None:
    """Take replicates from `record` until none is left. Several threads may do so at once."""
    while True:
        row = fetch_add(record.next_row, 1)
        if row >= len(record.duration):
            return
        key = word(network_key, record.first + row)
        _populate(graph, mixed, dynamics, tally, key)
        done_before = tally.progress[0]
        running = not fixated(dynamics, tally)
        time = duration = frame = signed(0)  # a literal 0 would compile the callees twice
        for sample, sample_time in enumerate(clock.samples):
            while time < sample_time:
                if time == clock.window:
                    _open_window(graph, mixed, dynamics, clock, tally)
                until = min(sample_time, clock.window if time < clock.window else clock.end)
                if running:
                    if fetch_add(record.stop, 0):
                        return
                    until = min(until, time + _STRETCH)
                    duration = _advance(graph, mixed, dynamics, clock, tally, key, time, until)
                    running = not fixated(dynamics, tally)
                    tally.progress[0] = done_before + until / clock.end
                time = until
            for strategy, count in enumerate(tally.counts):
                tally.trajectory[sample, strategy] += count
            if graph is not None:  # noqa: SIM102 (numba prunes only a bare test for None)
                if frame < len(clock.frames) and clock.frames[frame] == time:
                    for agent in range(dynamics.size):
                        record.frames[row, frame, agent] = graph.packed[agent] & STRATEGY_BITS
                    frame += 1
        record.duration[row] = duration
        for strategy, count in enumerate(tally.counts):
            record.final[row, strategy] = count
        if clock.window < clock.end:
            _close_window(graph, mixed, dynamics, clock, tally, record, row)
        tally.progress[0] = done_before + 1


run_on_graph = entry_point(_run_replicates, "graph")
run_well_mixed = entry_point(_run_replicates, "well-mixed")


@compiled
def _populate(
    graph: Graph | None, mixed: WellMixed | None, dynamics: Dynamics, tally: Tally, key: int
) -> None:
    for strategy in range(len(tally.counts)):
        tally.counts[strategy] = 0
    if graph is not None:
        agents.populate(graph, dynamics, tally, key)
        if dynamics.rule == BIRTH_DEATH:
            tree.build(graph, dynamics)
    if mixed is not None:
        well_mixed.populate(mixed, dynamics, tally, key)


@inlined
def _advance(
    graph: Graph | None,
    mixed: WellMixed | None,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    key: int,
    time: int,
    until: int,
) -> int:
    if graph is not None:
        if graph.screened:
            time = fermi.advance(graph, dynamics, clock, tally, key, time, until)
        else:
            time = on_graph.advance(graph, dynamics, clock, tally, key, time, until)
    if mixed is not None:
        time = well_mixed.advance(mixed, dynamics, clock, tally, key, time, until)
    return time


@compiled
def _open_window(
    graph: Graph | None, mixed: WellMixed | None, dynamics: Dynamics, clock: Clock, tally: Tally
) -> None:
    states = float(clock.end - clock.window)
    for strategy, count in enumerate(tally.counts):
        tally.strategy_time[strategy] = count * states
    if graph is not None:
        tally.cooperation_time[0] = agents.total_cooperation(graph, dynamics) * states
    if mixed is not None:
        tally.cooperation_time[0] = well_mixed.total_cooperation(dynamics, tally.counts) * states


@compiled
def _close_window(
    graph: Graph | None,
    mixed: WellMixed | None,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    record: Record,
    row: int,
) -> None:
    states = float(clock.end - clock.window)
    shares = record.neighbourhood[row]
    if graph is not None:
        encounters = float(graph.offsets[dynamics.size])
        agents.add_neighbourhoods(graph, dynamics, shares)
    if mixed is not None:
        encounters = dynamics.size * (dynamics.size - 1.0)
        well_mixed.add_neighbourhoods(dynamics, tally.counts, shares)
    record.cooperation[row] = tally.cooperation_time[0] / (encounters * states)
    for strategy, count in enumerate(tally.counts):
        record.frequency[row, strategy] = tally.strategy_time[strategy] / (dynamics.size * states)
        for neighbour in range(len(shares)):
            shares[strategy, neighbour] /= count  # 0/0 is NaN: an extinct strategy has none
