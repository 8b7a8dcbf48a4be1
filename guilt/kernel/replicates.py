"""The life of a replicate: start, run, sample, measure. Every population goes through here."""

from collections.abc import Callable
from functools import cache

import numba

from guilt.kernel import measuring
from guilt.kernel.graph import agents, contests, fermi, groups, pairs, updates, weighted
from guilt.kernel.institution import has_failed
from guilt.kernel.instructions import fetch_add
from guilt.kernel.jit import by_type, compiled, entry_point, signed
from guilt.kernel.lanes import agents as lane_agents
from guilt.kernel.lanes import seating
from guilt.kernel.lanes import updates as lane_updates
from guilt.kernel.lanes.state import Lanes
from guilt.kernel.mixed import agents as mixed_agents
from guilt.kernel.mixed import roles
from guilt.kernel.mixed import updates as mixed_updates
from guilt.kernel.references import refer
from guilt.kernel.rules import fixated
from guilt.kernel.state import (
    Clock,
    ContestGraph,
    Dynamics,
    FermiGraph,
    Graph,
    GroupGraph,
    Record,
    Tally,
    WeightedGraph,
    WellMixed,
    WellMixedRoles,
)
from guilt.kernel.streams import word
from guilt.kernel.world import updates as world
from guilt.kernel.world.state import Society

_STRETCH = 1 << 14  # updates between two looks at the stop flag

_populate = by_type(
    {
        ContestGraph: contests.populate,
        FermiGraph: pairs.populate,
        Graph: updates.populate,
        Lanes: seating.populate,
        Society: world.populate,
        WellMixed: mixed_agents.populate,
    }
)
_advance = by_type(
    {
        ContestGraph: contests.advance,
        FermiGraph: fermi.advance,
        Graph: updates.advance,
        Lanes: lane_updates.advance,
        Society: world.advance,
        WellMixed: mixed_updates.advance,
    }
)
_fixated = by_type(
    {
        Graph: fixated,
        Lanes: lane_updates.all_fixated,
        Society: world.has_fixated,
        WellMixed: fixated,
        WellMixedRoles: roles.all_fixated,
    }
)
# Each puts the present cooperation in the tally, and returns the number of moves that it is of.
_sum_cooperation = by_type(
    {
        Graph: pairs.sum_cooperation,
        GroupGraph: groups.sum_cooperation,
        WeightedGraph: weighted.sum_cooperation,
        Lanes: lane_agents.sum_cooperation,
        Society: world.sum_cooperation,
        WellMixed: mixed_agents.sum_cooperation,
    }
)
_add_neighbourhoods = by_type(
    {
        Graph: agents.add_neighbourhoods,
        Lanes: lane_agents.add_neighbourhoods,
        Society: world.add_neighbourhoods,
        WellMixed: mixed_agents.add_neighbourhoods,
    }
)
_copy_strategies = by_type(
    {
        Graph: agents.copy_strategies,
        Lanes: lane_agents.copy_strategies,
        Society: world.copy_strategies,
        WellMixed: mixed_agents.copy_strategies,
    }
)


def _run_replicates(
    population: Graph | Lanes | Society | WellMixed,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    record: Record,
    network_key: int,
) -> None:
    """Take replicates from `record` until none is left. Several threads may do so at once."""
    institution = dynamics.institution
    while True:
        row = fetch_add(record.next_row, 1)
        if row >= len(record.duration):
            return
        key = word(network_key, record.first + row)
        for strategy in range(len(tally.counts)):
            tally.counts[strategy] = 0
        _populate(population, dynamics, tally, key)
        measuring.start(institution)
        done_before, moves = tally.progress[0], 0.0
        running = not _fixated(population, dynamics, tally)
        time = duration = frame = signed(0)  # a literal 0 would compile the callees twice
        for sample, sample_time in enumerate(clock.samples):
            while time < sample_time:
                if time == clock.window:
                    moves = _sum_cooperation(population, dynamics, tally)
                    _open_window(clock, tally)
                until = min(sample_time, clock.window if time < clock.window else clock.end)
                if running:
                    until = min(until, time + _STRETCH)
                    if institution.measures:
                        until = min(until, time - time % dynamics.size + dynamics.size)
                measuring.before_stretch(
                    institution, population, dynamics, clock, tally, duration, row, time, until
                )
                if running:
                    if fetch_add(record.stop, 0) or has_failed(institution):
                        return
                    duration = _advance(population, dynamics, clock, tally, key, time, until)
                    running = not _fixated(population, dynamics, tally)
                    tally.progress[0] = done_before + until / clock.end
                time = until
            measuring.at_sample(institution, population, dynamics, tally, duration, row, sample)
            for strategy, count in enumerate(tally.counts):
                tally.trajectory[sample, strategy] += count
                record.drift[row, strategy] += clock.trend[sample] * count
                if sample == clock.midway:
                    record.midway[row, strategy] = count
            if frame < len(clock.frames) and clock.frames[frame] == time:
                _copy_strategies(population, record.frames[row, frame])
                frame += 1
        record.duration[row] = duration
        for strategy, count in enumerate(tally.counts):
            record.final[row, strategy] = count
        if clock.window < clock.end:
            _add_neighbourhoods(population, dynamics, tally, record.neighbourhood[row])
            _close_window(dynamics, clock, tally, record, row, moves)
        tally.progress[0] = done_before + 1


_run_in_place = numba.njit(inline="always")(_run_replicates)  # or it is optimised twice


def _run_by_reference(
    population: Lanes | Society,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    record: Record,
    key: int,
) -> None:
    _run_in_place(
        refer(population), refer(dynamics), refer(clock), refer(tally), refer(record), key
    )


@cache
def kernel_for(population: str, institution: str, variant: str = "") -> Callable[..., None]:
    """`_run_replicates`, for the population and the institution of these classes.

    The `variant` names the code of a society's behaviour, or the class of the lanes' graph.
    """
    is_large = population in (Lanes.__name__, Society.__name__)
    run = _run_by_reference if is_large else _run_replicates
    return entry_point(run, f"{population}{variant}-{institution}")


@compiled
def _open_window(clock: Clock, tally: Tally) -> None:
    states = float(clock.end - clock.window)
    for strategy, count in enumerate(tally.counts):
        tally.strategy_time[strategy] = count * states
    for point in range(len(tally.cooperation_time)):
        tally.cooperation_time[point] *= states


@compiled
def _close_window(
    dynamics: Dynamics, clock: Clock, tally: Tally, record: Record, row: int, moves: float
) -> None:
    """Turn the sums into means. Cooperation was summed over so many `moves` in each state."""
    states = float(clock.end - clock.window)
    for point, total in enumerate(tally.cooperation_time):
        record.cooperation[row, point] = total / (moves * states)
    for strategy, count in enumerate(tally.counts):
        record.frequency[row, strategy] = tally.strategy_time[strategy] / (dynamics.size * states)
        for neighbour in range(len(dynamics.start)):
            record.neighbourhood[row, strategy, neighbour] /= count  # NaN for an extinct strategy
