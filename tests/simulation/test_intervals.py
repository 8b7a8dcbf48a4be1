import numpy as np
import pytest
from scipy import stats

import guilt
from guilt.simulation.uncertainty import intervals, trials
from tests.simulation.seeds import HAWK_DOVE, MIXED, NETWORK_DECIDES, assert_rate_at_most, seeds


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


def test_the_effective_number_of_runs_follows_from_an_analysis_of_variance():
    """A second quantity never varies, and is taken to depend on the network as the first does."""
    rng = np.random.default_rng(0)
    runs = 0.5 * rng.random((8, 1)) + 0.5 * rng.random((8, 3))
    ratio = stats.f_oneway(*runs).statistic
    correlation = (ratio - 1) / (ratio + 3 - 1)
    assert 0.1 < correlation < 0.9
    effective = intervals.effective_runs(np.dstack([runs, 0 * runs]), is_open=True)
    np.testing.assert_allclose(effective, 24 / (1 + (3 - 1) * correlation))


def test_replicates_that_differ_by_noise_alone_are_one_chance_of_another_outcome():
    runs = np.tile(np.linspace(0, 0.01, 20), (10, 1))[..., None]
    _, high = intervals.interval(runs, is_open=True)
    assert high >= stats.binomtest(0, 10).proportion_ci().high


def test_where_runs_have_fixated_the_winner_and_cooperation_may_also_end_otherwise():
    """Defectors win early in every run, so the runs differ a little and do not quite agree."""
    line = "strategies=classic topology.size=50 beta=5 steps=1e4 window=1e4 replicates=10"
    result = guilt.run(*MIXED, *line.split())
    assert 0 < result.replicate_cooperation.min() < result.replicate_cooperation.max() < 0.05
    unseen = stats.binomtest(0, 10).proportion_ci().high
    assert result.frequency_high.sel(strategy="C") >= unseen
    assert result.frequency_low.sel(strategy="D") <= 1 - unseen
    assert result.cooperation_high >= unseen


def test_the_error_of_a_time_is_that_of_the_networks_means_if_they_count_alike():
    times = np.array([[10.0, 11, 99], [20, 23, 99], [40, 41, 99]])
    mean, error = trials.mean_with_error(times, times < 99)
    means = times[:, :2].mean(axis=1)
    assert (mean, error) == pytest.approx((means.mean(), stats.sem(means)))


def test_a_time_from_one_network_of_several_has_no_error():
    times = np.array([[10.0, 12], [99, 99]])
    np.testing.assert_array_equal(trials.mean_with_error(times, times < 99), [11, np.nan])
