"""Group games under every method, against exact chains, matrix games and closed forms."""

import math

import igraph
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import guilt
from guilt.exact.roots import roots_on_edge
from guilt.fitness.polynomial import Polynomial
from guilt.simulation import groups
from tests.exact_chain import ExactGroupChain
from tests.methods.test_fixation import FIXATION, assert_probability
from tests.methods.test_simulation import GAME, KITE, PROCESSES, assert_matches, process_id
from tests.plans import plan

GROUP_PROCESSES = [process for process in PROCESSES if not process["self_play"]]
LONG = "steps=11000", "window=10000", "replicates=200"


def group(*formulas, size=3):
    earns = ",".join(f"{name}:'{text}'" for name, text in zip("ABCDE", formulas, strict=False))
    return ["payoff=group", f"payoff.size={size}", f"payoff.earns={{{earns}}}"]


THREE = [
    *group("share - 0.3", "share if A >= quorum else 0.1 * B", "0.2 + 0.1 * sqrt(A * C)"),
    *("+payoff.share=1.1*A/size", "+payoff.quorum=size/2", "payoff.cooperators=[A]"),
]


def earns(strategy, counts):
    (a, b, c), size = [*counts, 0][:3], sum(counts)
    share = 1.1 * a / size
    return [share - 0.3, share if a >= size / 2 else 0.1 * b, 0.2 + 0.1 * (a * c) ** 0.5][strategy]


def overrides(process):
    return [f"{key}={value}" for key, value in process.items()]


@pytest.mark.parametrize("process", GROUP_PROCESSES, ids=process_id)
def test_every_process_matches_its_exact_chain(process, monkeypatch):
    process = process | {"mutation": 0.08}
    chain = ExactGroupChain(earns, [1, 0, 0], KITE, **process)
    result = guilt.run(*THREE, *overrides(process), *LONG, graph=KITE)
    assert_matches(result, chain, chain.stationary())
    monkeypatch.setattr(groups, "_TABLE_ENTRIES", 30)  # only groups of 2 then have a table
    xr.testing.assert_equal(result, guilt.run(*THREE, *overrides(process), *LONG, graph=KITE))

    chain = ExactGroupChain(earns, [1, 0, 0], igraph.Graph.Full(4), size=3, **process)
    mixed = *THREE, *overrides(process), "topology=wm", "topology.size=4"
    assert_matches(guilt.run(*mixed, *LONG), chain, chain.stationary())
    if process["schedule"] == "async":
        exact = guilt.run(*mixed, "method=markov")
        np.testing.assert_allclose(exact.frequency, chain.stationary() @ chain.frequency)
        np.testing.assert_allclose(exact.cooperation, chain.stationary() @ chain.cooperation())


def test_the_way_for_four_neighbours_matches_the_exact_chain():
    graph = igraph.Graph.Full(5)
    chain = ExactGroupChain(earns, [1, 0, 0], graph, mutation=0.08)
    result = guilt.run(*THREE, "mutation=0.08", *LONG, graph=graph)
    assert_matches(result, chain, chain.stationary())


def test_the_matrix_holds_what_one_agent_earns_among_the_columns_strategy():
    result = guilt.run(*group("10 * A + B", "A - B", size=4), "method=replicator")
    assert result.payoff_matrix.values.tolist() == [[40, 13], [2, -4]]


@pytest.mark.parametrize("rule", ["fermi", "death-birth", "birth-death"])
def test_fixation_matches_the_exact_chain(rule):
    for graph, size in ((KITE, None), (igraph.Graph.Full(5), 3)):
        fitness = "mean" if size else "sum"
        chain = ExactGroupChain(earns, [1, 0], graph, size, rule=rule, fitness=fitness)
        exact = chain.fixation(np.isclose(chain.frequency[:, 0], 1 / 5) / 5)
        line = [*THREE, f"rule={rule}", *(["topology=wm", "topology.size=5"] if size else [])]
        assert_probability(guilt.run(*line, *FIXATION, graph=None if size else graph), exact)
    assert guilt.run(*line, "method=markov").fixation.loc["B", "A"] == pytest.approx(exact)


@pytest.mark.parametrize(
    "line",
    [
        "method=markov",
        "method=markov rule=death-birth fitness=sum beta=0.1",
        "method=markov rule=proportional mutation=0.01 topology.size=20",
        "method=simulation mutation=0.01 steps=5000",
        "method=fixation method.trials=500",
        "method=replicator method.time=20",
        "method=equilibria",
    ],
)
def test_groups_of_two_give_the_matrix_games_numbers(line):
    formulas = [
        " + ".join(f"{row[j]} * ({name} - {int(i == j)})" for j, name in enumerate("ABC"))
        for i, row in enumerate(GAME.payoffs)
    ]
    grouped = guilt.run("topology=wm", *line.split(), *group(*formulas, size=2))
    matrix = guilt.run("topology=wm", *line.split(), matrix=guilt.Game(GAME.payoffs, list("ABC")))
    xr.testing.assert_allclose(grouped[list(matrix.data_vars)], matrix, rtol=1e-8, atol=1e-12)


def test_a_hub_of_hundreds_with_five_strategies():
    """Five kinds of donor in a linear game have a closed form, whatever the hub's group holds."""
    star = igraph.Graph.Star(400)
    formulas = [
        f"(A + 2*B + 3*C + 4*D + 5*E) / size - {cost}" for cost in (0.5, 0.1, 0.4, 0.3, 0.2)
    ]
    result = guilt.run(*group(*formulas), "rule=best", "steps=2e4", "replicates=20", graph=star)
    # The hub is in 400 groups and each leaf in two, so all copy the hub.
    assert ((result.replicate_frequency == 1).sum("strategy") == 1).all()
    sf = guilt.run(
        *group(*formulas), "topology=sf", "topology.size=2e4", "topology.networks=1", "steps=1e4"
    )
    assert sf.frequency.sum() == pytest.approx(1)


def test_a_payoff_that_fails_in_a_hubs_group_is_named():
    rare = group("1", "1", "1", "1", "1 / (A != 70 or B == 0 or C == 0)")
    with pytest.raises(guilt.InputError, match=r"payoff.earns.E.* by zero in a group of 70 A"):
        guilt.run(*rare, "mutation=1", "steps=1e4", graph=igraph.Graph.Star(360))


def test_public_goods_decay_logistically():
    result = guilt.run("payoff=public-goods", "method=replicator", "method.time=30")
    expected = 1 / (1 + np.exp((1 - 3 / 5) * result.time))
    np.testing.assert_allclose(result.trajectory.sel(strategy="C"), expected, rtol=1e-7)


@given(st.lists(st.integers(1, 19), min_size=1, max_size=6))
def test_every_root_on_an_edge_is_found_even_a_double_one(twentieths):
    roots = np.array(twentieths) / 20
    if max(map(twentieths.count, twentieths)) > 2:
        return
    # x − r is (1 − r) x − r (1 − x), so the product's terms in x and 1 − x are a convolution.
    terms = np.ones(1)
    for root in roots:
        terms = np.convolve(terms, [-root, 1 - root])
    k = np.arange(len(terms))
    leads = terms / [math.comb(len(roots), each) for each in k]
    pair = Polynomial(np.column_stack([k, k[::-1]]), np.column_stack([leads, 0 * leads]))
    found = roots_on_edge(pair, np.abs(leads).max())[:, 0]
    np.testing.assert_allclose(found, np.unique(roots), atol=1e-6)


def test_the_optional_game_has_its_inner_rest_point():
    """Hauert, De Monte, Hofbauer and Sigmund's closed form, for r = 3, σ = 1 and groups of 5."""
    game = group(*(f"3 * A / (A + B) - {cost} if C < 4 else 1" for cost in (1, 0)), "1", size=5)
    result = guilt.run(*game, "method=equilibria")
    z = brentq(lambda z: 1 + 2 * z**4 - 3 / 5 * (1 - z**5) / (1 - z), 0.1, 0.9)
    inner = result.isel(point=(result.equilibrium > 0).all("strategy").values)
    np.testing.assert_allclose(inner.equilibrium, [[(1 - z) / 2, (1 - z) / 2, z]])
    assert list(inner.stability) == ["neutral"]
    assert "may be incomplete" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ([*group("1 / B", "1")], "divides by zero in a group of 3 A, 0 B"),
        ([*group("1 / (A - 2)", "1", size=5), "topology=wm"], "in a group of 2 A, 3 B"),
        ([*group("1", "1 / (size - 5)")], "payoff.earns.B"),
        ([*group("Z", "1")], "unknown name Z"),
        ([*group("1")], "two or more strategies"),
        ([*group("1", "A"), "+payoff.A=1"], "both a strategy and a parameter"),
        ([*group("1", "A", size="A")], "payoff.size=A uses the strategy A as a number"),
        (["payoff=public-goods", "self_play=true"], "no meaning in a group game"),
        (["payoff=public-goods", "topology=wm", "topology.size=4"], "above topology.size=4"),
        (["payoff=public-goods", "gamma=2"], "gamma has no meaning"),
        (["payoff=public-goods", "rule=birth-death", "selection=linear"], "is beta=0.333333"),
        ([*group(*"11111"), "topology=star", "rule=proportional"], "4,598,126 groups of 100"),
        ([*group(*"11111", size=99), "method=replicator"], "Lower payoff.size"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    assert message in str(refusal.value)
