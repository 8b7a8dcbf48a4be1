"""One point: all that its numbers depend on, and how they are computed."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING

from guilt.dynamics.process import Process, Protocol
from guilt.dynamics.sources import source_digest
from guilt.errors import InputError
from guilt.experiment.schema import Fixation, Method, Replicator
from guilt.game.game import Game, strategy_index
from guilt.population.network import Network
from guilt.population.topologies import GeneratedTopology, Lattice, Topology, WellMixed, generate

if TYPE_CHECKING:
    import xarray as xr

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "igraph")
_NUMERIC_CODE = ("game/*.py", "population/*.py", "dynamics/**/*.py", "experiment/point.py")


@dataclass(frozen=True, eq=False)
class Point:
    game: Game
    population: Topology | Network  # a Network if it was read or given, not generated
    method: Method
    process: Process
    protocol: Protocol
    frames: int = 0

    @property
    def is_stochastic(self) -> bool:
        return self.method.name in ("simulation", "fixation")

    def extent(self) -> tuple[int, int, int]:
        """The number of networks, and the nodes and edges of each."""
        if isinstance(self.population, Network):
            return 1, self.population.nodes, self.population.edges
        if isinstance(self.population, GeneratedTopology):
            return self.population.extent()
        assert isinstance(self.population, WellMixed)
        return 1, self.population.size, 0

    def pair(self) -> tuple[int, int]:
        """The resident and the mutant of method=fixation."""
        assert isinstance(self.method, Fixation)
        resident, mutant = (
            None if name is None else strategy_index(self.game, name, f"method.{role}")
            for role, name in (("resident", self.method.resident), ("mutant", self.method.mutant))
        )
        if mutant is None:
            mutant = 1 if resident == 0 else 0
        if resident is None:
            resident = 0 if mutant == 1 else 1
        if resident == mutant:
            raise InputError(
                f"method.resident and method.mutant are both {self.game.names[mutant]}. "
                "Name two strategies; for neutral drift, set beta=0."
            )
        return resident, mutant

    @cached_property
    def key(self) -> str:
        """Equal for two points only if their results are equal."""
        game, population = self.game, self.population
        parts = [
            _code_version(),
            game.names,
            game.payoffs.tolist(),
            None if game.cooperation is None else game.cooperation.tolist(),
            population.digest if isinstance(population, Network) else population.model_dump(),
            self.method.model_dump(),
            self.process.model_dump(),
            self.protocol.model_dump(exclude={"threads"}) if self.is_stochastic else None,
            self.frames,
        ]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:40]

    def in_miniature(self) -> "Point":
        """A point that takes no time but loads the same modules and compiled code."""
        mixed = isinstance(self.population, WellMixed)
        method = self.method
        if isinstance(method, Fixation):
            method = Fixation(name=method.name, resident=None, mutant=None, trials=1)
        elif isinstance(method, Replicator):
            method = Replicator(name=method.name, time=1)
        return replace(
            self,
            game=Game([[0, 1], [1, 0]]),
            population=WellMixed(name="", size=2)
            if mixed
            else Lattice(name="", side=3, neighbours=4),
            method=method,
            process=Process(),
            protocol=Protocol(steps=1, replicates=1),
        )


def compute(point: Point, progress: Callable[[float], None] | None = None) -> "xr.Dataset":
    """Run a point's method. Each is imported on demand, as numba and SciPy are slow to load."""
    game, method, process, protocol = point.game, point.method, point.process, point.protocol
    if method.name == "markov":
        from guilt.dynamics.markov import small_mutation_limit

        return small_mutation_limit(game, point.extent()[1], process)
    if method.name == "equilibria":
        from guilt.dynamics.equilibria import rest_points

        return rest_points(game)
    if isinstance(method, Replicator):
        from guilt.dynamics.replicator import replicate

        return replicate(game, process.start_frequencies(game), method.time, progress)
    population = _population(point)
    if isinstance(method, Fixation):
        from guilt.dynamics.fixation import estimate_fixation

        pair, trials = point.pair(), method.trials
        result = estimate_fixation(game, pair, population, process, protocol, trials, progress)
    else:
        from guilt.dynamics.simulation import simulate

        result = simulate(game, population, process, protocol, point.frames, progress)
    if isinstance(point.population, GeneratedTopology):
        result.attrs["notes"] = _repairs(point.population, population)
    return result


def _population(point: Point) -> Sequence[Network] | Sequence[int]:
    if isinstance(point.population, GeneratedTopology):
        return generate(point.population, point.protocol.seed)
    return [point.population] if isinstance(point.population, Network) else [point.extent()[1]]


def _repairs(topology: GeneratedTopology, networks: Sequence[Network | int]) -> str:
    count, nodes, _ = topology.extent()
    dropped = sum(nodes - each.nodes for each in networks if isinstance(each, Network))
    if not dropped:
        return ""
    return f"topology={topology.name}: dropped {dropped:,} of {count * nodes:,} nodes as isolated."


@cache
def _code_version() -> list[str]:
    return [source_digest(*_NUMERIC_CODE), *map(version, NUMERIC_LIBRARIES)]
