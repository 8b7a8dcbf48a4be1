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
from guilt.methods.replicates.ensemble import Ensemble
from guilt.methods.variables import LEVELS, Variable, labelled
from guilt.population.network import Network

_RUN = ("network", "replicate")
VARIABLES = {
    **LEVELS,
    **GROUP_VARIABLES,
    "frequency_sem": Variable(("strategy",), "standard error of the frequency"),
    "cooperation_sem": Variable((), "standard error of cooperation"),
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
        q, protocol = len(point.game.names), point.protocol
        networks, nodes, _ = point.extent
        runs = networks * protocol.replicates
        updates = runs * protocol.steps * protocol.updates_per_step(nodes)
        per_run = 16 * (q * q + 3 * q) + (nodes if point.frames else 0)
        trajectory = 8 * SAMPLES * q
        working = runs * per_run + networks * threads * trajectory
        return Cost(
            seconds=5e-3 + SECONDS_PER_UPDATE * updates,
            working_bytes=working + population_bytes(point, threads),
            result_bytes=8 * runs * (q * q + q + 1) + 10 * point.frames * nodes,
            trajectory_bytes=trajectory,
        )

    def load(self, point: Point) -> None:
        from guilt.methods.replicates.threads import load_kernel

        load_kernel(point)

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point in points:
            yield simulate(point, progress)


METHOD = Simulation


def simulate(point: Point, progress: Progress) -> xr.Dataset:
    """Run the protocol. Of the typical run, keep the point's snapshots: one is its final state."""
    from guilt.methods.replicates.threads import run

    game, process, protocol, frames = point.game, point.process, point.protocol, point.frames
    population = point.population()
    samples = np.unique(np.linspace(0, protocol.steps, SAMPLES).round()).astype(np.int64)
    ensemble = Ensemble(
        game,
        process,
        protocol,
        start=process.start_frequencies(game),
        placements=placements(point),
        replicates=range(protocol.replicates),
        window=protocol.averaged_steps,
        samples=samples,
        frames=samples[-1:] if frames else samples[:0],
    )
    runs = run(ensemble, population, progress)
    records = [each.record for each in runs]
    frequency = np.stack([record.frequency for record in records]).clip(0, 1)
    neighbourhood = np.stack([record.neighbourhood for record in records])
    final = np.stack([record.final for record in records])
    network, replicate = typical_run(frequency, final)
    values: dict[str, Any] = {
        **_summarise("frequency", frequency),
        "trajectory": np.mean([each.trajectory() for each in runs], axis=0),
        "neighbourhood": _mean_where_present(neighbourhood),
        "replicate_neighbourhood": neighbourhood,
        **group_variables(game),
        "typical_network": network,
        "typical_replicate": replicate,
        "typical_frequency": final[network, replicate] / runs[network].agents,
    }
    if game.cooperation is not None:
        cooperation = np.stack([record.cooperation for record in records]).clip(0, 1)
        values |= _summarise("cooperation", cooperation)
    coords = {"step": samples}
    graph = population[network]
    if frames and isinstance(graph, Network):
        values["population"] = records[network].frames[replicate, 0].astype(np.int16)
        values["edges"] = None if graph.is_lattice else graph.edge_list()
        if frames > 1:
            # The streams make a replay exact, so no other replicate's frames need be kept.
            coords["frame"] = _frame_times(samples, frames)
            one = range(replicate, replicate + 1)
            replay = replace(ensemble, replicates=one, frames=coords["frame"])
            (replayed,) = run(replay, [graph], lambda _: progress(1), network)
            values["population_history"] = replayed.record.frames[0].astype(np.int16)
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


def _summarise(name: str, runs: Floats) -> dict[str, Floats]:
    # Replicates on one network are not independent of it, so several networks are the sample.
    sample = runs.mean(axis=1) if len(runs) > 1 else runs[0]
    mean = sample.mean(axis=0)
    deviation = sample.std(axis=0, ddof=1) if len(sample) > 1 else mean * np.nan
    return {name: mean, f"{name}_sem": deviation / np.sqrt(len(sample)), f"replicate_{name}": runs}


def _mean_where_present(neighbourhood: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        runs = np.isfinite(neighbourhood).sum(axis=(0, 1))
        return np.asarray(np.nansum(neighbourhood, axis=(0, 1)) / runs)


def _frame_times(samples: Integers, frames: int) -> Integers:
    """Crowded towards the start, where most happens."""
    positions = np.ceil(np.linspace(0, 1, frames) ** 2 * (len(samples) - 1)).astype(int)
    return np.asarray(samples[np.unique(positions)])
