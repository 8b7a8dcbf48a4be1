"""Replicates on one or more networks, spread over threads."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

import numpy as np

from guilt.fitness.tables import payoffs_in
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.kernel.lanes.state import Lanes
from guilt.kernel.measuring import TOTAL, WINDOW
from guilt.kernel.replicates import kernel_for
from guilt.kernel.state import Clock, Floats, GroupGraph, Integers, Record, Tally
from guilt.kernel.streams import network_key
from guilt.population.network import Network
from guilt.process.protocol import usable_cores
from guilt.process.scenario import Population
from guilt.progress import Progress
from guilt.simulation.arrays import private
from guilt.simulation.behaviour import is_ready, run_society
from guilt.simulation.ensemble import Ensemble, Runs
from guilt.simulation.lanes import LaneLayout
from guilt.simulation.layout import Layout
from guilt.simulation.patches import fits_lane
from guilt.simulation.society import edges_of

_CHOOSING = threading.Lock()  # so that two threads do not each compile a kernel
_POLL = 0.1  # seconds
_NETWORKS_AT_ONCE, _NODES_AT_ONCE = 64, 1_000_000  # how much is laid out


def run(
    ensembles: Sequence[Ensemble],
    population: Population,
    progress: Progress,
    first_network: int = 0,
) -> list[list[Runs]]:
    """For each ensemble, its runs on each network, numbered from `first_network`.

    Several ensembles must be of points that `sharing` has put together.
    """
    first = ensembles[0]
    compile_behaviour(first)
    total = len(ensembles) * len(population) * len(first.replicates)
    threads = min(first.scenario.protocol.threads or usable_cores(), total)
    if first.scenario.behaviour and not first.scenario.behaviour.is_compiled:
        threads = 1  # for a debugger
    nodes = 1 if isinstance(population[0], int) else population[0].nodes
    at_once = max(threads, min(_NETWORKS_AT_ONCE, _NODES_AT_ONCE // nodes))
    stop = np.zeros(1, np.int64)
    runs: list[list[Runs]] = [[] for _ in ensembles]
    with ThreadPoolExecutor(threads) as pool:
        try:
            for begin in range(0, len(population), at_once):
                tasks = [
                    task
                    for i in range(begin, min(begin + at_once, len(population)))
                    for task in _tasks(ensembles, population[i], first_network + i, stop)
                ]
                # A thread moves to the next task when it finds no replicate left, so none idles.
                futures = [pool.submit(_work, tasks) for _ in range(threads)]
                while wait(futures, _POLL).not_done:
                    progress(begin / len(population) + sum(task.done() for task in tasks) / total)
                for future in futures:
                    future.result()
                for task in tasks:
                    for lane, member in enumerate(task.members):
                        runs[member].append(task.runs(lane))
        except BaseException:
            stop[0] = 1
            raise
    return runs


def load_kernel(ensembles: Sequence[Ensemble], population: Network | int) -> None:
    """Compile what `run` would need, or fetch it from disk, by running no replicate."""
    idle = [replace(ensemble, replicates=range(0)) for ensemble in ensembles]
    for task in _tasks(idle, population, 0, np.zeros(1, np.int64)):
        task.run()


def compile_behaviour(ensemble: Ensemble) -> None:
    """If there is one, and that is not done already."""
    behaviour = ensemble.scenario.behaviour
    if behaviour and not is_ready(behaviour):
        with behaviour.target.importable():  # numba's cache names the module, and imports it
            load_kernel([ensemble], ensemble.scenario.first_population())


def _tasks(
    ensembles: Sequence[Ensemble], population: Network | int, network: int, stop: Integers
) -> list["_Task"]:
    layouts = [Layout(ensemble, population, network) for ensemble in ensembles]
    in_lanes = (
        [i for i, layout in enumerate(layouts) if fits_lane(layout)] if len(layouts) > 1 else []
    )
    tasks = [
        _Task(ensembles[i], [i], layout, network, stop)
        for i, layout in enumerate(layouts)
        if i not in in_lanes
    ]
    if in_lanes:
        assert isinstance(population, Network)
        shared = LaneLayout([layouts[i] for i in in_lanes], population)
        tasks.append(_Task(ensembles[0], in_lanes, shared, network, stop))
    return tasks


def _work(tasks: Sequence["_Task"]) -> None:
    for task in tasks:
        record = task.record
        if not record.stop[0] and record.next_row[0] < len(record.duration):
            try:
                task.run()
            except BaseException:
                record.stop[0] = 1  # the point has failed, so no other thread need go on
                raise


class _Task:
    """The replicates on one network, of one point or of several in lanes."""

    def __init__(
        self,
        ensemble: Ensemble,
        members: list[int],
        layout: Layout | LaneLayout,
        network: int,
        stop: Integers,
    ) -> None:
        self.members, self._layout, self._game = members, layout, ensemble.scenario.game
        protocol = ensemble.scenario.protocol
        self._key = network_key(protocol.seed, network)
        self._last_edges = None
        self._tallies: list[Tally] = []  # one for each thread
        agents, q, points = layout.dynamics.size, len(ensemble.start), len(members)
        unit, steps = protocol.updates_per_step(agents), protocol.steps
        self._clock = Clock(
            end=steps * unit,
            window=(steps - ensemble.window) * unit,
            samples=ensemble.samples * unit,
            trend=ensemble.trend,
            midway=int((ensemble.trend != 0).argmax()),
            frames=ensemble.frames * unit,
        )
        rows = len(ensemble.replicates)
        measured = rows if ensemble.window else 0
        self.record = Record(
            next_row=np.zeros(1, np.int64),
            stop=stop,
            first=ensemble.replicates.start,
            duration=np.zeros(rows, np.int64),
            final=np.zeros((rows, points * q), np.int64),
            midway=np.zeros((rows, points * q), np.int64),
            drift=np.zeros((rows, points * q)),
            frequency=np.zeros((measured, points * q)),
            cooperation=np.zeros((measured, points)),
            neighbourhood=np.zeros((measured, points * q, q)),
            frames=np.zeros((rows, len(ensemble.frames), points * agents), np.uint8),
        )

    def run(self) -> None:
        """Take replicates until none is left."""
        layout, counts = self._layout, self.record.final.shape[1]
        tally = Tally(
            counts=private((counts,), np.int64),
            strategy_time=private((counts,)),
            cooperation_time=private((len(self.members),)),
            trajectory=private((len(self._clock.samples), counts), np.int64),
            progress=private((1,)),
        )
        self._tallies.append(tally)
        institution = self._layout.institution.for_one_thread()
        dynamics = self._layout.dynamics._replace(institution=institution)

        def play(population: Any, variant: str = "") -> None:
            with _CHOOSING:
                kernel = kernel_for(type(population).__name__, type(institution).__name__, variant)
            kernel(population, dynamics, self._clock, tally, self.record, self._key)

        if isinstance(layout, Layout) and layout.society:
            agents = run_society(layout.society, dynamics, tally, play)
            if agents.rewires and len(self.record.duration) == 1:
                self._last_edges = edges_of(agents.ties)
        else:
            population = layout.population()
            play(
                population, type(population.graph).__name__ if isinstance(population, Lanes) else ""
            )
            if isinstance(population, GroupGraph) and population.game.fault.any():
                assert isinstance(self._game, GroupGame)
                payoffs_in(self._game, population.game.fault[None])  # which names the fault
        layout.institution.require_no_fault(institution)

    def done(self) -> float:
        """Replicates of single points, with their fractions."""
        return float(len(self.members) * sum(tally.progress[0] for tally in self._tallies))

    def runs(self, lane: int) -> Runs:
        record, agents, q = self.record, self._layout.dynamics.size, len(self._game.names)
        own = slice(lane * q, (lane + 1) * q)
        zealots, replicates = self._layout.institution.zealots, len(record.final)
        ordinary, frequency = self._layout.institution.ordinary, record.frequency[:, own]
        cooperation = record.cooperation[:, lane]
        if isinstance(self._game, RoleGame) and self._game.cooperation is not None:
            sizes = np.take(self._game.sizes, self._game.role_of)
            cooperation = frequency * agents / sizes @ self._game.cooperation
        if ordinary[0] < agents:
            frequency = (frequency * agents - zealots) / ordinary
        counts = np.sum([tally.trajectory[:, own] for tally in self._tallies], axis=0)
        return Runs(
            agents=agents,
            ordinary=ordinary,
            duration=record.duration,
            final=record.final[:, own] - zealots,
            midway=record.midway[:, own] - zealots,
            drift=record.drift[:, own] / ordinary,
            frequency=frequency,
            cooperation=cooperation,
            neighbourhood=record.neighbourhood[:, own],
            frames=record.frames[..., lane * agents : (lane + 1) * agents],
            counts=counts - replicates * zealots,
            last_edges=self._last_edges,
            **self._measures(),
        )

    def _measures(self) -> dict[str, Floats]:
        measured, clock = self._layout.institution.measured, self._clock
        agents, course = self._layout.dynamics.size, measured[:, :TOTAL]
        starts = len(range(clock.window + -clock.window % agents, clock.end, agents))
        return {
            "measure": measured[:, WINDOW] / starts if starts else course[:, -1],
            "measure_total": measured[:, TOTAL],
            "measure_course": course,
        }
