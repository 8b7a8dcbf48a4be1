"""The life of a replicate: start, run, sample, measure. Every simulation goes through here.

A population is a `graph` or a `crowd`, and the other is None. numba drops the branches on a None
argument, so each kind is compiled without the other's code.
"""

from guilt.dynamics.kernel import cells, fermi, tree
from guilt.dynamics.kernel import crowd as in_crowd
from guilt.dynamics.kernel import graph as on_graph
from guilt.dynamics.kernel.jit import compiled, entry_point, fetch_add, inlined, signed
from guilt.dynamics.kernel.rules import fixated
from guilt.dynamics.kernel.state import BIRTH_DEATH, Clock, Crowd, Graph, Law, Record, Tally
from guilt.dynamics.kernel.streams import word

_STRETCH = 1 << 14  # updates between two looks at the stop flag


@entry_point
def run_replicates(
    graph: Graph | None,
    crowd: Crowd | None,
    law: Law,
    clock: Clock,
    tally: Tally,
    record: Record,
    network_key: int,
) -> None:
    """Take replicates from `record` until none is left. Several threads may do so at once."""
    while True:
        row = fetch_add(record.ticket, 1)
        if row >= len(record.duration):
            return
        key = word(network_key, record.first + row)
        _populate(graph, crowd, law, tally, key)
        done_before = tally.progress[0]
        running = not fixated(law, tally)
        time = duration = frame = signed(0)  # a literal 0 would compile the callees twice
        for sample, sample_time in enumerate(clock.samples):
            while time < sample_time:
                if time == clock.window:
                    _open_window(graph, crowd, law, clock, tally)
                until = min(sample_time, clock.window if time < clock.window else clock.end)
                if running:
                    if fetch_add(record.stop, 0):
                        return
                    until = min(until, time + _STRETCH)
                    duration = _advance(graph, crowd, law, clock, tally, key, time, until)
                    running = not fixated(law, tally)
                    tally.progress[0] = done_before + until / clock.end
                time = until
            for strategy, count in enumerate(tally.counts):
                tally.trajectory[sample, strategy] += count
            if graph is not None:  # noqa: SIM102 (numba prunes only a bare test for None)
                if frame < len(clock.frames) and clock.frames[frame] == time:
                    for agent in range(law.agents):
                        record.frames[row, frame, agent] = graph.cells[agent] & 255
                    frame += 1
        record.duration[row] = duration
        for strategy, count in enumerate(tally.counts):
            record.final[row, strategy] = count
        if clock.window < clock.end:
            _close_window(graph, crowd, law, clock, tally, record, row)
        tally.progress[0] = done_before + 1


@compiled
def _populate(graph: Graph | None, crowd: Crowd | None, law: Law, tally: Tally, key: int) -> None:
    lone_mutant = True
    for strategy, frequency in enumerate(law.start):
        tally.counts[strategy] = 0
        lone_mutant &= frequency == 0
    if graph is not None:
        cells.populate(graph, law, tally, key, lone_mutant)
        if law.rule == BIRTH_DEATH:
            tree.plant(graph, law)
    if crowd is not None:
        in_crowd.populate(crowd, law, tally, key, lone_mutant)


@inlined
def _advance(
    graph: Graph | None,
    crowd: Crowd | None,
    law: Law,
    clock: Clock,
    tally: Tally,
    key: int,
    time: int,
    until: int,
) -> int:
    if graph is not None:
        if graph.screened:
            time = fermi.advance(graph, law, clock, tally, key, time, until)
        else:
            time = on_graph.advance(graph, law, clock, tally, key, time, until)
    if crowd is not None:
        time = in_crowd.advance(crowd, law, clock, tally, key, time, until)
    return time


@compiled
def _open_window(
    graph: Graph | None, crowd: Crowd | None, law: Law, clock: Clock, tally: Tally
) -> None:
    states = float(clock.end - clock.window)
    for strategy, count in enumerate(tally.counts):
        tally.strategy_time[strategy] = count * states
    if graph is not None:
        tally.cooperation_time[0] = cells.total_cooperation(graph, law) * states
    if crowd is not None:
        tally.cooperation_time[0] = in_crowd.total_cooperation(law, tally.counts) * states


@compiled
def _close_window(
    graph: Graph | None,
    crowd: Crowd | None,
    law: Law,
    clock: Clock,
    tally: Tally,
    record: Record,
    row: int,
) -> None:
    states = float(clock.end - clock.window)
    shares = record.neighbourhood[row]
    if graph is not None:
        encounters = float(graph.offsets[law.agents])
        cells.add_neighbourhoods(graph, law, shares)
    if crowd is not None:
        encounters = law.agents * (law.agents - 1.0)
        in_crowd.add_neighbourhoods(law, tally.counts, shares)
    record.cooperation[row] = tally.cooperation_time[0] / (encounters * states)
    for strategy, count in enumerate(tally.counts):
        record.frequency[row, strategy] = tally.strategy_time[strategy] / (law.agents * states)
        for neighbour in range(len(shares)):
            shares[strategy, neighbour] /= count  # 0/0 is NaN: an extinct strategy has none
