"""One point: all that its numbers depend on."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.builds import source_digest
from guilt.game.group import FormulaGame, GroupGame
from guilt.game.roles import RoleGame
from guilt.methods.method import Method
from guilt.population.network import Network
from guilt.population.topologies import RandomTopology
from guilt.process.scenario import Scenario

NUMERIC_LIBRARIES = ("numpy", "scipy", "numba", "igraph")
_NUMERIC_PACKAGES = (
    "game",
    "population",
    "process",
    "kernel",
    "fitness",
    "exact",
    "simulation",
    "methods",
    "user_code",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Point(Scenario):
    """A scenario, and the method that computes it."""

    method: Method

    @cached_property
    def key(self) -> str:
        """Equal for two points only if their results are equal."""
        game, topology = self.game, self.topology
        formulas = self.bonus or {}, self.measures or {}
        parts = [
            _code_version(),
            game.names,
            _digest(game.payoffs),
            self._groups(game) if isinstance(game, GroupGame) else None,
            game.sizes if isinstance(game, RoleGame) else None,
            None if game.cooperation is None else _digest(game.cooperation),
            topology.digest if isinstance(topology, Network) else topology.model_dump_json(),
            self.protocol.seed if isinstance(topology, RandomTopology) else None,
            self.method.model_dump_json(),
            self.process.model_dump_json(),
            self.protocol.model_dump_json(include=set(self.method.protocol_keys)),
            self.frames,
            self.behaviour and self.behaviour.identity(),
            [{name: each[name].formula.program for name in each} for each in formulas],
        ]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:40]

    def _groups(self, game: GroupGame) -> list[Any]:
        if isinstance(game, FormulaGame):
            return [game.size, *(each.formula.program for each in game.earnings)]
        sizes = [] if self.is_well_mixed else [degree + 1 for degree in self.degrees()]
        # `precision` may add networks with groups of other sizes.
        later = game.fingerprint if self.protocol.precision else None
        return [later, *(_digest(game.table(size)) for size in (game.size, *sizes))]


def _digest(array: NDArray[np.float64]) -> str:
    return hashlib.sha256(array.tobytes()).hexdigest()


@cache
def _code_version() -> list[str]:
    sources = source_digest(*(f"{package}/**/*.py" for package in _NUMERIC_PACKAGES))
    return [sources, *map(version, NUMERIC_LIBRARIES)]
