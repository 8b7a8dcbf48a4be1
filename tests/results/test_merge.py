import json

import numpy as np
import xarray as xr

import guilt
from guilt.results.stacking import _union
from tests.reference import SIX

QUICK = "steps=2000", "replicates=2"


def test_swept_keys_are_dimensions():
    result = guilt.sweep("topology=wm", "gamma=range(0,1,0.1)", "payoff.b=4,2")
    assert result.frequency.dims == ("gamma", "payoff_b", "strategy")
    alone = guilt.run("topology=wm", "gamma=0.7", "payoff.b=2")
    xr.testing.assert_equal(result.sel(gamma=0.7, payoff_b=2, drop=True), alone)
    assert json.loads(result.attrs["config"])["payoff"]["b"] == [4, 2]


def test_topologies_and_strategy_sets_merge_in_order():
    result = guilt.sweep(
        "topology=sf,wm,lattice", "strategies=4-social,classic,4-non-social", *QUICK
    )
    assert tuple(result.strategy) == tuple(result.opponent) == SIX
    assert list(result.topology) == ["sf", "wm", "lattice"]
    alone = guilt.run("strategies=4-social", *QUICK)
    inside = result.sel(topology="lattice", strategies="4-social", drop=True)
    xr.testing.assert_equal(inside.frequency.dropna("strategy"), alone.frequency)
    np.testing.assert_array_equal(
        inside.strategy.values[inside.population[:900]], alone.strategy.values[alone.population]
    )
    assert result.frequency_sem.sel(topology="wm").isnull().all()


def test_users_names_keep_their_order():
    assert _union("strategy", [("z", "m"), ("z", "b", "a"), ("q", "a")]) == list("zbqam")


def test_all_methods_merge():
    methods = "method=markov,simulation,replicator,equilibria,fixation"
    result = guilt.sweep("topology=wm", methods, "method.trials=50", *QUICK)
    assert result.trajectory.dims == ("method", "step", "strategy")
    assert result.replicator_trajectory.dims == ("method", "time", "strategy")
    assert list(result.frequency.notnull().all("strategy")) == [True, True, True, False, False]


def test_large_seeds_stay_exact():
    seeds = [2**62 + 1, 2**62 + 3]
    assert guilt.sweep(f"seed={seeds[0]},{seeds[1]}", *QUICK).seed.values.tolist() == seeds


def test_the_baseline_is_the_same_run_with_c_and_d_alone():
    result = guilt.sweep("topology=sf", "payoff.b=4", "gamma=1,2", "baseline=true", *QUICK)
    classic = guilt.run("topology=sf", "payoff.b=4", "strategies=classic", *QUICK)
    assert list(result.baseline_cooperation) == [classic.cooperation] * 2


def test_a_gap_is_taken_neither_for_false_nor_for_zero():
    result = guilt.sweep("topology=wm", "method=markov,simulation", *QUICK)
    assert result.settled.isnull().values.tolist() == [True, False]
    assert result.runs.values.tolist() == [-1, 2]


def test_the_steps_of_runs_of_different_lengths_are_in_order():
    result = guilt.sweep("topology.side=5", "steps=1000,3000", "replicates=2")
    assert result.step.values.tolist() == sorted({*range(0, 1001, 4), *range(0, 3001, 12)})
