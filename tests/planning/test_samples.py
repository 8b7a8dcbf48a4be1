"""Random settings from intervals."""

import numpy as np
import pandas as pd
import pytest

import guilt
from guilt import cli
from guilt.results.table import results_table
from tests.cli import latest, result_files

LINE = "topology=wm", "payoff.b=interval(1.5,5)", "beta=tag(log,interval(0.01,1))"


def test_each_sample_is_the_point_that_its_coordinates_name():
    result = guilt.sweep(*LINE, "samples=64", "gamma=1,4", "rounds=int(interval(3,6))")
    assert result.cooperation.dims == ("gamma", "sample")
    # A Sobol sequence has one of its first 64 points in each of 64 equal parts.
    for shares in ((result.payoff_b - 1.5) / 3.5, np.log10(result.beta) / 2 + 1):
        assert sorted(np.floor(64 * shares.values)) == list(range(64))
    assert np.bincount(result.rounds).tolist() == [0, 0, 0, 16, 16, 16, 16]
    one = result.sel(gamma=4, sample=17)
    keys = {"payoff.b": one.payoff_b.item(), "beta": one.beta.item(), "rounds": one.rounds.item()}
    assert guilt.run("topology=wm", "gamma=4", keys).cooperation == one.cooperation


def test_only_the_seed_changes_the_draws():
    first = guilt.sweep(*LINE, "samples=5").beta.values
    assert (guilt.sweep(*LINE[::-1], "samples=9").beta.values[:5] == first).all()
    assert (guilt.sweep(*LINE, "samples=5", "seed=1").beta.values != first).all()


def test_a_command_stores_draws_and_runs_them_again(capsys):
    assert cli.dispatch([*LINE, "samples=30", "track=false"]) == 0
    first, folder = latest(), result_files()[0].parent
    (median,) = (line for line in capsys.readouterr().out.splitlines() if " 50% " in line)
    assert float(median.split()[-1]) == pytest.approx(np.median(first.cooperation), rel=1e-3)
    assert (folder / "samples.png").exists()
    np.testing.assert_allclose(pd.read_csv(folder / "summary.csv").beta.unique(), first.beta)
    stored = "--config-path", str(folder / ".hydra"), "--config-name", "config", "plot=false"
    assert cli.dispatch(stored) == 0
    assert latest().equals(first)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gamma=interval(0,1)", "needs samples"),
        ("gamma=interval(0,1) samples=4,8", "cannot be swept"),
        ("rounds=interval(1,9) samples=4", r"drawn from rounds.*int\(interval"),
        ("samples=5", "keys with intervals"),
        ("samples=0 gamma=interval(0,1)", "samples=0 must be at least 1"),
        ("samples=5 gamma=interval(1,0)", "is no interval"),
        ("samples=5 gamma=tag(log,interval(0,1))", "both above 0"),
        ("samples=5 rounds=interval(1,9)", "whole number"),
        ("samples=5 gama=interval(1,9)", "gama is not a key"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.sweep("topology=wm", *line.split())


@pytest.mark.parametrize("values", ["range(1,3)", "choice(1,2)", "linspace(1,2,2)"])
def test_a_tag_on_listed_values_is_said_to_do_nothing(values):
    with pytest.warns(UserWarning, match=r"beta: tag\(\) has no effect.*logspace"):
        result = guilt.sweep("topology=wm", f"beta=tag(log,{values})")
    assert result.beta.values.tolist() == [1, 2]


def test_a_long_table_says_what_it_leaves_out():
    results = guilt.sweep(*LINE, "samples=2", "gamma=range(15)")
    assert "and 3 more settings" in results_table(results)
    assert "more settings" not in results_table(results.isel(gamma=slice(12)))
    many = guilt.sweep("topology=wm", "samples=2", "beta=interval(0,1)", matrix=np.eye(25))
    assert "The 24 highest of 25 strategies" in results_table(many)
