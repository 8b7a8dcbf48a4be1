"""One point: all that its numbers depend on."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version

from guilt.builds import source_digest
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.methods.method import Method
from guilt.methods.process import Process, Protocol
from guilt.population.network import Extent, Network
from guilt.population.topologies import GeneratedTopology, WellMixed, generate

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "igraph")
_NUMERIC_PACKAGES = ("game", "population", "kernel", "methods")

Population = Sequence[Network] | Sequence[int]  # networks, or one size of a well-mixed population


@dataclass(frozen=True, eq=False)
class Point:
    game: Game
    topology: WellMixed | GeneratedTopology | Network  # a Network if it was read or given
    method: Method
    process: Process
    protocol: Protocol
    frames: int = 0  # snapshots of the population to keep

    @property
    def is_well_mixed(self) -> bool:
        return isinstance(self.topology, WellMixed)

    @property
    def extent(self) -> Extent:
        return self.topology.extent()

    def population(self) -> Population:
        if isinstance(self.topology, GeneratedTopology):
            return generate(self.topology, self.protocol.seed)
        if isinstance(self.topology, WellMixed):
            return [self.topology.size]
        return [self.topology]

    def first_population(self) -> Network | int:
        """Without building the other networks."""
        if isinstance(self.topology, GeneratedTopology) and self.extent.networks > 1:
            return self.topology.network(self.protocol.seed, 0)
        return self.population()[0]

    def degrees(self) -> list[int]:
        """The numbers of neighbours that occur, in ascending order."""
        found: set[int] = set()
        for each in self.population():
            found |= {each - 1} if isinstance(each, int) else set(each.degrees.tolist())
        return sorted(found)

    def population_notes(self) -> str:
        """What was done to the generated networks. A file's notes come from reading it."""
        if not isinstance(self.topology, GeneratedTopology):
            return ""
        asked = self.extent.networks * self.extent.nodes
        dropped = asked - sum(each.nodes for each in generate(self.topology, self.protocol.seed))
        if not dropped:
            return ""
        return f"topology={self.topology.name}: dropped {dropped:,} of {asked:,} nodes as isolated."

    @cached_property
    def key(self) -> str:
        """Equal for two points only if their results are equal."""
        game, topology = self.game, self.topology
        parts = [
            _code_version(),
            game.names,
            game.payoffs.tolist(),
            (game.size, game.programs) if isinstance(game, GroupGame) else None,
            None if game.cooperation is None else game.cooperation.tolist(),
            topology.digest if isinstance(topology, Network) else topology.model_dump(),
            self.method.model_dump(),
            self.process.model_dump(),
            self.protocol.model_dump(include=set(self.method.protocol_keys)),
            self.frames,
        ]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:40]


@cache
def _code_version() -> list[str]:
    sources = source_digest(*(f"{package}/**/*.py" for package in _NUMERIC_PACKAGES))
    return [sources, *map(version, NUMERIC_LIBRARIES)]
