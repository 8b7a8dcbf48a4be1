"""The population of each point: its topology, or the network in a file or a given graph."""

from collections.abc import Mapping
from typing import Any

from guilt.errors import InputError
from guilt.planning.functions import TARGET, Targets, arguments_for, unknown_key
from guilt.planning.settings import Settings
from guilt.planning.sweeps import MAX_POINTS
from guilt.planning.values import Config
from guilt.population.edges import Ties, from_graph
from guilt.population.function import SEED, DrawnTopology, network_from
from guilt.population.network import Network
from guilt.population.topologies import (
    FunctionTopology,
    GeneratedTopology,
    GraphFile,
    WellMixed,
)
from guilt.readers.networks.formats import read_network

GRAPH = "graph"  # the key that a list or dict of graphs sweeps


class Networks:
    """For one command. `graph` is what Python gave in place of the topology, if anything."""

    def __init__(self, graph: Any, targets: Targets) -> None:
        self._targets = targets
        self.is_given, self.is_swept = graph is not None, isinstance(graph, list | tuple | Mapping)
        named = graph if isinstance(graph, Mapping) else {}
        self._graphs = [*(named.values() or graph)] if self.is_swept else [graph]
        if not 0 < len(self._graphs) <= MAX_POINTS:
            raise InputError(f"graph= has {len(self._graphs):,} graphs. Give 1 to {MAX_POINTS:,}.")
        self.labels = [*named] or [*range(len(self._graphs))]
        if len(set(map(str, self.labels))) < len(self.labels):
            raise InputError("graph= has two keys that read the same. Give each graph its own.")
        self.notes: list[str] = []
        self._changed: dict[str, list[int]] = {}  # the given graphs, by what was done to them
        self._known: dict[tuple[GraphFile | int, Ties], Network] = {}
        self._drawn: dict[str, DrawnTopology | Network] = {}

    def population(
        self, settings: Settings, number: int
    ) -> WellMixed | GeneratedTopology | Network:
        """`number` is the place of the point's graph among those given. Each is read once."""
        topology, ties = settings.topology, settings.ties
        if isinstance(topology, FunctionTopology):
            own = topology, settings.own["topology"], ties, settings.protocol.seed
            if repr(own) not in self._drawn:
                self._drawn[repr(own)] = self._from_function(*own)
            return self._drawn[repr(own)]
        if isinstance(topology, WellMixed | GeneratedTopology):
            for setting in ties.settings():
                raise InputError(
                    f"{setting} has no meaning for topology={topology.name}, which has neither "
                    "weights nor directions. Leave it out, or use topology=file."
                )
            return topology
        source = topology if isinstance(topology, GraphFile) else number
        if (source, ties) not in self._known:
            self._known[source, ties] = self._network(source, ties)
        return self._known[source, ties]

    def name(self, number: int) -> str:
        return f"The graph {self.labels[number]}" if self.is_swept else "The graph"

    def warnings(self) -> list[str]:
        return [
            f"{self.name(first)}{f' and {len(more):,} more were' if more else ' was'} "
            f"changed: {repairs}."
            for repairs, (first, *more) in self._changed.items()
        ]

    def _from_function(
        self, topology: FunctionTopology, keys: Config, ties: Ties, seed: int
    ) -> DrawnTopology | Network:
        target = self._targets.of("topology", keys)
        names = [each.name for each in target.parameters()]
        arguments = arguments_for(target, "topology", keys, supplied=[SEED])
        for key in keys.keys() - {TARGET, *arguments}:
            raise unknown_key(target, "topology", key, names)
        found: DrawnTopology | Network
        if SEED in names and SEED not in arguments:
            found, first = DrawnTopology.of(target, arguments, ties, topology.networks or 10, seed)
        elif (topology.networks or 1) == 1:
            found = first = network_from(target, arguments, ties)
        else:
            raise InputError(
                f"topology.networks={topology.networks} needs a function with an argument {SEED} "
                "that no key sets. Give it one, or leave topology.networks out."
            )
        self.notes += [f"{target.setting}: {'; '.join(first.repairs)}."] if first.repairs else []
        return found

    def _network(self, source: GraphFile | int, ties: Ties) -> Network:
        if isinstance(source, GraphFile):
            network, notes = read_network(source, ties)
            self.notes += notes
            return network
        network = from_graph(self._graphs[source], ties, self.name(source))
        # What was looked for and not found is no change.
        changes = [each for each in network.repairs if not each.startswith("found no ")]
        self.notes += [f"In a graph, {each}." for each in network.repairs if each not in changes]
        if changes:
            self._changed.setdefault("; ".join(changes), []).append(source)
        return network
