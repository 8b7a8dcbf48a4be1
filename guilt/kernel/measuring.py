"""When the user's measures are taken: at the start of each generation, and at each sample."""

from typing import Any

from guilt.kernel.graph import measures
from guilt.kernel.jit import by_type, compiled, inlined, nothing
from guilt.kernel.lanes.state import Lanes
from guilt.kernel.mixed import agents as mixed_agents
from guilt.kernel.state import Clock, Dynamics, Graph, Institution, NoInstitution, Tally, WellMixed
from guilt.kernel.world import updates as world
from guilt.kernel.world.state import Society

TOTAL, WINDOW = -2, -1  # the last rows of a replicate in `Institution.measured`

_sum_measures = by_type(
    {
        Graph: measures.sum_measures,
        Lanes: nothing,
        Society: world.sum_measures,
        WellMixed: mixed_agents.sum_measures,
    }
)


@inlined
def _forget(institution: Institution) -> None:
    institution.measured_at[0] = -1


@compiled
def _refresh(population: Any, dynamics: Dynamics, tally: Tally, changed_at: int) -> None:
    """Measure the population, unless that has been done since it last changed."""
    institution = dynamics.institution
    if institution.measures and institution.measured_at[0] != changed_at:
        institution.measured_at[0] = changed_at
        for measure in range(institution.measures):
            institution.present[measure] = 0.0
        _sum_measures(population, dynamics, tally)
        for measure in range(institution.measures):
            institution.present[measure] /= dynamics.size


@inlined
def _at_sample(
    institution: Institution,
    population: Any,
    dynamics: Dynamics,
    tally: Tally,
    changed_at: int,
    row: int,
    sample: int,
) -> None:
    _refresh(population, dynamics, tally, changed_at)
    for measure in range(institution.measures):
        institution.measured[row, sample, measure] = institution.present[measure]


@inlined
def _before_stretch(
    institution: Institution,
    population: Any,
    dynamics: Dynamics,
    clock: Clock,
    tally: Tally,
    changed_at: int,
    row: int,
    time: int,
    until: int,
) -> None:
    """Count the present state once for each generation that starts in [`time`, `until`)."""
    size = dynamics.size
    starts = (until + size - 1) // size - (time + size - 1) // size
    if starts:
        _refresh(population, dynamics, tally, changed_at)
        for measure in range(institution.measures):
            amount = starts * institution.present[measure]
            institution.measured[row, TOTAL, measure] += amount
            if time >= clock.window:
                institution.measured[row, WINDOW, measure] += amount


start = by_type({Institution: _forget, NoInstitution: nothing})
at_sample = by_type({Institution: _at_sample, NoInstitution: nothing})
before_stretch = by_type({Institution: _before_stretch, NoInstitution: nothing})
