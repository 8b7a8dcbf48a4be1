"""The nodes at which `place` puts strategies, and those that `zealots` take."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.game.game import strategy_index
from guilt.game.roles import RoleGame
from guilt.population.network import Network
from guilt.population.topologies import GeneratedTopology, Lattice
from guilt.process.nodes import Block, Nodes, positions
from guilt.process.scenario import Scenario


class Seats(NamedTuple):
    """Where one strategy's zealots go: to the first `number` of `nodes` that are still free."""

    strategy: int
    number: int
    nodes: NDArray[np.int64] | None  # None to draw them at random


def zealot_counts(scenario: Scenario, agents: int) -> NDArray[np.int64]:
    """Shape (q,), among so many `agents`."""
    counts = np.zeros(len(scenario.game.names), np.int64)
    if not scenario.process.zealots:
        return counts
    sizes = scenario.role_sizes(agents).tolist()
    for name, zealots in scenario.process.zealots.items():
        strategy = strategy_index(scenario.game, name, "zealots")
        counts[strategy] = min(zealots.number_among(sizes[strategy]), agents)
    for span, size in scenario.roles(agents):
        if counts[span].sum() >= size:
            role = scenario.game.names[span.start].partition(".")[0]
            where = f" in the role {role}" if isinstance(scenario.game, RoleGame) else ""
            raise InputError(
                f"zealots leave no ordinary agent among {size:,}{where}. "
                "Lower their count or share."
            )
    return counts


def ordinary_counts(scenario: Scenario, agents: int) -> NDArray[np.int64]:
    """Shape (q,): for each strategy, the agents in its role who are no zealots."""
    zealots, ordinary = zealot_counts(scenario, agents), scenario.role_sizes(agents)
    for span, _ in scenario.roles(agents):
        ordinary[span] -= zealots[span].sum()
    return ordinary


def zealot_seats(
    scenario: Scenario, population: Network | int
) -> tuple[list[Seats], NDArray[np.int64]]:
    """In the order in which they are taken; and the nodes that random zealots must leave free."""
    size = population if isinstance(population, int) else population.nodes
    counts, placed = zealot_counts(scenario, size), _placement(scenario, population)[:, 0]
    # Who may hold a node so far, and how many random zealots may push hubs and leaves further on.
    holders, drawn = dict.fromkeys(placed.tolist(), "place"), 0
    seats, reserved = [], [placed]
    for name, zealots in (scenario.process.zealots or {}).items():
        key, strategy = f"zealots.{name}", scenario.game.names.index(name)
        count = int(counts[strategy])
        if zealots.at == "random":
            seats.append(Seats(strategy, count, None))
            drawn += count
            continue
        if isinstance(zealots.at, str):
            ranked = _by_degree(population, zealots.at, key)
            nodes = ranked[: sum(each.number for each in seats) + count if count else 0]
            earlier = [node for node, holder in holders.items() if holder != "place"]
            claimed = nodes[~np.isin(nodes, earlier)][: count + drawn]
        else:
            claimed = nodes = np.unique(np.array(positions(zealots.at, None, key), np.int64))
            reserved.append(nodes)
        for node in claimed.tolist():
            _require_node(node, size, key)
            if holders.setdefault(node, key) != key:
                raise InputError(
                    f"{key} and {holders[node]} both take node {node}. Move one of them."
                )
        seats.append(Seats(strategy, count, nodes))
    if counts.sum() + len(placed) > size:
        raise InputError(f"zealots and place need more than the {size:,} agents. Use fewer.")
    return seats, np.concatenate(reserved)


def _by_degree(population: Network | int, end: str, key: str) -> NDArray[np.int64]:
    """All nodes, from the hubs or from the leaves. Equals go by their numbers."""
    if isinstance(population, int):
        raise InputError(
            f"{key}.at={end} has no meaning for topology=well-mixed, where all agents are alike. "
            "Use at=random."
        )
    degrees = population.degrees.astype(np.int64)
    return np.argsort(-degrees if end == "hubs" else degrees, kind="stable")


def _require_node(node: int, size: int, key: str) -> None:
    if not 0 <= node < size:
        raise InputError(f"{key}: there is no node {node}. Use one from 0 to {size - 1}.")


def placements(scenario: Scenario) -> list[NDArray[np.int64]]:
    """For each network, rows of a node and its strategy."""
    if not scenario.process.place:
        return [np.zeros((0, 2), np.int64)] * scenario.extent.networks
    return [_placement(scenario, population) for population in scenario.population()]


def places_of(scenario: Scenario, population: Network | int) -> dict[int, tuple[int, ...]]:
    """The nodes of each strategy that `place` names."""
    size, places = population if isinstance(population, int) else population.nodes, {}
    for name, where in (scenario.process.place or {}).items():
        strategy = strategy_index(scenario.game, name, "place")
        if where == "stripe" or isinstance(where, Block):
            places[strategy] = _pattern(scenario, name, where)
            continue
        places[strategy] = _nodes(where, scenario, population)
        for node in places[strategy]:
            _require_node(node, size, "place")
    return places


def _placement(scenario: Scenario, population: Network | int) -> NDArray[np.int64]:
    placed: dict[int, int] = {}
    for strategy, nodes in places_of(scenario, population).items():
        for node in nodes:
            if placed.setdefault(node, strategy) != strategy:
                raise InputError(f"place puts two strategies at node {node}. Move one of them.")
    return np.array(list(placed.items()), np.int64).reshape(-1, 2)


def _pattern(scenario: Scenario, name: str, where: Any) -> tuple[int, ...]:
    """Stripes are columns, in the order of `place`. They lie under a block."""
    lattice, place = scenario.topology, scenario.process.place or {}
    if not isinstance(lattice, Lattice):
        raise InputError("place: stripes and blocks need topology=lattice. Use a list of nodes.")
    side, striped = lattice.side, [each for each in place if place[each] == "stripe"]
    blocks = [each.block for each in place.values() if isinstance(each, Block)]
    if max(len(striped), *blocks, 1) > side:
        raise InputError(f"place has a pattern wider than topology.side={side}. Raise that.")
    is_in = np.zeros((side, side), bool)
    if where == "stripe":
        is_in[:, np.arange(side) * len(striped) // side == striped.index(name)] = True
    for block in blocks if where == "stripe" else [where.block]:
        middle = slice(side // 2 - block // 2, side // 2 - block // 2 + block)
        is_in[middle, middle] = where != "stripe"
    return tuple(np.flatnonzero(is_in).tolist())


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
