"""Weak selection, against the slope of the exact chain and against closed forms."""

from itertools import product

import igraph
import networkx as nx
import numpy as np
import pytest

import guilt
from guilt.exact import weak_selection
from guilt.methods import weak_selection as method
from tests.methods.test_institutions import NAMED

WEAK = "method=weak-selection"
HOUSE = igraph.Graph(
    [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (4, 5)],
    edge_attrs={"weight": [0.3, 2, 0.7, 1.4, 5, 1, 0.1]},
)


@pytest.mark.parametrize(
    ("rule", "fitness", "self_play", "well_mixed"),
    list(product(weak_selection.RULES, ("sum", "mean"), (False, True), (False, True))),
)
def test_the_slopes_are_those_of_the_exact_chain(rule, fitness, self_play, well_mixed):
    settings = {"rule": rule, "fitness": fitness, "self_play": self_play, "payoff.bonus.B": 0.4}
    settings |= {"topology": "wm", "topology.size": 7} if well_mixed else {"weighted": True}
    given = {"matrix": NAMED, "graph": None if well_mixed else HOUSE}
    exact = guilt.run(settings, "method=markov", "beta=1e-7", **given)
    result = guilt.run(settings, WEAK, **given)
    np.testing.assert_allclose(result.frequency_slope, (exact.frequency - 1 / 3) / 1e-7, atol=1e-5)


@pytest.mark.parametrize("rule", weak_selection.RULES)
def test_at_the_critical_ratio_both_fixate_equally_often(rule):
    settings = {"rule": rule, "weighted": True}
    result = guilt.run(settings, WEAK, graph=HOUSE)
    ratio, sigma = result.critical_ratio.item(), result.sigma.item()
    assert ratio == pytest.approx((sigma + 1) / (sigma - 1))

    def lead(b):
        game = [[b - 1, -1], [b, 0]]
        exact = guilt.run(settings, "method=markov", "beta=1e-8", matrix=game, graph=HOUSE)
        return exact.fixation[1, 0] - exact.fixation[0, 1]

    assert abs(lead(ratio)) < 1e-4 * abs(lead(0))


def test_regular_graphs_and_stars_have_allens_thresholds():
    line = WEAK, "rule=death-birth", "fitness=mean"
    torus = guilt.run(*line, "topology.side=10").critical_ratio
    assert torus == pytest.approx(98 / 23, rel=1e-9)
    assert guilt.run(*line, "topology=star").critical_ratio == np.inf


def test_several_networks_give_the_means_and_each_is_solved_once(monkeypatch):
    solved = []
    monkeypatch.setattr(
        method,
        "effects",
        lambda *given: solved.append(weak_selection.effects(*given)) or solved[-1],
    )
    line = (
        "topology=sf topology.size=30 topology.networks=3 rule=death-birth gamma=1,2 payoff.b=2,4"
    )
    result = guilt.sweep(WEAK, *line.split()).isel(gamma=0, payoff_b=0)
    paying, giving, _ = np.transpose(solved)
    np.testing.assert_allclose(result.network_critical_ratio, -paying / giving)
    assert result.critical_ratio == pytest.approx(-paying.sum() / giving.sum())


def test_a_light_bridge_is_resolved_or_refused():
    def ratio(weight):
        graph = nx.barbell_graph(5, 0)
        graph.edges[4, 5]["weight"] = weight
        return guilt.run(
            WEAK, "rule=death-birth", "weighted=true", graph=graph
        ).critical_ratio.item()

    assert ratio(1e-6) == pytest.approx(ratio(1e-5), rel=1e-4)
    with pytest.raises(guilt.InputError, match="too close to falling apart"):
        ratio(1e-14)


@pytest.mark.parametrize(
    ("line", "graph", "message"),
    [
        ("rule=best", None, "cannot honour rule=best"),
        ("beta=0.1", None, "cannot honour beta"),
        ("schedule=sync", None, "cannot honour schedule=sync"),
        ("payoff=public-goods", None, "a group game or roles"),
        ("payoff.bonus.C=near(C)", None, "Use a constant"),
        ("topology.side=500", None, "over 30,000 nodes"),
        ("directed=true", nx.cycle_graph(4, nx.DiGraph), "cannot honour directed=true"),
        ("gamma=1", nx.Graph([(0, 1), (2, 3)]), "a network of 2 components"),
    ],
)
def test_refusals(line, graph, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.run(WEAK, *line.split(), graph=graph)
