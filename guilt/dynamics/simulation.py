"""Agent-based simulation: time averages, their errors, and one typical run."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from guilt.dynamics.datasets import dataset
from guilt.dynamics.ensemble import Ensemble, Outcome, Population, Progress, run
from guilt.dynamics.kernel.state import Floats, Integers
from guilt.dynamics.process import PRESENT, SAMPLES, Process, Protocol
from guilt.game.game import Game
from guilt.population.network import Network


def simulate(
    game: Game,
    population: Population,
    process: Process,
    protocol: Protocol,
    frames: int = 0,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Run the protocol. Of the typical run, keep `frames` snapshots: one is its final state."""
    samples = np.unique(np.linspace(0, protocol.steps, SAMPLES).round()).astype(np.int64)
    ensemble = Ensemble(
        game,
        process,
        protocol,
        start=process.start_frequencies(game),
        replicates=range(protocol.replicates),
        window=protocol.averaged_steps,
        samples=samples,
        frames=samples[-1:] if frames else samples[:0],
    )
    outcomes = run(ensemble, population, progress)
    frequency = _stack(outcomes, "frequency").clip(0, 1)
    neighbourhood = _stack(outcomes, "neighbourhood")
    final = _stack(outcomes, "final")
    network, replicate = typical_run(frequency, final)
    values: dict[str, Any] = {
        **_summarise("frequency", frequency),
        "trajectory": np.mean([outcome.trajectory() for outcome in outcomes], axis=0),
        "neighbourhood": _mean_where_present(neighbourhood),
        "replicate_neighbourhood": neighbourhood,
        "typical_network": network,
        "typical_replicate": replicate,
        "typical_frequency": final[network, replicate] / outcomes[network].agents,
    }
    if game.cooperation is not None:
        values |= _summarise("cooperation", _stack(outcomes, "cooperation").clip(0, 1))
    coords = {"step": samples}
    graph = population[network]
    if frames and isinstance(graph, Network):
        values["population"] = outcomes[network].record.frames[replicate, 0].astype(np.int16)
        values["edges"] = None if graph.is_lattice else graph.edge_list()
        if frames > 1:
            # The streams make a replay exact, so no other replicate's frames need be kept.
            coords["frame"] = _frame_times(samples, frames)
            one = range(replicate, replicate + 1)
            replay = replace(ensemble, replicates=one, frames=coords["frame"])
            (outcome,) = run(replay, [graph], progress and (lambda _: progress(1)), network)
            values["population_history"] = outcome.record.frames[0].astype(np.int16)
    return dataset(game, values, coords)


def typical_run(frequency: Floats, final: Integers) -> tuple[int, int]:
    """The (network, replicate) nearest to the mean of the mixed runs, or of all if none is mixed.

    Both arguments have the shape (network, replicate, q). Of equals, the first is taken.
    """
    mixed = (final >= PRESENT * final.sum(axis=-1, keepdims=True)).sum(axis=-1) >= 2
    candidates = mixed if mixed.any() else ~mixed
    distance = np.linalg.norm(frequency - frequency[candidates].mean(axis=0), axis=-1)
    nearest = np.where(candidates, distance, np.inf).argmin()
    return divmod(int(nearest), int(frequency.shape[1]))


def _stack(outcomes: list[Outcome], field: str) -> Any:
    return np.stack([getattr(outcome.record, field) for outcome in outcomes])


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
