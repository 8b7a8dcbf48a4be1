"""Agent-based simulation: time averages, their errors, and one typical run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from guilt.errors import InputError
from guilt.fitness.bounds import require_bounded_fitness
from guilt.fitness.group_checks import check_groups
from guilt.game.game import MAX_STRATEGIES
from guilt.game.roles import RoleGame, spans_of
from guilt.kernel.state import Floats, Integers
from guilt.methods.method import UPDATE_KEYS, Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import GROUP_VARIABLES, LEVELS, group_variables, labelled
from guilt.population.network import Network
from guilt.process.behaviour_checks import check_behaviour
from guilt.process.placement import placements, zealot_seats
from guilt.process.process import PRESENT
from guilt.process.protocol import SAMPLES, Protocol
from guilt.process.scenario import AnyScenario, Scenario
from guilt.progress import Progress
from guilt.simulation.cost import SECONDS_PER_UPDATE, population_bytes
from guilt.simulation.ensemble import Runs
from guilt.simulation.growth import ensemble_of, levels_of, run_to_precision, sample_times
from guilt.simulation.sharing import LANE_BYTES, can_share, most_lanes, share_lanes
from guilt.simulation.uncertainty import intervals
from guilt.simulation.uncertainty.drift import is_settled
from guilt.simulation.uncertainty.notes import cautions
from guilt.simulation.uncertainty.precision import at_largest, is_precise, run_count

_RUN = ("network", "replicate")
VARIABLES = {
    **LEVELS,
    **GROUP_VARIABLES,
    "frequency_sem": Variable(("strategy",), "standard error of the frequency"),
    "cooperation_sem": Variable((), "standard error of cooperation"),
    "frequency_low": Variable(("strategy",), "lower end of the 95% interval"),
    "frequency_high": Variable(("strategy",), "upper end of the 95% interval"),
    "cooperation_low": Variable((), "lower end of the 95% interval"),
    "cooperation_high": Variable((), "upper end of the 95% interval"),
    "measure_sem": Variable(("quantity",), "standard error of the measure"),
    "measure_low": Variable(("quantity",), "lower end of the 95% interval"),
    "measure_high": Variable(("quantity",), "upper end of the 95% interval"),
    "measure_total": Variable(("quantity",), "measure, summed over the generations"),
    "measure_total_sem": Variable(("quantity",), "standard error of the total"),
    "measure_total_low": Variable(("quantity",), "lower end of the 95% interval"),
    "measure_total_high": Variable(("quantity",), "upper end of the 95% interval"),
    "measure_trajectory": Variable(("step", "quantity"), "measure over time"),
    "replicate_measure": Variable((*_RUN, "quantity"), "measure in one replicate"),
    "replicate_measure_total": Variable((*_RUN, "quantity"), "total in one replicate"),
    "settled": Variable((), "false if the frequencies still drift"),
    "precise": Variable((), "false if max_runs was reached before the precision"),
    "runs": Variable((), "replicates, over all networks"),
    "replicate_frequency": Variable((*_RUN, "strategy"), "frequency in one replicate"),
    "replicate_cooperation": Variable(_RUN, "cooperation in one replicate"),
    "trajectory": Variable(("step", "strategy"), "frequency over time"),
    "neighbourhood": Variable(("strategy", "neighbour"), "share of neighbours"),
    "replicate_neighbourhood": Variable((*_RUN, "strategy", "neighbour"), "share of neighbours"),
    "typical_network": Variable((), "network of the typical replicate"),
    "typical_replicate": Variable((), "number of the typical replicate"),
    "typical_frequency": Variable(("strategy",), "final frequency in the typical replicate"),
    "population": Variable(("node",), "final strategy, as a position in `strategy`"),
    "population_history": Variable(("frame", "node"), "strategy, as a position in `strategy`"),
    "edges": Variable(("edge", "end"), "the nodes that an edge joins"),
}


class Simulation(Method):
    variables = VARIABLES
    process_keys = UPDATE_KEYS | {
        "mutation",
        "schedule",
        "start",
        "place",
        "zealots",
        "measures",
        "behaviour",
    }
    protocol_keys = frozenset(Protocol.model_fields) - {"threads"}
    on_graphs = True

    def check(self, scenario: Scenario) -> None:
        scenario.protocol.updates_per_step(scenario.extent.nodes)
        if len(scenario.game.names) > MAX_STRATEGIES:
            raise InputError(
                f"method=simulation takes up to {MAX_STRATEGIES} strategies, and this game has "
                f"{len(scenario.game.names):,}. Use method=markov."
            )
        check_behaviour(scenario)
        check_groups(scenario, self.name, needs_table=True)
        require_bounded_fitness(scenario)
        placements(scenario)
        if scenario.process.zealots:
            for population in scenario.population():
                zealot_seats(scenario, population)
        if scenario.behaviour:
            from guilt.simulation.threads import compile_behaviour

            compile_behaviour(ensemble_of(scenario))  # so that a mistake in it is reported once

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        scenario = at_largest(scenario)
        q, protocol = len(scenario.game.names), scenario.protocol
        networks, nodes, _ = scenario.extent
        runs = networks * protocol.replicates
        updates = runs * protocol.steps * protocol.updates_per_step(nodes)
        per_run = 16 * (q * q + 5 * q) + (nodes if scenario.frames else 0)
        measures = len(scenario.measures or ())
        per_run += 8 * SAMPLES * measures
        trajectory = 8 * SAMPLES * (q + measures)
        lanes = most_lanes(scenario) if can_share(scenario) else 1
        working = runs * per_run + threads * (networks * trajectory + LANE_BYTES * lanes * nodes)
        return Cost(
            seconds=5e-3 + SECONDS_PER_UPDATE * updates,
            working_bytes=working + population_bytes(scenario, threads),
            result_bytes=8 * runs * (q * q + q + 1) + 10 * scenario.frames * nodes,
            trajectory_bytes=trajectory,
        )

    def batches(self, scenarios: Sequence[AnyScenario]) -> list[list[AnyScenario]]:
        return share_lanes(scenarios)

    def load(self, scenarios: Sequence[Scenario]) -> None:
        from guilt.simulation.threads import compile_behaviour, load_kernel

        ensembles = [ensemble_of(scenario) for scenario in scenarios]
        if scenarios[0].behaviour:
            compile_behaviour(ensembles[0])
        else:
            load_kernel(ensembles, scenarios[0].first_population())

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        for scenario, runs in run_to_precision(scenarios, self.check, progress):
            yield _summary(scenario, runs, progress)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        return cautions(results)


METHOD = Simulation


def _summary(scenario: Scenario, runs: Sequence[Runs], progress: Progress) -> Result:
    """Of the typical run it keeps the point's snapshots, one of which is the final state."""
    game, samples = scenario.game, sample_times(scenario.protocol)
    q, (levels, is_open) = len(game.names), levels_of(scenario, runs)
    frequency, bounds = levels[..., :q], np.array(intervals.interval(levels, is_open))
    final = np.stack([each.final for each in runs])
    network, replicate = typical_run(frequency, final, spans_of(game))
    values: dict[str, Any] = {
        **_summarise("frequency", frequency, *bounds[:, :q]),
        "settled": is_settled(scenario, samples, runs),
        "runs": run_count(scenario),
        "trajectory": np.mean([each.trajectory for each in runs], axis=0),
        **group_variables(game),
        "typical_network": network,
        "typical_replicate": replicate,
        "typical_frequency": final[network, replicate] / runs[network].ordinary,
    }
    if game.cooperation is not None:
        values |= _summarise("cooperation", levels[..., q], *bounds[:, q])
    if not isinstance(game, RoleGame):
        neighbourhood = np.stack([each.neighbourhood for each in runs])
        if scenario.has_ties or scenario.behaviour:  # under which an agent may have no neighbour
            with np.errstate(invalid="ignore"):
                neighbourhood /= neighbourhood.sum(axis=-1, keepdims=True)
        values["neighbourhood"] = _mean_where_present(neighbourhood)
        values["replicate_neighbourhood"] = neighbourhood
    if scenario.measures:
        values |= _measures(runs)
    if scenario.protocol.precision is not None:
        values["precise"] = is_precise(levels, is_open, scenario.protocol.precision)
    coords = {"step": samples}
    graph = scenario.population()[network]
    if scenario.frames and isinstance(graph, Network):
        values["population"] = runs[network].frames[replicate, 0].astype(np.int16)
        values["edges"] = None if graph.is_lattice else graph.edge_list()
        if scenario.frames > 1 or (scenario.behaviour and scenario.behaviour.rewires):
            from guilt.simulation.threads import run

            # The streams make a replay exact, so no other replicate's frames or ties need be kept.
            times, one = _frame_times(samples, scenario.frames), range(replicate, replicate + 1)
            replay = replace(ensemble_of(scenario), replicates=one, frames=times)
            [[replayed]] = run([replay], [graph], lambda _: progress(1), network)
            if replayed.last_edges is not None:
                values["edges"] = replayed.last_edges
            if scenario.frames > 1:
                coords["frame"] = times
                values["population_history"] = replayed.frames[0].astype(np.int16)
    return labelled(scenario, VARIABLES, values, coords, notes=scenario.population_notes())


def typical_run(
    frequency: Floats, final: Integers, roles: Sequence[slice] = (slice(None),)
) -> tuple[int, int]:
    """The (network, replicate) nearest to the mean of the mixed runs, or of all if none is mixed.

    The arrays have the shape (network, replicate, q). Of equals, the first is taken.
    """
    present = [final[..., own] >= PRESENT * final[..., own].sum(-1, keepdims=True) for own in roles]
    mixed = np.concatenate(present, axis=-1).sum(axis=-1) > len(roles)
    candidates = mixed if mixed.any() else ~mixed
    distance = np.linalg.norm(frequency - frequency[candidates].mean(axis=0), axis=-1)
    nearest = np.where(candidates, distance, np.inf).argmin()
    return divmod(int(nearest), int(frequency.shape[1]))


def _summarise(name: str, runs: Floats, low: Floats, high: Floats) -> dict[str, Floats]:
    return {
        name: intervals.mean(runs),
        f"{name}_sem": intervals.standard_error(runs),
        f"{name}_low": low,
        f"{name}_high": high,
        f"replicate_{name}": runs,
    }


def _measures(runs: Sequence[Runs]) -> dict[str, Floats]:
    values = {"measure_trajectory": np.mean([each.measure_course.mean(0) for each in runs], axis=0)}
    for name in ("measure", "measure_total"):
        each_run = np.stack([getattr(each, name) for each in runs])
        values |= _summarise(name, each_run, *intervals.unbounded_interval(each_run))
    return values


def _mean_where_present(neighbourhood: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        runs = np.isfinite(neighbourhood).sum(axis=(0, 1))
        return np.asarray(np.nansum(neighbourhood, axis=(0, 1)) / runs)


def _frame_times(samples: Integers, frames: int) -> Integers:
    """Crowded towards the start, where most happens."""
    positions = np.ceil(np.linspace(0, 1, frames) ** 2 * (len(samples) - 1)).astype(int)
    return np.asarray(samples[np.unique(positions)])
