"""Bonuses and measures: closed forms, their names, and their faults."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats
from scipy.special import expit

import guilt
from tests.plans import plan

DONATION = "strategies=classic", "rounds=1"


def test_a_constant_bonus_adds_to_a_row_of_the_matrix():
    for method in ("markov", "replicator", "equilibria"):
        paid = guilt.run(f"method={method}", "payoff.bonus.S1=0.5", matrix=[[-1, 2], [0, 1]])
        added = guilt.run(f"method={method}", matrix=[[-0.5, 2.5], [0, 1]])
        assert paid.bonus.values.tolist() == [0.5, 0]
        added = added.drop_dims("opponent")
        xr.testing.assert_allclose(paid[list(added)], added, rtol=1e-8)


def test_replicator_dynamics_follow_a_bonus_that_depends_on_shares():
    """With x cooperators they earn 2 − 2x − 1 more, as hawks do in a matrix."""
    line = "method=replicator", "method.time=10", "start=[0.1,0.9]"
    result = guilt.run(*line, *DONATION, "payoff.bonus.C=2*share(D)", "measures.cost=bonus")
    expected = guilt.run(*line, matrix=[[-1, 1], [0, 0]]).trajectory.values
    np.testing.assert_allclose(result.trajectory, expected, rtol=1e-8)
    np.testing.assert_allclose(
        result.measure_trajectory[:, 0], 2 * expected.prod(axis=1), rtol=1e-8
    )


def test_a_population_that_is_held_at_a_threshold_costs_what_holds_it():
    reward = "payoff.bonus.C=4 if share(C) < 0.9 else 0"
    result = guilt.run(
        "method=replicator", "method.time=20", *DONATION, reward, "measures.cost=bonus"
    )
    np.testing.assert_allclose(
        result.trajectory[:, 0], expit(3 * result.time).clip(0, 0.9), atol=1e-6
    )
    assert result.measure.item() == pytest.approx(0.9, abs=1e-3)  # each cooperator's cost of 1


def test_a_measure_over_groups_is_binomial_in_an_infinite_population():
    line = "payoff=public-goods", "method=replicator", "method.time=3", "measures.met=C>=3"
    result = guilt.run(*line)
    expected = stats.binom(5, result.trajectory[:, 0]).sf(2)
    np.testing.assert_allclose(result.measure_trajectory[:, 0], expected)


def test_measures_go_on_after_fixation_and_have_no_interval_where_runs_agree():
    line = "topology.side=4", "start={C:1}", "unit=generation", "steps=1000"
    result = guilt.run(*line, *DONATION, "payoff.bonus.C=2", "measures={cost:N*bonus,f:fitness}")
    assert result.quantity.values.tolist() == ["cost", "f"]
    assert result.measure.values.tolist() == [32, 6]
    assert result.measure_total.values.tolist() == [32_000, 6000]
    assert result.measure_low.isnull().all()


def test_the_interval_of_a_measure_is_students_over_the_networks():
    line = "topology=sf", "topology.size=30", "topology.networks=4", "steps=300", "replicates=3"
    result = guilt.run(*line, "measures.welfare=N*payoff")
    means = result.replicate_measure.mean("replicate").values.ravel()
    expected = stats.t.interval(0.95, 3, means.mean(), stats.sem(means))
    assert (result.measure_low.item(), result.measure_high.item()) == pytest.approx(expected)


def test_threads_and_precision_change_no_measure():
    line = "topology.side=5", "steps=500", "payoff.bonus.C=near(D)/3", "measures.cost=bonus"
    grown = guilt.run(*line, "replicates=4", "precision=0.08", "threads=2")
    plain = guilt.run(*line, f"replicates={grown.runs.item()}", "threads=1")
    xr.testing.assert_equal(grown[list(plain)], plain)


def test_names_that_are_no_identifiers_and_parameters_that_vary():
    game = guilt.Game(np.eye(2), ["tit for tat", "0110"])
    settings = {"payoff.rare": "share(0110) < 0.5", "measures.n": "count('tit for tat') + rare"}
    result = guilt.run("topology=wm", settings, matrix=game)
    assert result.measure.item() == pytest.approx(101 / 2)


def test_the_baseline_has_no_institution():
    line = "topology=wm", "baseline=true"
    paid = guilt.run(*line, "payoff.bonus.DGCS=3", "measures.cost=bonus")
    assert paid.baseline_cooperation == guilt.run(*line).baseline_cooperation


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("payoff=matrix payoff.rows={C:['1+4*(C<50)',0],D:[0,0]}", "write payoff.bonus.C=... with"),
        ("payoff.b=2+count(C)", "count(C), which has a meaning only in payoff.bonus and in"),
        ("payoff.b=2+x +payoff.x=degree", "payoff.x=degree uses degree, which has a meaning only"),
        ("payoff=public-goods payoff.earns.D=near(C)", "C alone counts its members"),
        ("payoff.bonus.C=4*(C<50)", "Write count(C) or share(C)"),
        ("payoff.bonus.C=plays(C)", "a meaning only in measures"),
        ("payoff.bonus.C=payoff", "a meaning only in measures"),
        ("payoff=public-goods payoff.bonus.C=1/size", "a bonus is paid once"),
        ("payoff.bonus.C=near(DGSC)", "there is no strategy DGSC. Did you mean"),
        ("payoff.bonus.X=1", "payoff.bonus: there is no strategy X"),
        ("payoff.bonus.C=1/0", "payoff.bonus.C=1/0 divides by zero"),
        ("payoff.bonus=3", "payoff.bonus is not a key"),
        ("payoff.bonus.C=N +payoff.N=2", "could be the parameter or the agent's own N"),
        (
            "payoff=group payoff.earns={N:1,D:N} measures.x=N",
            "could be the strategy or the agent's",
        ),
        ("measures=payoff", "measures must give"),
        ("measures.x=C", "or plays(C) for this agent"),
        ("method=replicator measures.x=N*payoff", "in which only share has a meaning"),
        ("method=replicator payoff.bonus.C=near(C)", "in which only share has a meaning"),
        ("method=equilibria payoff.bonus.C=share(C)", "equilibria cannot honour payoff.bonus.C"),
        ("method=equilibria measures.x=payoff", "method=equilibria cannot honour measures"),
        ("method=fixation measures.x=payoff", "method=fixation cannot honour measures"),
        ("rule=birth-death selection=linear payoff.bonus.C=degree", "linear cannot honour payoff"),
    ],
)
def test_refusals_point_to_the_right_place(line, message):
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    assert message in str(refusal.value)


@pytest.mark.parametrize("population", ["topology.side=3", "method=markov topology.size=9"])
@pytest.mark.parametrize("key", ["payoff.bonus.C", "measures.x"])
def test_a_formula_that_is_not_finite_is_named_with_the_state(population, key):
    state = (
        r"by zero for an agent of . with count\(C\) = 4, in a population of 4 C, 5 D at payoff.b"
    )
    with pytest.raises(guilt.InputError, match=rf"{key}=.* divides {state}"):
        guilt.run(*population.split(), *DONATION, "mutation=0.5", f"{key}=b/(count(C)-4)")
