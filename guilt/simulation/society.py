"""A population with a behaviour, laid out as the kernel's `Agents`."""

import math
from typing import Any

import numpy as np

from guilt.fitness.tables import formulas_of, table_of
from guilt.game.group import GroupGame
from guilt.kernel.state import Dynamics, Floats, Formulas, GroupTable
from guilt.kernel.world.state import CULPRIT, Agents, Ties
from guilt.population.edges import from_edges
from guilt.population.network import Network
from guilt.process.behaviour import Shared
from guilt.process.conduct import Conduct
from guilt.process.scenario import Scenario
from guilt.simulation.arrays import private

_ROOM = 2**26  # arcs, for a network that is rewired. Memory that is never touched costs nothing.


class SocietyLayout:
    """What the threads share on one network, or among so many well-mixed agents."""

    def __init__(self, scenario: Scenario, population: Network | int, dynamics: Dynamics) -> None:
        assert scenario.behaviour is not None
        self.conduct: Conduct = scenario.behaviour
        self._game, self._size, self._q = scenario.game, dynamics.size, len(dynamics.start)
        if isinstance(population, int) and self.conduct.rewires:
            pairs = np.column_stack(np.triu_indices(population, 1))
            population = from_edges(population, pairs, "topology=well-mixed")
        self._network = network = population if isinstance(population, Network) else None
        self._incoming = self._outgoing = _ties(network and network.matrix(), network)
        if network and network.is_directed:
            self._outgoing = _ties(network.matrix().T.tocsr(), network)
        games = network.top_degree if network and not self.conduct.rewires else self._size
        self._earns = _summable(self._game.payoffs, games + 1)

    def agents(self) -> tuple[Agents, dict[str, Any]]:
        """One thread's own; and each trait's array, which is a part of theirs."""
        game, network, size, q = self._game, self._network, self._size, self._q
        ties = self._rewirable() if self.conduct.rewires else self._incoming
        table = GroupTable(np.zeros((0, q), np.int64), np.zeros((0, q)), np.zeros((q, 0)))
        formulas = Formulas(0, np.zeros(0))
        if isinstance(game, GroupGame) and network:
            formulas = formulas_of(game, np.unique(network.degrees + 1).tolist())
        elif isinstance(game, GroupGame):
            table = table_of(game)
        fields, traits = self._traits()
        agents = Agents(
            is_mixed=network is None,
            in_groups=isinstance(game, GroupGame),
            rewires=self.conduct.rewires,
            has_own_cooperation=self.conduct.cooperates,
            payoffs=game.payoffs,
            earns=self._earns,
            cooperation=np.zeros((q, q)) if game.cooperation is None else game.cooperation,
            formulas=formulas,
            first_ties=self._incoming,
            ties=ties,
            followers=ties if self.conduct.rewires else self._outgoing,
            room=private((size * self.conduct.rewires,), np.int64),
            table=table,
            packed=private((size,), np.int64),
            pending=private((size,), np.int64),
            earned=private((size if network else q,)),
            members=private((q,)),
            status=private((CULPRIT + 1,), np.int64),
            moves=private((3,)),
            stream=private((1,), np.uint64),
            **fields,
        )
        return agents, traits

    def _rewirable(self) -> Ties:
        first, size = self._incoming, self._size
        room = min(4 * size * (size + 2), max(_ROOM, 32 * len(first.ends)))
        weights = np.zeros(room if len(first.weights) else 0)
        begins, degrees = private((size,), np.int64), private((size,), np.int64)
        return Ties(begins, degrees, np.zeros(room, np.uint32), weights)

    def _traits(self) -> tuple[dict[str, Any], dict[str, Any]]:
        traits, shapes = self.conduct.definition.traits, self.conduct.shapes(self._size, self._q)
        stretches, used = {}, [0, 0]
        for name, trait in traits.items():
            is_whole = int(isinstance(trait.initial, int))
            stretches[name] = is_whole, used[is_whole], used[is_whole] + math.prod(shapes[name])
            used[is_whole] = stretches[name][2]
        buffers = private((used[0],)), private((used[1],), np.int64)
        scalars = [
            (*stretches[n][:2], not isinstance(traits[n], Shared)) for n in self.conduct.scalars
        ]
        fields = {
            "reals": buffers[0],
            "wholes": buffers[1],
            "stretches": np.array(list(stretches.values()), np.int64).reshape(-1, 3),
            "scalars": np.array(scalars, np.int64).reshape(-1, 3),
            "initial": np.array([trait.initial for trait in traits.values()], float),
        }
        arrays = {
            name: buffers[is_whole][begin:end].reshape(shapes[name])
            for name, (is_whole, begin, end) in stretches.items()
        }
        return fields, arrays


def edges_of(ties: Ties) -> Any:
    """Shape (edges, 2), the lower node first."""
    nodes = np.repeat(np.arange(len(ties.begins)), ties.degrees)
    places = np.arange(len(nodes)) - (np.cumsum(ties.degrees) - ties.degrees)[nodes]
    arcs = np.column_stack([nodes, ties.ends[ties.begins[nodes] + places]]).astype(np.int32)
    return np.unique(arcs[arcs[:, 0] < arcs[:, 1]], axis=0)


def _ties(matrix: Any, network: Network | None) -> Ties:
    if network is None:
        return Ties(
            np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.uint32), np.zeros(0)
        )
    offsets, weights = matrix.indptr.astype(np.int64), matrix.data
    weights = np.zeros(0) if network.weights is None else weights
    return Ties(offsets[:-1], np.diff(offsets), matrix.indices.astype(np.uint32), weights)


def _summable(payoffs: Floats, games: int) -> Floats:
    """Rounded to a power of two, so that the sum of so many `games` is exact."""
    quantum = 2.0 ** max(math.frexp(np.abs(payoffs).max() * games)[1] - 53, -1000)
    return np.asarray(np.rint(payoffs / quantum) * quantum)
