"""The life of a replicate: start, run, sample, measure. Every population goes through here."""

from guilt.kernel import well_mixed
from guilt.kernel.graph import agents, fermi, groups, pairs, updates
from guilt.kernel.instructions import fetch_add
from guilt.kernel.jit import by_type, compiled, entry_point, signed
from guilt.kernel.rules import fixated
from guilt.kernel.state import (
    Clock,
    Dynamics,
    FermiGraph,
    Graph,
    GroupGraph,
    Record,
    Tally,
    WellMixed,
    WellMixedGroups,
)
from guilt.kernel.streams import word

STRETCH = 1 << 14  # updates between two looks at the stop flag

_populate = by_type(
    {FermiGraph: fermi.populate, Graph: updates.populate, WellMixed: well_mixed.populate}
)
_advance = by_type(
    {FermiGraph: fermi.advance, Graph: updates.advance, WellMixed: well_mixed.advance}
)
_total_cooperation = by_type(
    {
        Graph: pairs.total_cooperation,
        GroupGraph: groups.total_cooperation,
        WellMixed: well_mixed.total_cooperation,
    }
)
_add_neighbourhoods = by_type(
    {Graph: agents.add_neighbourhoods, WellMixed: well_mixed.add_neighbourhoods}
)
_copy_strategies = by_type({Graph: agents.copy_strategies, WellMixed: well_mixed.copy_strategies})


def _run_replicates(
    population: Graph | WellMixed,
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
        for strategy in range(len(tally.counts)):
            tally.counts[strategy] = 0
        _populate(population, dynamics, tally, key)
        done_before, moves = tally.progress[0], 0.0
        running = not fixated(dynamics, tally)
        time = duration = frame = signed(0)  # a literal 0 would compile the callees twice
        for sample, sample_time in enumerate(clock.samples):
            while time < sample_time:
                if time == clock.window:
                    cooperation, moves = _total_cooperation(population, dynamics, tally)
                    open_window(clock, tally, cooperation)
                until = min(sample_time, clock.window if time < clock.window else clock.end)
                if running:
                    if fetch_add(record.stop, 0):
                        return
                    until = min(until, time + STRETCH)
                    duration = _advance(population, dynamics, clock, tally, key, time, until)
                    running = not fixated(dynamics, tally)
                    tally.progress[0] = done_before + until / clock.end
                time = until
            for strategy, count in enumerate(tally.counts):
                tally.trajectory[sample, strategy] += count
            if frame < len(clock.frames) and clock.frames[frame] == time:
                _copy_strategies(population, record.frames[row, frame])
                frame += 1
        record.duration[row] = duration
        for strategy, count in enumerate(tally.counts):
            record.final[row, strategy] = count
        if clock.window < clock.end:
            _add_neighbourhoods(population, dynamics, tally, record.neighbourhood[row])
            close_window(dynamics, clock, tally, record, row, moves)
        tally.progress[0] = done_before + 1


RUN_REPLICATES = {
    kind: entry_point(_run_replicates, kind.__name__)
    for kind in (Graph, FermiGraph, GroupGraph, WellMixed, WellMixedGroups)
}


@compiled
def open_window(clock: Clock, tally: Tally, cooperation: float) -> None:
    states = float(clock.end - clock.window)
    for strategy, count in enumerate(tally.counts):
        tally.strategy_time[strategy] = count * states
    tally.cooperation_time[0] = cooperation * states


@compiled
def close_window(
    dynamics: Dynamics, clock: Clock, tally: Tally, record: Record, row: int, moves: float
) -> None:
    """Turn the sums into means. Cooperation was summed over so many `moves` in each state."""
    states = float(clock.end - clock.window)
    record.cooperation[row] = tally.cooperation_time[0] / (moves * states)
    for strategy, count in enumerate(tally.counts):
        record.frequency[row, strategy] = tally.strategy_time[strategy] / (dynamics.size * states)
        for neighbour in range(len(tally.counts)):
            record.neighbourhood[row, strategy, neighbour] /= count  # NaN for an extinct strategy
