import warnings

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import guilt
from guilt.simulation.uncertainty import intervals, trials
from tests.reference import SIGMAS

MIXED = "topology=wm", "method=simulation"
HAWK_DOVE = [[-1, 2], [0, 1]]


def seeds(count, *overrides, matrix=None):
    return guilt.sweep(f"seed=range({count})", *overrides, matrix=matrix)


def assert_rate_at_most(events, rate):
    """Not significantly above it."""
    assert np.mean(events) <= rate + SIGMAS * np.sqrt(rate * (1 - rate) / np.size(events))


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


@pytest.mark.parametrize(("ones", "count"), [(0, 5), (1, 5), (7, 20), (20, 20)])
def test_for_zeros_and_ones_the_interval_holds_clopper_and_pearsons(ones, count):
    runs = (np.arange(count) < ones).reshape(1, count, 1).astype(float)
    low, high = intervals.interval(runs, is_open=True)
    exact = stats.binomtest(ones, count).proportion_ci()
    student = stats.t.ppf(0.975, count - 1) * stats.sem(runs.ravel())
    assert low.item() == pytest.approx(max(min(exact.low, ones / count - student), 0))
    assert high.item() == pytest.approx(min(max(exact.high, ones / count + student), 1))


@pytest.mark.parametrize("replicates", [5, 20])
@pytest.mark.parametrize("share", [0.03, 0.4])
def test_intervals_cover_the_share_that_neutral_drift_keeps(share, replicates):
    overrides = "topology.size=10", "beta=0", "steps=2000", f"start=[{share},{1 - share}]"
    result = seeds(100, *MIXED, *overrides, f"replicates={replicates}", matrix=HAWK_DOVE)
    first = result.isel(strategy=0)
    assert_rate_at_most((first.frequency_low > share) | (first.frequency_high < share), 0.05)
    assert (first.frequency_high > first.frequency_low).all()


def test_intervals_cover_the_exact_chain_and_are_not_much_wider_than_need_be():
    overrides = "topology=wm", "topology.size=30", "mutation=0.05"
    exact = guilt.run(*overrides, "method=markov", matrix=[[-2, 2], [0, 1]]).frequency
    result = seeds(100, *overrides, "steps=2e4", "replicates=20", matrix=[[-2, 2], [0, 1]])
    assert_rate_at_most((result.frequency_low > exact) | (result.frequency_high < exact), 0.05)
    width = (result.frequency_high - result.frequency_low).mean()
    assert width < 2 * 3.92 * result.frequency.std("seed").mean()


def test_networks_that_differ_widen_the_interval():
    runs = np.repeat([0.4, 0.5, 0.6], 100).reshape(3, 100, 1)
    low, high = intervals.interval(runs, is_open=False)
    student = stats.t.interval(0.95, 2, 0.5, stats.sem([0.4, 0.5, 0.6]))
    assert low <= student[0] + 1e-12
    assert high >= student[1] - 1e-12


SMALL = "topology.side=5", "steps=2000", "replicates=2", "gamma_s=1"


def test_precision_gives_each_point_the_plain_run_of_its_own_count():
    swept = guilt.sweep(*SMALL, "payoff.b=1.1,2,4,9", "precision=0.02")
    assert swept.precise.all()
    assert max(swept.frequency_sem.max(), swept.cooperation_sem.max()) <= 0.02
    assert len(set(swept.runs.values)) > 1
    for b, runs in zip(swept.payoff_b.values, swept.runs.values, strict=True):
        plain = guilt.run(*SMALL, f"payoff.b={b}", f"replicates={runs}")
        for name in ("frequency", "frequency_high", "cooperation", "trajectory", "settled"):
            xr.testing.assert_equal(swept[name].sel(payoff_b=b, drop=True), plain[name])


def test_precision_adds_networks_where_there_are_several():
    overrides = "topology=sf", "topology.size=30", "steps=2000", "replicates=3", "payoff.b=4"
    result = guilt.run(*overrides, "topology.networks=2", "precision=0.04")
    assert result.sizes["replicate"] == 3
    assert result.runs == 3 * result.sizes["network"] > 30
    plain = guilt.run(*overrides, f"topology.networks={result.sizes['network']}")
    xr.testing.assert_equal(result.replicate_frequency, plain.replicate_frequency)


def test_precision_does_not_stop_because_the_first_runs_agree():
    """One run in thirty ends otherwise, so that the true standard error is √(p(1 − p)/runs)."""
    overrides = "topology.size=10", "beta=0", "steps=1000", "start=[0.033,0.967]", "replicates=2"
    result = seeds(30, *MIXED, *overrides, "precision=0.01", matrix=HAWK_DOVE)
    assert (result.runs >= 100).all()
    assert_rate_at_most(abs(result.frequency[:, 0] - 0.033) > 0.02, 0.05)


def test_precision_says_when_it_reaches_the_cap():
    with pytest.warns(UserWarning, match="max_runs was reached"):
        result = guilt.run(*SMALL, "payoff.b=9", "precision=1e-4", "max_runs=50")
    assert (result.runs, result.precise) == (50, False)


# On one network in forty or so, a defector at the hub does not take over.
NETWORK_DECIDES = (
    *("topology=sf", "topology.size=50", "strategies=classic", "payoff.b=3", "rule=best"),
    *("schedule=sync", "place={D:hub}", "unit=generation", "steps=40"),
)


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("cooperation", "start={C:1} replicates=20"),
        ("cooperation", "start={C:1} replicates=20 mutation=0.001"),
        ("fixation", "method=fixation method.mutant=D method.trials=50"),
    ],
)
@pytest.mark.filterwarnings("ignore:.* hit the step limit")
def test_intervals_cover_where_the_network_decides(name, overrides):
    result = seeds(50, *NETWORK_DECIDES, *overrides.split())
    truth = result[name].mean()
    assert 0.01 < truth < 0.99
    assert np.mean((result[f"{name}_low"] <= truth) & (truth <= result[f"{name}_high"])) >= 0.9


@pytest.mark.parametrize("share", [0, 1])
def test_replicates_that_always_agree_count_as_one(share):
    expected = stats.binomtest(10 * share, 10).proportion_ci()
    ends = intervals.interval(np.full((10, 20, 1), float(share)), is_open=True)
    assert np.ravel(ends) == pytest.approx(expected)
    successes = np.full((10, 20), bool(share))
    assert trials.lower_bound(successes) == pytest.approx(expected.low)


def test_replicates_that_differ_by_chance_alone_all_count():
    """One run in twenty ends at 1 on every network. A second quantity is always 0."""
    ones = np.tile(np.arange(20) == 0, (10, 1))
    low, high = intervals.interval(np.dstack([ones, 0.0 * ones]), is_open=True)
    for quantity, count in enumerate((10, 0)):
        expected = stats.binomtest(count, 200).proportion_ci()
        assert (low[quantity], high[quantity]) == pytest.approx(expected)
    assert trials.lower_bound(ones) == pytest.approx(stats.binomtest(10, 200).proportion_ci().low)


def test_two_networks_that_differ_a_little_get_students_bound():
    shares = np.array([0.48, 0.52])
    student, _ = stats.t.interval(0.95, 1, 0.5, stats.sem(shares))
    assert trials.lower_bound(np.arange(10_000) < 10_000 * shares[:, None]) == pytest.approx(
        student
    )


@pytest.mark.parametrize("replicates", [1, 50])
def test_a_narrow_spread_allows_for_one_outcome_four_deviations_off(replicates):
    """Of single runs, or of networks. The beta is fitted here to draws of Gaffke's weights."""
    sample = np.linspace(0.49, 0.51, 12)
    weights = np.random.default_rng(0).dirichlet(np.ones(13), 200_000)
    unseen = 0.5 - 4 * sample.std(ddof=1)
    scaled = weights @ [*(sample - unseen) / (0.51 - unseen), 0]
    total = scaled.mean() * (1 - scaled.mean()) / scaled.var() - 1
    fitted = stats.beta(scaled.mean() * total, (1 - scaled.mean()) * total, unseen, 0.51 - unseen)
    runs = np.repeat(sample, replicates).reshape((1, -1, 1) if replicates == 1 else (12, -1, 1))
    low, _ = intervals.interval(runs, is_open=False)
    assert 0.5 - low.item() == pytest.approx(0.5 - fitted.ppf(0.025), rel=0.01)


def test_the_error_of_a_fixation_time_is_its_spread_over_seeds():
    trees = "topology=sf", "topology.size=30", "topology.m=1", "beta=0", "method=fixation"
    result = seeds(30, *trees, "method.trials=1500")
    ratio = result.fixation_time.var(ddof=1) / (result.fixation_time_sem**2).mean()
    low, high = stats.f.interval(0.999, 29, 30 * 9)
    assert low < ratio < high


def test_a_transient_inside_the_window_is_unsettled():
    overrides = "topology.size=2000", "start=[0.05,0.95]", "steps=2e5", "window=2e5,1e5"
    result = guilt.sweep(*MIXED, *overrides, matrix=HAWK_DOVE)
    assert (abs(result.frequency[:, 0] - 0.5) > 0.02).values.tolist() == [True, False]
    assert result.settled.values.tolist() == [False, True]


def test_a_window_from_the_start_is_settled_if_the_run_starts_where_it_stays():
    overrides = "topology.size=200", "steps=2e4", "window=2e4", "replicates=5"
    assert_rate_at_most(~seeds(60, *MIXED, *overrides, matrix=HAWK_DOVE).settled.values, 0.05)


def test_precision_needs_ten_runs_however_loose_it_is():
    assert guilt.run(*SMALL, "precision=0.9").runs == 12  # after 2, 3, 5 and 8


def test_precision_counts_networks_where_they_decide():
    result = guilt.run(*NETWORK_DECIDES, "start={C:1}", "replicates=5", "precision=0.025")
    assert result.sizes["network"] >= 1 / 0.025


def test_networks_that_precision_adds_are_checked_too():
    line = "topology=sf", "topology.size=30", "topology.networks=2", "steps=100", "replicates=2"
    linear = "strategies=classic", "rule=death-birth", "selection=linear"
    with pytest.raises(guilt.InputError, match="The largest that works is") as refusal:
        guilt.run(*line, *linear)
    largest = str(refusal.value).split()[-1].rstrip(".")
    guilt.run(*line, *linear, largest)
    with pytest.raises(guilt.InputError, match=r"that precision added: beta=.* is too large"):
        guilt.run(*line, *linear, largest, "precision=0.01")
