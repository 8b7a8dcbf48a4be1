import numpy as np
import pytest
import xarray as xr

import guilt
from tests.simulation.seeds import HAWK_DOVE, MIXED, NETWORK_DECIDES, assert_rate_at_most, seeds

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


def test_precision_needs_ten_networks_however_many_replicates_each_has():
    line = "topology=sf topology.size=30 topology.networks=2 steps=100 replicates=10 precision=0.9"
    assert guilt.run(*line.split()).sizes["network"] == 12  # after 2, 3, 5 and 8


def test_precision_allows_for_a_run_that_a_rare_strategy_takes_over():
    """Four agents keep four strategies. One run at 1 would move a mean by 0.75/runs."""
    line = "topology.size=4", "rule=proportional", "place={S1:0,S2:1,S3:2,S4:3}", "steps=10"
    result = guilt.run(*MIXED, *line, "replicates=10", "precision=0.01", matrix=np.ones((4, 4)))
    assert 75 <= result.runs < 1.5 * 75
