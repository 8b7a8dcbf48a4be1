"""method=markov with mutation."""

from decimal import Decimal, localcontext

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import guilt
from guilt.game.counts import all_counts, number_of_counts, positions
from tests.exact_chain import ExactChain
from tests.methods.test_simulation import GAME, PROCESSES, process_id
from tests.plans import plan
from tests.reference import SIGMAS

ASYNCHRONOUS = [process for process in PROCESSES if process["schedule"] == "async"]


@given(st.integers(0, 12), st.integers(2, 6))
def test_every_division_is_listed_once_and_found_again(agents, q):
    counts = all_counts(agents, q)
    assert len(np.unique(counts, axis=0)) == number_of_counts(agents, q)
    assert (counts >= 0).all() and (counts.sum(axis=1) == agents).all()
    assert list(positions(counts)) == list(range(len(counts)))


@pytest.mark.parametrize("process", ASYNCHRONOUS, ids=process_id)
def test_it_is_the_chain_of_the_complete_graph_and_of_the_simulation(process):
    settings = [f"{key}={value}" for key, value in process.items()]
    tiny = guilt.run("method=markov", "topology.size=4", "mutation=0.08", *settings, matrix=GAME)
    chain = ExactChain(GAME, igraph.Graph.Full(4), mutation=0.08, **process)
    counts = (4 * chain.frequency).round()
    members = (tiny.state.values[:, None] == counts).all(axis=2)
    np.testing.assert_allclose(tiny.state_probability, members @ chain.stationary(), atol=1e-10)
    np.testing.assert_allclose(tiny.cooperation, chain.stationary() @ chain.cooperation())
    change = ExactChain(GAME, igraph.Graph.Full(4), **process).transition @ counts - counts
    np.testing.assert_allclose(tiny.gradient, change[members.argmax(axis=1)], atol=1e-12)

    if process["fitness"] == "mean":
        larger = "topology=wm", "topology.size=15", "mutation=0.08", *settings
        exact = guilt.run("method=markov", *larger, matrix=GAME)
        run = guilt.run(*larger, "steps=21000", "window=20000", "replicates=100", matrix=GAME)
        assert (abs(run.frequency - exact.frequency) < SIGMAS * run.frequency_sem).all()


def test_a_nearly_reducible_chain_meets_the_limit_of_rare_mutations():
    three_equilibria = np.diag([3, 3.02, 3.01])
    limit = guilt.run("method=markov", matrix=three_equilibria).frequency
    exact = guilt.run("method=markov", "mutation=1e-30", matrix=three_equilibria).frequency
    assert limit.min() > 0.1
    np.testing.assert_allclose(exact, limit, atol=1e-6)


def test_two_strategies_match_the_product_formula_in_high_precision():
    size, beta, mutation = 60, 400, Decimal("1e-40")
    with localcontext(prec=60, Emin=-(10**9), Emax=10**9):

        def rate(k, own, other):
            lead = (own * (k - 1) - other * (size - k - 1)) / Decimal(size - 1)
            met = Decimal(k) / (size - 1) / (1 + (-beta * lead).exp())
            return (size - k) * ((1 - mutation) * met + mutation)

        a, b, weights = Decimal(3), Decimal("3.1"), [Decimal(1)]
        for k in range(size):
            weights.append(weights[-1] * rate(k, a, b) / rate(size - k - 1, b, a))
        expected = [float(weight / sum(weights)) for weight in weights]
    line = f"method=markov topology.size={size} beta={beta} mutation={mutation}"
    result = guilt.run(*line.split(), matrix=[[3, 0], [0, 3.1]])
    np.testing.assert_allclose(result.state_probability[::-1], expected, rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize(("q", "largest"), [(2, 1_000_000), (3, 390), (4, 49), (5, 21), (6, 13)])
def test_the_limits_that_the_manual_states(q, largest):
    line = f"method=markov mutation=0.1 payoff=matrix payoff.rows={[[0] * q] * q}".replace(
        ", ", ","
    )
    plan(f"{line} topology.size={largest}")
    with pytest.raises(guilt.InputError, match=f"method=simulation.*size={largest} at most"):
        plan(f"{line} topology.size={largest + 1}")
