"""`place`: strategies that start at chosen nodes."""

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.game.game import strategy_index
from guilt.population.network import Network
from guilt.population.topologies import GeneratedTopology
from guilt.process.nodes import Nodes, positions
from guilt.process.scenario import Scenario


def placements(scenario: Scenario) -> list[NDArray[np.int64]]:
    """For each network, rows of a node and its strategy."""
    if not scenario.process.place:
        return [np.zeros((0, 2), np.int64)] * scenario.extent.networks
    return [_placement(scenario, population) for population in scenario.population()]


def _placement(scenario: Scenario, population: Network | int) -> NDArray[np.int64]:
    size = population if isinstance(population, int) else population.nodes
    placed: dict[int, int] = {}
    for name, where in (scenario.process.place or {}).items():
        strategy = strategy_index(scenario.game, name, "place")
        for node in _nodes(where, scenario, population):
            if not 0 <= node < size:
                raise InputError(f"place: there is no node {node}. Use one from 0 to {size - 1}.")
            if placed.setdefault(node, strategy) != strategy:
                raise InputError(f"place puts two strategies at node {node}. Move one of them.")
    return np.array(list(placed.items()), np.int64).reshape(-1, 2)


def _nodes(where: str | Nodes, scenario: Scenario, population: Network | int) -> tuple[int, ...]:
    if not isinstance(where, str):
        return positions(where, population if isinstance(population, Network) else None, "place")
    if isinstance(population, int):
        raise InputError(
            f"place: {where} has no meaning for topology=well-mixed, where all agents are alike. "
            "Give a list of agents, such as [0]."
        )
    if where == "hub":
        return (int(population.degrees.argmax()),)
    centre = (
        scenario.topology.centre() if isinstance(scenario.topology, GeneratedTopology) else None
    )
    if centre is None:
        raise InputError(
            "place: centre has a meaning only for topology=lattice, cycle or star. "
            "Use hub or a list of nodes."
        )
    return (centre,)
