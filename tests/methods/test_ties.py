"""Weights and directions under every process, against the exact chain."""

import igraph
import networkx as nx
import numpy as np
import pytest

import guilt
from tests.exact_chain import ExactChain
from tests.methods.test_fixation import FIXATION, assert_probability
from tests.methods.test_institutions import BONUS, LONG, MEASURES, NAMED, bonus, exact_measures
from tests.methods.test_simulation import PROCESSES, assert_matches, process_id
from tests.reference import SIGMAS

TIES = {"weighted": True, "directed": True}
WEIGHTED = igraph.Graph(
    [(0, 1), (0, 2), (1, 2), (2, 3)], edge_attrs={"weight": [0.3, 1.2, 0.7, 0.4]}
)
# No arc reaches node 4, and none leaves node 3.
DIRECTED = igraph.Graph(
    [(0, 1), (1, 0), (1, 2), (2, 0), (2, 3), (0, 3), (4, 0)],
    directed=True,
    edge_attrs={"weight": [0.3, 1.1, 0.6, 0.4, 1.5, 0.2, 0.8]},
)


@pytest.mark.parametrize("process", PROCESSES, ids=process_id)
def test_every_process_matches_its_exact_chain(process):
    graph = WEIGHTED if process["self_play"] == (process["fitness"] == "sum") else DIRECTED
    process = process | {"mutation": 0.08}
    if process["rule"] == "birth-death":  # which never reaches node 4, so it keeps its start
        process["start"] = [1, 0, 0]
    result = guilt.run(process, TIES, LONG, matrix=NAMED, graph=graph)
    chain = ExactChain(NAMED, graph, **{key: process[key] for key in process.keys() - {"start"}})
    assert_matches(result, chain, chain.stationary())
    np.testing.assert_allclose(result.neighbourhood.sum("neighbour"), 1)


@pytest.mark.parametrize("rule", ["fermi", "death-birth", "birth-death", "best", "introspection"])
@pytest.mark.slow
def test_bonuses_zealots_and_measures_count_the_incoming_arcs(rule):
    process = {"rule": rule, "mutation": 0.08}
    institution = {"payoff.bonus": BONUS, "measures": MEASURES, "zealots.B.at": [4]}
    result = guilt.run(process, institution, TIES, LONG, matrix=NAMED, graph=DIRECTED)
    chain = ExactChain(NAMED, DIRECTED, bonus=bonus, zealots={4: 1}, **process)
    assert_matches(result, chain, chain.stationary())
    expected = chain.stationary() @ exact_measures(chain)
    assert (abs(result.measure - expected) <= SIGMAS * result.measure_sem).all()


def test_a_hub_draws_its_model_by_weight():
    """One update from a known start, in which only the hub can change."""
    weights = np.array([5, 0.01, 1, 1, 0.3, 9, 2.5, 0.2])
    star = nx.DiGraph([(leaf, 8, {"weight": weight}) for leaf, weight in enumerate(weights)])
    place = {f"S{leaf + 1}": {"label": [leaf]} for leaf in range(9)}
    settings = {"rule": "death-birth", "steps": 1, "replicates": 100_000, "schedule": "sync"}
    result = guilt.simulate(np.zeros((9, 9)), star, place=place, **settings, **TIES)
    expected = weights / weights.sum()
    assert (abs(9 * result.frequency[:8] - 1 - expected) < SIGMAS * (expected / 1e5) ** 0.5).all()


def test_fixation_on_a_directed_graph():
    pair, ring = guilt.Game(NAMED.payoffs[:2, :2]), DIRECTED.copy()
    ring.add_edge(3, 4, weight=2)
    chain = ExactChain(pair, ring, rule="birth-death")
    result = guilt.run(*FIXATION, "rule=birth-death", TIES, matrix=pair, graph=ring)
    assert_probability(result, chain.fixation(np.isclose(chain.frequency[:, 0], 1 / 5) / 5))


@pytest.mark.slow
def test_weights_far_below_the_others_keep_a_mean_exact():
    path = nx.Graph([(0, 1, {"weight": 1e30}), (2, 3, {"weight": 1e-30})])
    settings = {"fitness": "mean", "measures.mean": "payoff", "steps": 4, "start": [0, 0, 1]}
    result = guilt.run(settings, "weighted=true", matrix=NAMED, graph=path)
    assert result.measure.item() == pytest.approx(0.3, rel=1e-14)


def test_each_key_uses_its_own_part_of_a_graph():
    def run(graph, **ties):
        return guilt.simulate(NAMED, graph, steps=200, mutation=0.1, **ties).replicate_frequency

    bare = igraph.Graph(DIRECTED.get_edgelist(), directed=True)
    with pytest.warns(UserWarning, match=r"ignored weights \(weighted=true uses them\)"):
        assert run(DIRECTED, directed=True).equals(run(bare, directed=True))
    with pytest.warns(UserWarning, match=r"undirected \(directed=true keeps one-way ties\)"):
        means = run(DIRECTED, weighted=True)
    assert means.equals(run(DIRECTED.as_undirected(combine_edges="mean"), weighted=True))
    assert run(igraph.Graph.Ring(5), **TIES).equals(run(igraph.Graph.Ring(5)))


@pytest.mark.parametrize(
    ("line", "graph", "message"),
    [
        ("weighted=true", None, "weighted=true has no meaning for topology=lattice"),
        ("directed=true topology=wm", None, "directed=true has no meaning for topology=well-mixed"),
        ("weighted=true payoff=public-goods", WEIGHTED, "no meaning in a group game"),
        ("weighted=true", nx.Graph([("a", "b", {"weight": -1})]), "from a to b has the weight -1"),
        ("weighted=true", nx.Graph([("a", "b", {"weight": "x"})]), "has no number for its weight"),
        ("weighted=true rule=death-birth selection=linear beta=0.4", WEIGHTED, r"fall to -2\.3"),
    ],
)
def test_refusals(line, graph, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.run(*line.split(), graph=graph)


def test_an_own_key_of_the_same_name_stays_the_users():
    result = guilt.sweep("topology=wm", "+weighted=1,2", "gamma=${weighted}")
    assert (
        result.frequency[1].values.tolist()
        == guilt.run("topology=wm", "gamma=2").frequency.values.tolist()
    )
