import warnings

import numpy as np
import pytest

import guilt
from tests.methods.test_replicator import ROCK_PAPER_SCISSORS
from tests.simulation.seeds import HAWK_DOVE, MIXED, assert_rate_at_most, seeds


def test_a_large_lattice_at_the_default_steps_is_unsettled_and_says_so():
    with pytest.warns(UserWarning, match="Not settled: .* Raise steps"):
        result = guilt.run("topology.side=200", "payoff.b=3", "gamma=5", "replicates=4")
    assert not result.settled
    assert "Not settled" in result.attrs["notes"]


@pytest.mark.parametrize("replicates", [1, 10])
def test_the_note_names_the_points_that_drift(replicates):
    """From 5% hawks, 10,000 agents need some twenty generations."""
    overrides = "topology.size=1e4", "start=[0.05,0.95]", f"replicates={replicates}"
    with pytest.warns(UserWarning, match=r"at 2 points \(steps=5000; steps=40000\)"):
        result = guilt.sweep(*MIXED, *overrides, "steps=5e3,4e4,2e6", matrix=HAWK_DOVE)
    assert result.settled.values.tolist() == [False, False, True]


def test_runs_that_fixate_before_the_window_are_settled():
    overrides = "topology.size=1000", "start=[0.02,0.98]", "steps=2e4", "beta=10"
    with warnings.catch_warnings(action="error"):
        result = guilt.run(*MIXED, *overrides, matrix=[[1, 1], [0, 0]])
    assert result.trajectory[125, 0] < 1 == result.frequency[0]
    assert result.settled


def test_strategies_that_still_die_out_are_unsettled_unless_they_are_neutral():
    """Ten agents hold a mix for some hundred updates, and end as hawks or doves alike."""
    overrides = *MIXED, "topology.size=10", "steps=100", "replicates=100"
    assert not seeds(10, *overrides, matrix=HAWK_DOVE).settled.any()
    assert_rate_at_most(~seeds(40, *overrides, matrix=np.ones((2, 2))).settled.values, 0.05)


@pytest.mark.parametrize("replicates", [1, 5])
@pytest.mark.parametrize(
    ("matrix", "overrides"),
    [
        (HAWK_DOVE, "topology.size=10 mutation=0.05 steps=5000"),
        ([[1, 0], [0, 1]], "topology.size=20 mutation=0.01 steps=20000"),
        ([[0, -2, 1], [1, 0, -2], [-2, 1, 0]], "topology.size=300 mutation=0.01 steps=60000"),
    ],
    ids=["noisy", "switching", "cycling"],
)
def test_stationary_runs_seldom_raise_an_alarm(matrix, overrides, replicates):
    result = seeds(100, *MIXED, *overrides.split(), f"replicates={replicates}", matrix=matrix)
    assert_rate_at_most(~result.settled.values, 0.05)


def test_a_transient_inside_the_window_is_unsettled():
    overrides = "topology.size=2000", "start=[0.05,0.95]", "steps=2e5", "window=2e5,1e5"
    result = guilt.sweep(*MIXED, *overrides, matrix=HAWK_DOVE)
    assert (abs(result.frequency[:, 0] - 0.5) > 0.02).values.tolist() == [True, False]
    assert result.settled.values.tolist() == [False, True]


def test_a_window_from_the_start_is_settled_if_the_run_starts_where_it_stays():
    overrides = "topology.size=200", "steps=2e4", "window=2e4", "replicates=5"
    assert_rate_at_most(~seeds(60, *MIXED, *overrides, matrix=HAWK_DOVE).settled.values, 0.05)


@pytest.mark.parametrize(("size", "generations"), [(1000, 200), (10_000, 20)])
def test_drift_matters_from_a_hundredth_in_a_hundred_generations(size, generations):
    """Nobody imitates, so the second strategy gains the rate of mutation in each generation."""
    line = f"topology.size={size} steps={generations} unit=generation rule=proportional start=[1,0]"
    result = guilt.sweep(
        *MIXED, *line.split(), "mutation=6e-5,1.6e-4", "replicates=20", matrix=np.ones((2, 2))
    )
    assert result.settled.values.tolist() == [True, False]


def test_less_than_a_generation_is_settled_only_if_every_run_has_fixated():
    line = *MIXED, "topology.size=10", "steps=5", "replicates=30"
    some = guilt.run(*line, "start=[0.9,0.1]", matrix=HAWK_DOVE)
    assert (some.replicate_frequency == 1).any() and not some.settled
    assert guilt.run(*line, "start=[1,0]", matrix=HAWK_DOVE).settled


def test_a_strategy_that_died_out_early_leaves_the_others_settled():
    with_loser = [[-1, 2, 2], [0, 1, 2], [-5, -5, -5]]
    line = "topology.size=200", "beta=5", "steps=1e4", "replicates=5"
    result = seeds(20, *MIXED, *line, matrix=with_loser)
    assert (result.frequency[:, 2] == 0).all()
    assert_rate_at_most(~result.settled.values, 0.05)


def test_one_run_that_loses_a_strategy_raises_no_alarm():
    line = "topology.size=10", "steps=100", "window=1", "replicates=2"
    result = seeds(100, *MIXED, *line, matrix=HAWK_DOVE)
    one_has_fixated = (result.replicate_frequency == 1).sum(
        ["network", "replicate", "strategy"]
    ) == 1
    assert one_has_fixated.sum() > 20
    assert_rate_at_most(~result.settled[one_has_fixated].values, 0.05)


def test_replicates_that_cycle_in_step_are_settled():
    """A cycle takes some 23 generations, so these runs end at different phases of it."""
    line = "topology.size=3000 rule=proportional start=[0.6,0.2,0.2] unit=generation replicates=8"
    result = guilt.sweep(*MIXED, *line.split(), "steps=130,136,142", matrix=ROCK_PAPER_SCISSORS)
    assert (result.trajectory.sel(step=slice(100, None)).std("step") > 0.05).all()
    assert result.settled.all()


def test_drift_is_judged_across_the_whole_of_a_long_window():
    """Mutation alone moves 1.5% in 200 generations. That matters, but half of it does not."""
    line = "topology.size=4e4", "rule=best", "start=[1,0]", "mutation=7.5e-5", "replicates=1"
    length = "unit=generation", "steps=200", "window=100,200"
    result = guilt.sweep(*MIXED, *line, *length, matrix=np.ones((2, 2)))
    assert result.settled.values.tolist() == [True, False]
