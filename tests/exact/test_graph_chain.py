"""method=markov on graphs, against dense chains over single nodes and closed forms."""

from itertools import permutations

import igraph
import networkx as nx
import numpy as np
import pytest

import guilt
from guilt.exact import absorption
from tests.exact_chain import ExactChain, ExactGroupChain
from tests.methods.test_fixation import assert_probability
from tests.methods.test_groups import THREE, earns
from tests.methods.test_institutions import BONUS, MEASURES, NAMED, PAW, bonus, exact_measures
from tests.methods.test_simulation import IMITATING, process_id
from tests.methods.test_ties import DIRECTED, TIES, WEIGHTED

pytestmark = pytest.mark.filterwarnings("ignore:At 1 point the chain has no single")
ASYNCHRONOUS = [
    {key: each[key] for key in each if key != "schedule"}
    for each in IMITATING
    if each["schedule"] == "async"
]
CONSTANT = {"rule": "birth-death", "fitness": "mean", "method": "markov"}


def assert_courses(result, chain, measures=None):
    states, size = np.array(chain.states), len(chain.neighbours)
    for resident, mutant in permutations(range(3), 2):
        mutants = (states == mutant).sum(axis=1)
        mixed = np.isin(states, (resident, mutant)).all(axis=1) & (mutants % size > 0)
        step, start = chain.transition[np.ix_(mixed, mixed)], (mutants[mixed] == 1) / size
        visits, power = np.eye(len(step)), step
        for _ in range(24):
            visits, power = visits + power @ visits, power @ power
        fixes = visits @ chain.transition[np.ix_(mixed, mutants == size)][:, 0]
        found = result.isel(resident=resident, mutant=mutant)
        np.testing.assert_allclose(found.fixation, start @ fixes)
        time = start @ visits @ fixes / (start @ fixes) if start @ fixes else np.nan
        np.testing.assert_allclose(found.fixation_time, time)
        if measures is not None:
            expected = start @ visits @ measures[mixed]
            np.testing.assert_allclose(found.measure_until_absorbed, expected, atol=1e-10)


@pytest.mark.parametrize("process", ASYNCHRONOUS, ids=process_id)
def test_every_rule_has_the_fixation_of_its_exact_chain(process):
    graph = DIRECTED if process["self_play"] else WEIGHTED if process["fitness"] == "sum" else PAW
    result = guilt.run("method=markov", process, TIES, matrix=NAMED, graph=graph)
    assert_courses(result, ExactChain(NAMED, graph, **process))


@pytest.mark.parametrize("rule", ["fermi", "birth-death"])
@pytest.mark.parametrize("in_groups", [False, True])
def test_bonuses_and_measures_among_interchangeable_nodes(rule, in_groups):
    graph = igraph.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (0, 4)])  # twins, joined and not
    measures = MEASURES | ({"quorum": "A ** 2 / size * payoff"} if in_groups else {})
    settings = {"method": "markov", "rule": rule, "payoff.bonus": BONUS, "measures": measures}
    if in_groups:
        result = guilt.run(*THREE, settings, graph=graph)
        chain = ExactGroupChain(earns, [1, 0, 0], graph, rule=rule, bonus=bonus)
    else:
        result = guilt.run(settings, matrix=NAMED, graph=graph)
        chain = ExactChain(NAMED, graph, rule=rule, bonus=bonus)
    assert_courses(result, chain, exact_measures(chain))
    uniform = exact_measures(chain)[np.ptp(chain.states, axis=1) == 0]
    np.testing.assert_allclose(result.measure, result.frequency.values @ uniform)
    assert ("its limit differs" in result.notes) == (rule == "birth-death")


def test_the_frequencies_are_those_of_a_chain_with_very_rare_mutations():
    chain = ExactChain(NAMED, WEIGHTED, rule="death-birth", mutation=1e-7)
    stationary = np.linalg.matrix_power(chain.transition, 2**32)[0]
    result = guilt.run("method=markov", "rule=death-birth", TIES, matrix=NAMED, graph=WEIGHTED)
    np.testing.assert_allclose(result.frequency, stationary @ chain.frequency, atol=1e-5)
    np.testing.assert_allclose(result.cooperation, stationary @ chain.cooperation(), atol=1e-5)


def test_the_complete_graph_is_the_well_mixed_population():
    settings = "method=markov", "fitness=mean", "beta=30", "unit=generation", "measures.m=payoff"
    mixed = guilt.run(*settings, "topology.size=150", matrix=NAMED)
    graph = guilt.run(*settings, matrix=NAMED, graph=igraph.Graph.Full(150))
    assert mixed.log_fixation.min() < -1000
    for name, expected in mixed.data_vars.items():
        np.testing.assert_allclose(graph[name].astype(float), expected, rtol=1e-8, err_msg=name)


@pytest.mark.parametrize("gain", [0.1, -3])
def test_a_regular_graph_of_fourteen_nodes_has_morans_fixation(gain):
    result = guilt.run(CONSTANT, matrix=[[gain, gain], [0, 0]], graph=nx.heawood_graph())
    expected = [np.expm1(-each) / np.expm1(-14 * each) for each in (gain, -gain)]
    np.testing.assert_allclose(result.fixation.values[[1, 0], [0, 1]], expected, rtol=1e-9)


def test_a_star_of_hundreds_has_broom_and_rychtars_fixation():
    leaves, r = 399, 1.1
    x = (leaves + r) / (r * (leaves * r + 1))
    total = 1 + leaves / (leaves + r) * (x ** np.arange(1, leaves)).sum()
    expected = (leaves**2 * r / (leaves * r + 1) + r / (leaves + r)) / ((leaves + 1) * total)
    line = "topology=star", "topology.size=400", "selection=linear"
    result = guilt.run(CONSTANT, *line, matrix=[[r, r], [1, 1]])
    assert result.fixation[1, 0] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("beta", [0.3, 6, 300])
def test_iterating_gives_what_eliminating_does_even_where_the_two_long_coexist(beta, monkeypatch):
    settings = {"method": "markov", "beta": beta, "measures.m": "payoff - 2"}
    given = {"matrix": [[0, 2], [1.5, 0.2]], "graph": nx.circulant_graph(9, [1, 2, 3])}
    eliminated = guilt.run(settings, **given)
    monkeypatch.setattr(absorption, "_QUICK_ELIMINATION", 0)
    if beta < 300:  # where chances underflow, it must fall back
        monkeypatch.setattr(absorption, "MAX_ENTRIES", 0)
    iterated = guilt.run(settings, **given)
    assert beta < 1 or eliminated.fixation_time[0, 1] > 1e12
    for name in ("log_fixation", "fixation_time", "measure_until_absorbed"):
        np.testing.assert_allclose(iterated[name], eliminated[name], rtol=1e-8, atol=1e-9)


def test_place_and_several_networks_agree_with_sampled_fixation():
    line = "topology=sf topology.size=8 topology.networks=3 rule=death-birth place={S1:hub} seed=4"
    game = [[1, 0.2], [0.8, 0.1]]
    exact = guilt.run("method=markov", *line.split(), matrix=game)
    sampled = guilt.run("method=fixation", *line.split(), matrix=game)
    assert_probability(sampled, exact.fixation[1, 0].item())
    assert not exact.equals(guilt.run("method=markov", *line.split(), "seed=5", matrix=game))


def test_a_dict_or_list_of_graphs_is_a_dimension():
    graphs = {"star": nx.star_graph(5), "path": nx.path_graph(4)}
    result = guilt.sweep(CONSTANT, "beta=0.1,1", matrix=NAMED, graph=graphs)
    assert result.frequency.dims == ("graph", "beta", "strategy")
    alone = guilt.run(CONSTANT, matrix=NAMED, graph=graphs["path"])
    assert result.sel(graph="path", beta=1, drop=True).equals(alone)
    assert guilt.sweep(CONSTANT, graph=[*graphs.values()]).graph.values.tolist() == [0, 1]
    with pytest.raises(guilt.InputError, match="The graph big: method=markov cannot solve"):
        guilt.sweep(CONSTANT, graph=graphs | {"big": nx.cycle_graph(30)})


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("topology=cycle topology.size=19", "graph of 19 nodes.*Use method=fixation"),
        ("topology=sf topology.size=1e6", "graph of 1,000,000 nodes.*Use method=fixation"),
        ("topology=star mutation=0.1", r"cannot honour mutation=0\.1 on a graph"),
        ("topology=star zealots.C.count=1", "cannot honour zealots on a graph"),
        ("topology=star rule=introspection", "cannot honour rule=introspection on a graph"),
        ("topology=star beta=1e9", "would lose their accuracy"),
        ("place={C:[0]}", "place only on a graph"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.run("method=markov", *line.split())


def test_a_placed_mutant_is_compared_with_a_neutral_one_at_its_node():
    line = "method=markov topology=star topology.size=5 strategies=classic rule=death-birth beta=0"
    result = guilt.run(*line.split(), "place={C:hub}")
    np.testing.assert_allclose(result.fixation.sel(mutant="C"), 0.5)
    assert "neutral_fixation" not in result and "always arise at its nodes" in result.notes
