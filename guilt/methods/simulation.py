"""Agent-based simulation: time averages, their errors, and one typical run."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from guilt.kernel.state import Floats, Integers
from guilt.methods.bounds import require_no_negative_weight
from guilt.methods.groups.checks import check_groups
from guilt.methods.groups.polynomial import GROUP_VARIABLES, group_variables
from guilt.methods.method import Cost, Method, Progress
from guilt.methods.placement import placements
from guilt.methods.point import Point
from guilt.methods.process import PRESENT, SAMPLES, Process, Protocol
from guilt.methods.replicates.cost import SECONDS_PER_UPDATE, population_bytes
from guilt.methods.replicates.ensemble import Runs
from guilt.methods.replicates.growth import ensemble_of, levels_of, run_to_precision, sample_times
from guilt.methods.replicates.sharing import can_share, most_lanes, share_lanes
from guilt.methods.uncertainty import intervals
from guilt.methods.uncertainty.drift import is_settled
from guilt.methods.uncertainty.notes import cautions
from guilt.methods.uncertainty.precision import at_largest, is_precise, run_count
from guilt.methods.variables import LEVELS, Variable, labelled
from guilt.population.network import Network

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
    process_keys = frozenset(Process.model_fields)
    protocol_keys = frozenset(Protocol.model_fields) - {"threads"}
    on_graphs = True

    def check(self, point: Point) -> None:
        point.protocol.updates_per_step(point.extent.nodes)
        check_groups(point, needs_table=True)
        require_no_negative_weight(point, point.game)
        placements(point)

    def cost(self, point: Point, threads: int) -> Cost:
        point = at_largest(point)
        q, protocol = len(point.game.names), point.protocol
        networks, nodes, _ = point.extent
        runs = networks * protocol.replicates
        updates = runs * protocol.steps * protocol.updates_per_step(nodes)
        per_run = 16 * (q * q + 5 * q) + (nodes if point.frames else 0)
        trajectory = 8 * SAMPLES * q
        lanes = most_lanes(point) if can_share(point) else 1
        working = runs * per_run + networks * threads * trajectory + threads * 4 * lanes * nodes
        return Cost(
            seconds=5e-3 + SECONDS_PER_UPDATE * updates,
            working_bytes=working + population_bytes(point, threads),
            result_bytes=8 * runs * (q * q + q + 1) + 10 * point.frames * nodes,
            trajectory_bytes=trajectory,
        )

    @classmethod
    def batches(cls, points: Sequence[Point]) -> list[list[Point]]:
        return share_lanes(points)

    @classmethod
    def load(cls, points: Sequence[Point]) -> None:
        from guilt.methods.replicates.threads import load_kernel

        load_kernel([ensemble_of(point) for point in points], points[0].first_population())

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point, runs in run_to_precision(points, progress):
            yield _summary(point, runs, progress)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        return cautions(results)


METHOD = Simulation


def _summary(point: Point, runs: Sequence[Runs], progress: Progress) -> xr.Dataset:
    """Of the typical run it keeps the point's snapshots, one of which is the final state."""
    game, samples = point.game, sample_times(point.protocol)
    frequency = np.stack([each.frequency for each in runs]).clip(0, 1)
    neighbourhood = np.stack([each.neighbourhood for each in runs])
    final = np.stack([each.final for each in runs])
    network, replicate = typical_run(frequency, final)
    is_open, has_fixated = intervals.open_outcomes(frequency, final)
    values: dict[str, Any] = {
        **_summarise("frequency", frequency, is_open),
        "settled": is_settled(point, samples, runs),
        "runs": run_count(point),
        "trajectory": np.mean([each.trajectory for each in runs], axis=0),
        "neighbourhood": _mean_where_present(neighbourhood),
        "replicate_neighbourhood": neighbourhood,
        **group_variables(game),
        "typical_network": network,
        "typical_replicate": replicate,
        "typical_frequency": final[network, replicate] / runs[network].agents,
    }
    if game.cooperation is not None:
        cooperation = np.stack([each.cooperation for each in runs]).clip(0, 1)
        values |= _summarise("cooperation", cooperation, has_fixated)
    if point.protocol.precision is not None:
        values["precise"] = is_precise(levels_of(point, runs), point.protocol.precision)
    coords = {"step": samples}
    graph = point.population()[network]
    if point.frames and isinstance(graph, Network):
        values["population"] = runs[network].frames[replicate, 0].astype(np.int16)
        values["edges"] = None if graph.is_lattice else graph.edge_list()
        if point.frames > 1:
            from guilt.methods.replicates.threads import run

            # The streams make a replay exact, so no other replicate's frames need be kept.
            coords["frame"] = _frame_times(samples, point.frames)
            one = range(replicate, replicate + 1)
            replay = replace(ensemble_of(point), replicates=one, frames=coords["frame"])
            [[replayed]] = run([replay], [graph], lambda _: progress(1), network)
            values["population_history"] = replayed.frames[0].astype(np.int16)
    return labelled(game, VARIABLES, values, coords).assign_attrs(notes=point.population_notes())


def typical_run(frequency: Floats, final: Integers) -> tuple[int, int]:
    """The (network, replicate) nearest to the mean of the mixed runs, or of all if none is mixed.

    Both arguments have the shape (network, replicate, q). Of equals, the first is taken.
    """
    mixed = (final >= PRESENT * final.sum(axis=-1, keepdims=True)).sum(axis=-1) >= 2
    candidates = mixed if mixed.any() else ~mixed
    distance = np.linalg.norm(frequency - frequency[candidates].mean(axis=0), axis=-1)
    nearest = np.where(candidates, distance, np.inf).argmin()
    return divmod(int(nearest), int(frequency.shape[1]))


def _summarise(name: str, runs: Floats, is_open: Any) -> dict[str, Floats]:
    low, high = intervals.interval(np.atleast_3d(runs), is_open)
    return {
        name: intervals.mean(runs),
        f"{name}_sem": intervals.standard_error(runs),
        f"{name}_low": low.reshape(runs.shape[2:]),
        f"{name}_high": high.reshape(runs.shape[2:]),
        f"replicate_{name}": runs,
    }


def _mean_where_present(neighbourhood: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        runs = np.isfinite(neighbourhood).sum(axis=(0, 1))
        return np.asarray(np.nansum(neighbourhood, axis=(0, 1)) / runs)


def _frame_times(samples: Integers, frames: int) -> Integers:
    """Crowded towards the start, where most happens."""
    positions = np.ceil(np.linspace(0, 1, frames) ** 2 * (len(samples) - 1)).astype(int)
    return np.asarray(samples[np.unique(positions)])
