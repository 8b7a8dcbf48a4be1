import random

import networkx as nx
import numpy as np
import pytest

from guilt.population.edges import from_graph
from guilt.population.topologies import (
    Cycle,
    ErdosRenyi,
    Lattice,
    RandomRegular,
    ScaleFree,
    SmallWorld,
    Star,
    generate,
)
from tests.reference import SIGMAS


def scale_free(networks, size=1000):
    return ScaleFree(name="sf", size=size, m=2, networks=networks)


def test_scale_free_degrees_follow_the_barabasi_albert_law():
    networks = generate(scale_free(10, size=5000), 0)
    degrees = np.concatenate([network.degrees for network in networks])
    assert {network.edges for network in networks} == {3 + 2 * 4997}
    for k in range(2, 10):
        law = 2 * 2 * 3 / (k * (k + 1) * (k + 2))
        assert abs((degrees == k).mean() - law) < SIGMAS * np.sqrt(law * (1 - law) / len(degrees))


@pytest.mark.parametrize("side", [3, 7])
@pytest.mark.parametrize("neighbours", [4, 8])
def test_lattice_wraps(side, neighbours):
    (lattice,) = generate(Lattice(name="lattice", side=side, neighbours=neighbours), 0)
    moves = [(0, 1), (1, 0), (1, 1), (1, -1)][: neighbours // 2]
    expected = {
        tuple(sorted((row * side + column, (row + down) % side * side + (column + right) % side)))
        for row in range(side)
        for column in range(side)
        for down, right in moves
    }
    assert set(map(tuple, lattice.edge_list().tolist())) == expected


def test_a_network_depends_on_the_seed_and_its_number_alone():
    state = random.getstate()
    few, many, reseeded = (
        [network.digest for network in generate(scale_free(count), seed)]
        for count, seed in ((2, 0), (4, 0), (2, 1))
    )
    assert few == many[:2]
    assert len({*many, *reseeded}) == 6
    assert random.getstate() == state


def test_other_families_have_their_degrees():
    keys = {"name": "", "size": 200, "degree": 4, "networks": 1}
    (regular,) = generate(RandomRegular(**keys), 0)
    (ring,) = generate(SmallWorld(**keys, rewiring=0), 0)
    (rewired,) = generate(SmallWorld(**keys, rewiring=0.3), 0)
    (sparse,) = generate(ErdosRenyi(**keys | {"degree": 2}), 0)
    assert set(regular.degrees) == set(ring.degrees) == {4}
    assert list(ring.neighbours[:4]) == [1, 2, 198, 199]
    assert rewired.edges == 400 and rewired.degrees.std() > 0
    assert sparse.edges == 200
    assert sparse.repairs == (f"dropped {200 - sparse.nodes} isolated nodes",)


def test_a_graph_is_made_simple_and_says_how():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("b", "b"), ("b", "c", {"weight": 2})])
    graph.add_node("alone")
    network = from_graph(graph)
    assert network.edge_list().tolist() == [[0, 1], [1, 2]]
    assert network.repairs == (
        "made directed edges undirected (directed=true keeps one-way ties)",
        "ignored weights (weighted=true uses them)",
        "dropped 1 self-loop",
        "merged 1 repeated or reversed edge",
        "dropped 1 isolated node",
    )


@pytest.mark.parametrize(("size", "degree"), [(150, 146), (150, 149), (1000, 900)])
def test_a_dense_regular_network_is_built(size, degree):
    (network,) = generate(RandomRegular(name="regular", size=size, degree=degree, networks=1), 0)
    assert network.nodes == size and set(network.degrees) == {degree} and not network.repairs


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize(("neighbours", "girth"), [(3, 6), (4, 4), (6, 3), (8, 3)])
def test_lattices_have_their_degrees_and_faces(neighbours, girth, periodic):
    (network,) = generate(Lattice(name="", side=8, neighbours=neighbours, periodic=periodic), 0)
    graph = nx.Graph(network.edge_list().tolist())
    assert nx.is_connected(graph) and len(graph) == 64 and nx.girth(graph) == girth
    assert set(network.degrees.reshape(8, 8)[1:-1, 1:-1].ravel()) == {neighbours}
    assert (set(network.degrees) == {neighbours}) == periodic
    assert nx.is_planar(graph) == (not periodic and neighbours < 8)


def test_cycle_and_star():
    for topology, graph in ((Cycle, nx.cycle_graph(7)), (Star, nx.star_graph(6))):
        (network,) = generate(topology(name="", size=7), 0)
        assert network.digest == from_graph(graph).digest


def test_each_end_of_a_small_worlds_edge_is_rewired_with_the_given_chance():
    (network,) = generate(SmallWorld(name="", size=2000, degree=4, networks=1, rewiring=0.3), 0)
    apart = np.ptp(network.edge_list(), axis=1)
    on_ring, expected = np.minimum(apart, 2000 - apart) <= 2, (1 - 0.3) ** 2
    assert abs(on_ring.mean() - expected) < SIGMAS * np.sqrt(expected * (1 - expected) / 4000)
