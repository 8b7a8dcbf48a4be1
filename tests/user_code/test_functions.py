"""Payoffs and graphs from the user's functions."""

import os
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

import guilt
from guilt import cli
from guilt.user_code.references import fingerprint
from tests.cli import BARE, latest
from tests.exact_chain import ExactGroupChain
from tests.gallery.studies import study
from tests.methods.test_groups import THREE, earns
from tests.methods.test_institutions import LONG, PAW
from tests.methods.test_simulation import assert_matches
from tests.plans import write

RACE = """
from prizes import PRIZE

def race(risk, speed=2):
    return [[PRIZE, 0], [speed * (1 - risk), 1]]

def broken():
    return 1 / 0
"""
FUNCTION = "payoff=function", "topology=wm", "--config-dir", "study", *BARE


@pytest.fixture
def games():
    write("study/games.py", RACE)
    write("study/prizes.py", "PRIZE = 3\n")


def test_a_payoff_function_is_swept_and_follows_an_edit_of_the_same_size_and_time(games):
    line = ["payoff._target_=games.race", "+payoff.risk=0.2,0.6", *FUNCTION]
    assert cli.dispatch(line) == 0
    np.testing.assert_allclose(latest().payoff_matrix[:, :, 0], [[3, 1.6], [3, 0.8]])
    before = Path("study/prizes.py").stat()
    write("study/prizes.py", "PRIZE = 4\n")
    os.utime("study/prizes.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert cli.dispatch(line) == 0
    assert (latest().payoff_matrix[:, 0, 0] == 4).all()


def test_a_stored_config_runs_the_code_as_it_was(games):
    assert cli.dispatch(["payoff._target_=games.race", "+payoff.risk=0.2", *FUNCTION]) == 0
    write("study/prizes.py", "PRIZE = 4\n")
    stored = next(Path("outputs").glob("2*/.hydra"))
    assert cli.dispatch(["--config-path", str(stored), "--config-name", "config"]) == 0
    assert latest().payoff_matrix[0, 0] == 3


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("payoff._target_=games.race", r"needs risk. Add \+payoff.risk"),
        ("payoff._target_=games.race +payoff.risk=0 +payoff.sped=1", "payoff.sped is not a key"),
        ("payoff._target_=games.broken", r"games.py, line 8, in broken: ZeroDivisionError"),
        ("payoff._target_=gams.race", "No module named 'gams'.*--config-dir"),
        ("payoff._target_=games.PRIZE", "is no Python function"),
        ("", "must name a module and something in it"),
    ],
)
def test_refusals(games, line, message):
    with pytest.raises(guilt.InputError, match=message):
        cli.dispatch([*line.split(), *FUNCTION])


def test_a_topology_function_gets_a_seed_for_each_network():
    seeds = []

    def rings(n, seed):
        seeds.append(seed)
        return nx.cycle_graph(n + len(set(seeds)))

    settings = {"topology": rings, "topology.n": 5, "topology.networks": 3, "rule": "death-birth"}
    ratios = guilt.run(settings, "method=weak-selection").network_critical_ratio
    assert len(set(seeds)) == 3
    np.testing.assert_allclose(ratios, [(n - 2) / (n / 2 - 2) for n in (6, 7, 8)])


def test_an_installed_generator_depends_on_the_seed_alone():
    line = "topology=function topology._target_=networkx.powerlaw_cluster_graph +topology.n=30"
    line += " +topology.m=2 +topology.p=0.5 method=weak-selection"
    first, again, other = (guilt.run(*line.split(), f"seed={seed}").sigma for seed in (0, 0, 1))
    assert first == again != other


def from_counts():
    return guilt.GroupGame("ABC", 3, lambda counts: [earns(s, counts) for s in range(3)], ["A"])


def test_a_group_game_from_a_function_matches_the_exact_chain():
    for graph, size, where in ((PAW, None, {}), (igraph.Graph.Full(4), 3, {"topology.size": 4})):
        where = where and {"topology": "wm"} | where
        given = {"matrix": from_counts(), "graph": None if size else graph}
        result = guilt.run(LONG, where, "mutation=0.08", "fitness=sum", **given)
        chain = ExactGroupChain(earns, [1, 0, 0], graph, size, mutation=0.08)
        assert_matches(result, chain, chain.stationary())


@pytest.mark.parametrize("method", ["markov", "replicator", "equilibria"])
def test_it_gives_what_the_same_formulas_give(method):
    ours = guilt.run(f"method={method}", matrix=from_counts())
    formulas = guilt.run(f"method={method}", *THREE)
    name = "equilibrium" if method == "equilibria" else "frequency"
    np.testing.assert_allclose(ours[name], formulas[name], atol=1e-9)


def test_a_fingerprint_follows_the_values_and_helpers_that_a_notebook_holds():
    def printed(text):
        namespace = {"__name__": "__main__"}
        exec(text, namespace)
        return fingerprint(namespace["game"])

    cell = "B = 2\nOTHER = 1\ndef gain(): return B + 1\ndef game(): return gain()"
    assert printed(cell) == printed(cell.replace("OTHER = 1", "OTHER = 5"))
    assert printed(cell) != printed(cell.replace("B = 2", "B = 3"))
    assert printed(cell) != printed(cell.replace("B + 1", "B - 1"))


def test_kleshnina(full):
    result = study("kleshnina", full, "beta=10,1").sel(beta=10)
    np.testing.assert_allclose(result.cooperation, [0.96272605, 0.87397714], atol=5e-9)
