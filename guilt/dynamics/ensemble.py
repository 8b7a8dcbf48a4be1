"""Replicates on one or more networks, spread over threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

import numpy as np

from guilt.dynamics.kernel.replicates import run_replicates
from guilt.dynamics.kernel.state import Clock, Floats, Integers, Record, Tally
from guilt.dynamics.kernel.streams import network_key
from guilt.dynamics.layout import Layout
from guilt.dynamics.process import Process, Protocol, usable_cores
from guilt.game.game import Game
from guilt.population.network import Network

Population = Sequence[Network] | Sequence[int]  # networks, or one size of a well-mixed population
Progress = Callable[[float], None]  # hears the share that is done, and stops the work by raising

_POLL = 0.1  # seconds
_GROUP_NETWORKS, _GROUP_NODES = 64, 1_000_000  # how much is laid out at once


@dataclass(frozen=True)
class Ensemble:
    """Replicates of a process, and what to keep of them. Times are in the protocol's steps."""

    game: Game
    process: Process
    protocol: Protocol
    start: Floats  # as in `Law`
    replicates: range
    window: int
    samples: Integers
    frames: Integers


@dataclass
class Outcome:
    """An ensemble's results on one network."""

    record: Record
    agents: int
    tallies: list[Tally] = field(default_factory=list)  # one for each thread

    def trajectory(self) -> Floats:
        """Shape (samples, q): frequencies, averaged over the replicates."""
        counts = np.sum([tally.trajectory for tally in self.tallies], axis=0)
        return np.asarray(counts / (self.agents * len(self.record.duration)))


def run(
    ensemble: Ensemble, population: Population, progress: Progress | None, first_network: int = 0
) -> list[Outcome]:
    """Run the ensemble on each network of `population`, numbered from `first_network`."""
    total = len(population) * len(ensemble.replicates)
    threads = min(ensemble.protocol.threads or usable_cores(), total)
    nodes = 1 if isinstance(population[0], int) else population[0].nodes
    group = max(threads, min(_GROUP_NETWORKS, _GROUP_NODES // nodes))
    stop = np.zeros(1, np.int64)
    outcomes: list[Outcome] = []
    with ThreadPoolExecutor(threads) as pool:
        try:
            for begin in range(0, len(population), group):
                batches = [
                    _Batch(ensemble, population[i], first_network + i, stop)
                    for i in range(begin, min(begin + group, len(population)))
                ]
                outcomes += [batch.outcome for batch in batches]
                # A thread moves to the next network when it finds no replicate left, so none idles.
                futures = [pool.submit(_work, batches) for _ in range(threads)]
                while wait(futures, _POLL).not_done:
                    if progress:
                        done = sum(t.progress[0] for each in outcomes for t in each.tallies)
                        progress(done / total)
                for future in futures:
                    future.result()
        except BaseException:
            stop[0] = 1
            raise
    return outcomes


class _Batch:
    """The replicates on one network."""

    def __init__(
        self, ensemble: Ensemble, population: Network | int, network: int, stop: Integers
    ) -> None:
        self.layout = Layout(ensemble.game, population, ensemble.process, ensemble.start)
        self.key = network_key(ensemble.protocol.seed, network)
        agents, q = self.layout.law.agents, len(ensemble.start)
        unit, steps = ensemble.protocol.updates_per_step(agents), ensemble.protocol.steps
        self.clock = Clock(
            end=steps * unit,
            window=(steps - ensemble.window) * unit,
            samples=ensemble.samples * unit,
            frames=ensemble.frames * unit,
        )
        rows = len(ensemble.replicates)
        measured = rows if ensemble.window else 0
        record = Record(
            ticket=np.zeros(1, np.int64),
            stop=stop,
            first=ensemble.replicates.start,
            duration=np.zeros(rows, np.int64),
            final=np.zeros((rows, q), np.int64),
            frequency=np.zeros((measured, q)),
            cooperation=np.zeros(measured),
            neighbourhood=np.zeros((measured, q, q)),
            frames=np.zeros((rows, len(ensemble.frames), agents), np.uint8),
        )
        self.outcome = Outcome(record, agents)


def _work(batches: Sequence[_Batch]) -> None:
    for batch in batches:
        layout, record = batch.layout, batch.outcome.record
        if record.stop[0] or record.ticket[0] >= len(record.duration):
            continue
        tally = layout.tally(len(batch.clock.samples))
        batch.outcome.tallies.append(tally)
        run_replicates(*layout.population(), layout.law, batch.clock, tally, record, batch.key)
