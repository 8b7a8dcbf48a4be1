from decimal import Decimal, localcontext
from itertools import permutations

import igraph
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import guilt
from guilt.exact.rare_mutations import fermi_log_fixation
from guilt.exact.risk_dominance import risk_dominance
from tests.exact_chain import ExactChain
from tests.methods.test_simulation import IMITATING, process_id
from tests.reference import SIX, rows

STRATEGIES = guilt.strategy_set()


@pytest.mark.parametrize(
    "row", rows("well_mixed.csv"), ids=lambda row: "-".join([*row.values()][:6])
)
def test_stationary_distributions_match_the_reference(row):
    b = float(row["b"])
    strategies = {name: STRATEGIES[name] for name in SIX if row[name]}
    costs = {key: float(row[key]) for key in ("gamma", "gamma_s")}
    game = guilt.iterated_game(strategies, R=b - 1, T=b, **costs)
    result = guilt.run(
        "topology=wm", f"topology.size={row['size']}", f"beta={row['beta']}", matrix=game
    )
    expected = [float(row[name]) for name in strategies]
    np.testing.assert_allclose(result.frequency, expected, rtol=1e-9, atol=1e-300)
    np.testing.assert_allclose(result.cooperation, float(row["cooperation"]), rtol=1e-9)


def test_coordination_game_where_both_fixations_are_tiny():
    result = guilt.run("topology=wm", matrix=[[3, 0], [0, 4]])
    np.testing.assert_allclose(result.frequency, [0, 1], atol=1e-15)
    assert "cooperation" not in result


@given(st.lists(st.floats(-5, 5), min_size=4, max_size=4), st.integers(2, 60), st.floats(0, 500))
def test_fixation_matches_the_sum_in_high_precision(payoffs, size, beta):
    with localcontext(prec=50):
        rr, rm, mr, mm = map(Decimal, payoffs)
        total = product = Decimal(1)
        for k in range(1, size):
            lead = k * rm + (size - k - 1) * rr - (k - 1) * mm - (size - k) * mr
            product *= (Decimal(beta) * lead / (size - 1)).exp()
            total += product
        expected = float(-total.ln())
    log_fixation = fermi_log_fixation(np.reshape(payoffs, (2, 2)), size, beta)
    assert log_fixation[0, 1] == pytest.approx(expected, rel=1e-10, abs=1e-9)


def test_summed_fitness_is_stronger_selection():
    summed = guilt.run("method=markov", "fitness=sum", "beta=0.01")
    np.testing.assert_allclose(summed.frequency, guilt.run("topology=wm", "beta=0.99").frequency)


@given(
    st.floats(0.1, 3), st.floats(0.1, 5), st.floats(0, 12), st.floats(0.01, 2), st.integers(2, 40)
)
def test_the_papers_inequalities_decide_risk_dominance(c, gain, gamma, gamma_s, rounds):
    game = guilt.iterated_game(
        STRATEGIES, R=gain, S=-c, T=c + gain, gamma=gamma, gamma_s=gamma_s, rounds=rounds
    )
    dominant = risk_dominance(game, np.zeros((6, 6)))
    slacks = {
        ("DGCS", "DGDS"): gamma + gamma_s - c,
        ("DGCS", "C"): c - gamma - gamma_s,
        ("DGCS", "DGDN"): (rounds - 1) * (gamma - c) - gamma_s,
        ("DGCS", "D"): (rounds - 1) * gain - gamma - (rounds + 1) * gamma_s,
        ("DGCN", "DGCS"): gamma_s,
        ("D", "DGCN"): 1,
    }
    assume(min(map(abs, slacks.values())) > 1e-6)
    for pair, slack in slacks.items():
        mutant, resident = map(SIX.index, pair)
        assert (dominant[resident, mutant], dominant[mutant, resident]) == (slack > 0, slack < 0)


def test_rounding_does_not_break_a_tie_in_risk_dominance():
    pair = ["C", "DGCS"]
    result = guilt.run("topology=wm", "gamma=0.7", "gamma_s=0.3")
    assert not result.risk_dominant.sel(resident=pair, mutant=pair).any()


@pytest.mark.parametrize(
    "process", [each for each in IMITATING if each["schedule"] == "async"], ids=process_id
)
def test_every_rule_has_the_fixation_and_the_limit_of_its_exact_chain(process):
    game = guilt.Game([[0.9, 0.6, 0.2], [0.1, 0.4, 1.0], [1.3, 0.05, 0.3]])
    complete = igraph.Graph.Full(4)
    settings = [f"{key}={value}" for key, value in process.items()]
    result = guilt.run("method=markov", "topology.size=4", *settings, matrix=game)
    for resident, mutant in permutations(range(3), 2):
        pair = guilt.Game(game.payoffs[np.ix_((mutant, resident), (mutant, resident))])
        chain = ExactChain(pair, complete, **process)
        exact = chain.fixation(np.isclose(chain.frequency[:, 0], 1 / 4) / 4)
        assert result.fixation[resident, mutant] == pytest.approx(exact, abs=1e-8)
    chain = ExactChain(game, complete, mutation=1e-7, **process)
    system = np.vstack([chain.transition.T - np.eye(81), np.ones(81)])
    shares = np.linalg.lstsq(system, np.eye(82)[-1])[0]
    np.testing.assert_allclose(result.frequency, shares @ chain.frequency, atol=1e-4)


@pytest.mark.parametrize(
    ("payoffs", "note"),
    [
        ([[3, 0], [0, 4]], "2 closed classes (S1 | S2)"),
        ([[2, 1], [3, 0]], "can neither take over nor die out"),
    ],
)
def test_without_a_single_limit_none_is_picked(payoffs, note):
    with pytest.warns(UserWarning, match="no single stationary distribution"):
        result = guilt.run("method=markov", "rule=proportional", matrix=payoffs)
    assert result.frequency.isnull().all() and note in result.attrs["notes"]


EXTREME = "method=markov", "topology.size=1e6", "beta=1e12"


@pytest.mark.parametrize("matrix", [3 * np.eye(3), 1 - np.eye(2)])
@pytest.mark.parametrize("rule", ["fermi", "birth-death"])
def test_ties_that_rounding_would_decide_are_refused_with_a_beta_that_works(matrix, rule):
    line = "method=markov", "topology.size=1e4", f"rule={rule}"
    with pytest.raises(guilt.InputError, match="rounding would decide") as refusal:
        guilt.run(*line, "beta=1e12", matrix=matrix)
    advice = next(word for word in reversed(str(refusal.value).split()) if "beta=" in word)
    result = guilt.run(*line, advice, matrix=matrix)
    np.testing.assert_allclose(result.frequency, 1 / len(matrix), atol=1e-6)


def test_extreme_selection_is_right_where_there_is_no_such_tie():
    clear = guilt.run(*EXTREME, matrix=np.diag([3, 3.001, 3]))
    assert clear.frequency.values.tolist() == [0, 1, 0]
    alike = guilt.run(*EXTREME, matrix=np.outer([0, 1, 1, 1], np.ones(4)))
    np.testing.assert_allclose(alike.frequency, [0, 1 / 3, 1 / 3, 1 / 3], rtol=1e-12)


@pytest.mark.parametrize("beta", [0, 0.3, 30, 1e6])
def test_fermis_times_are_those_of_the_general_chain(beta):
    """A measure sends the point the plain way, on which a tiny chain has tested the times."""
    line = "topology=wm", "topology.size=40", f"beta={beta}"
    matrix = [[-1, 2, 0.3], [0, 1, 0.5], [-2, 0.7, 3]]
    quick = guilt.run(*line, matrix=matrix)
    plain = guilt.run(*line, "measures.one=1", matrix=matrix)
    np.testing.assert_allclose(quick.fixation_time, plain.fixation_time, rtol=1e-9)
    np.testing.assert_allclose(quick.fixation_time.values.diagonal(), 2 * 39**2)
    assert np.isinf(quick.fixation_time[0, 1]) == (beta == 1e6)  # hawks and doves coexist


def test_times_may_be_counted_in_generations():
    result = guilt.sweep("topology=wm", "unit=update,generation").fixation_time
    np.testing.assert_allclose(result[0], 100 * result[1])


def test_the_manuals_conversion_from_mutation_to_any_strategy():
    """Neutral death-birth, in which an offspring takes either strategy with the chance u."""
    size, u = 6, 0.3
    counts = np.arange(size)
    up = (size - counts) * (u / 2 + (1 - u) * counts / (size - 1))
    weights = np.r_[1, np.cumprod(up / up[::-1])]
    line = f"method=markov topology.size={size} rule=death-birth mutation={u / (2 - u)}"
    result = guilt.run(*line.split(), matrix=np.zeros((2, 2)))
    np.testing.assert_allclose(result.state_probability, weights / weights.sum())
