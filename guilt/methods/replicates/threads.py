"""Replicates on one or more networks, spread over threads."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

import numpy as np

from guilt.game.group import GroupGame
from guilt.kernel.replicates import RUN_REPLICATES
from guilt.kernel.state import Clock, Floats, GroupGraph, Integers, Record, Tally
from guilt.kernel.streams import network_key
from guilt.methods.groups.tables import payoffs_in
from guilt.methods.method import Progress
from guilt.methods.point import Point, Population
from guilt.methods.process import Protocol, usable_cores
from guilt.methods.replicates.ensemble import Ensemble
from guilt.methods.replicates.layout import Layout
from guilt.population.network import Network

_POLL = 0.1  # seconds
_GROUP_NETWORKS, _GROUP_NODES = 64, 1_000_000  # how much is laid out at once


@dataclass
class Runs:
    """An ensemble's results on one network."""

    record: Record
    agents: int
    tallies: list[Tally] = field(default_factory=list)  # one for each thread

    def trajectory(self) -> Floats:
        """Shape (samples, q): frequencies, averaged over the replicates."""
        counts = np.sum([tally.trajectory for tally in self.tallies], axis=0)
        return np.asarray(counts / (self.agents * len(self.record.duration)))


def run(
    ensemble: Ensemble, population: Population, progress: Progress, first_network: int = 0
) -> list[Runs]:
    """Run the ensemble on each network of `population`, numbered from `first_network`."""
    total = len(population) * len(ensemble.replicates)
    threads = min(ensemble.protocol.threads or usable_cores(), total)
    nodes = 1 if isinstance(population[0], int) else population[0].nodes
    group = max(threads, min(_GROUP_NETWORKS, _GROUP_NODES // nodes))
    stop = np.zeros(1, np.int64)
    runs: list[Runs] = []
    with ThreadPoolExecutor(threads) as pool:
        try:
            for begin in range(0, len(population), group):
                tasks = [
                    _Task(ensemble, population[i], first_network + i, stop)
                    for i in range(begin, min(begin + group, len(population)))
                ]
                runs += [task.runs for task in tasks]
                # A thread moves to the next network when it finds no replicate left, so none idles.
                futures = [pool.submit(_work, tasks) for _ in range(threads)]
                while wait(futures, _POLL).not_done:
                    done = sum(tally.progress[0] for each in runs for tally in each.tallies)
                    progress(done / total)
                for future in futures:
                    future.result()
        except BaseException:
            stop[0] = 1
            raise
    return runs


def load_kernel(point: Point) -> None:
    """Compile the point's kernel, or fetch it from disk, by running no replicate at all."""
    q = len(point.game.names)
    ensemble = Ensemble(
        point.game,
        point.process,
        Protocol(steps=1),
        start=np.full(q, 1 / q),
        placements=[np.zeros((0, 2), np.int64)],
        replicates=range(0),
        window=1,
        samples=np.array([0, 1]),
        frames=np.zeros(0, np.int64),
    )
    _Task(ensemble, point.population()[0], 0, np.zeros(1, np.int64)).run()


class _Task:
    """The replicates on one network."""

    def __init__(
        self, ensemble: Ensemble, population: Network | int, network: int, stop: Integers
    ) -> None:
        self.layout = Layout(ensemble, population, network)
        self._game = ensemble.game
        self.key = network_key(ensemble.protocol.seed, network)
        agents, q = self.layout.dynamics.size, len(ensemble.start)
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
            next_row=np.zeros(1, np.int64),
            stop=stop,
            first=ensemble.replicates.start,
            duration=np.zeros(rows, np.int64),
            final=np.zeros((rows, q), np.int64),
            frequency=np.zeros((measured, q)),
            cooperation=np.zeros(measured),
            neighbourhood=np.zeros((measured, q, q)),
            frames=np.zeros((rows, len(ensemble.frames), agents), np.uint8),
        )
        self.runs = Runs(record, agents)

    def run(self) -> None:
        """Take replicates until none is left."""
        layout, population = self.layout, self.layout.population()
        tally = layout.tally(len(self.clock.samples))
        self.runs.tallies.append(tally)
        kernel = RUN_REPLICATES[type(population)]
        kernel(population, layout.dynamics, self.clock, tally, self.runs.record, self.key)
        if isinstance(population, GroupGraph) and population.game.fault.any():
            assert isinstance(self._game, GroupGame)
            payoffs_in(self._game, population.game.fault[None])  # which names the fault


def _work(tasks: Sequence[_Task]) -> None:
    for task in tasks:
        record = task.runs.record
        if not record.stop[0] and record.next_row[0] < len(record.duration):
            task.run()
