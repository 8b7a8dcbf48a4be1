"""Weighted graphs against a plain loop, and exact answers on graphs in seconds. On one core."""

import networkx as nx
import numpy as np

import guilt
from guilt.population.edges import Ties, from_graph
from tests.benchmarks.dynamics import STEPS, arrays, ours
from tests.benchmarks.measuring import Figure, one_core, seconds
from tests.benchmarks.plain import plain_weighted


def weighted():
    game = guilt.iterated_game(guilt.strategy_set(), R=3, T=4, gamma=7).payoffs
    for name, graph in (
        ("lattice", nx.grid_2d_graph(30, 30, periodic=True)),
        ("scale-free", nx.barabasi_albert_graph(1000, 2, seed=0)),
    ):
        weights = np.random.default_rng(0).uniform(0.2, 1.8, graph.number_of_edges())
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
        network = from_graph(graph, Ties(weighted=True))
        arguments = game, *arrays(network), network.weights, 0.001
        plain_weighted(*arguments, 1)
        with one_core():
            plain = seconds(lambda own=arguments: [plain_weighted(*own, STEPS) for _ in range(20)])
            spent = ours("weighted=true mutation=0.001 replicates=20", matrix=game, graph=graph)[1]
        yield Figure(
            f"{name}, one point that never fixates: times the plain loop", plain / spent, 4
        )


def exact():
    weak = "method=weak-selection", "rule=death-birth", "topology=sf", "topology.networks=1"
    chain = "method=markov", "strategies=classic", "rule=birth-death", "beta=0.1"
    small = [each for each in nx.graph_atlas_g()[3:] if nx.is_connected(each)]
    guilt.run(*weak, "topology.size=5")
    guilt.run(*chain, "topology=star")
    for name, line, graph in (
        ("weak selection, 1,000 scale-free nodes", weak, None),
        ("weak selection, 5,000", (*weak, "topology.size=5000"), None),
        ("the chain on 14 nodes", chain, nx.random_regular_graph(3, 14, seed=0)),
        ("the chain on 18 nodes", chain, nx.random_regular_graph(3, 18, seed=0)),
        ("the chain on a star of 200", chain, nx.star_graph(199)),
        ("the chain on 200 + 200, bipartite", chain, nx.complete_bipartite_graph(200, 200)),
        (f"the chain on all {len(small)} connected graphs of up to 7 nodes", chain, small),
    ):
        with one_core():
            spent = seconds(lambda line=line, graph=graph: guilt.sweep(*line, graph=graph))
        yield Figure(f"{name}: seconds", spent)
