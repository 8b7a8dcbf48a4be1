import csv
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import guilt
from guilt.results.netcdf import save
from guilt.results.summary import tables, write_summary
from guilt.results.table import results_table
from guilt.running import in_process
from tests.release.stored import DATA

SWEEPS = [
    ["topology=wm", "gamma=1,2"],
    ["topology=sf,lattice,wm", "strategies=classic,6", "steps=100", "replicates=2"],
    ["method=equilibria", "gamma=0,2"],
    ["method=fixation", "topology.side=3", "method.trials=10"],
]


@pytest.mark.parametrize("overrides", SWEEPS)
def test_results_come_back_whole(overrides, monkeypatch):
    result = guilt.sweep(*overrides, cache=".")
    monkeypatch.setattr(in_process, "compute", lambda *_: pytest.fail("not taken from the cache"))
    xr.testing.assert_identical(guilt.sweep(*overrides, cache="."), result)
    save(result, Path("results.nc"))
    xr.testing.assert_identical(guilt.load("."), result)


def test_a_loaded_label_does_not_cut_a_longer_one():
    save(guilt.sweep("topology=choice(wm)"), Path("short.nc"))
    both = [guilt.load("short.nc"), guilt.sweep("topology=choice(well-mixed)")]
    save(xr.concat(both, "topology"), Path("both.nc"))
    assert list(guilt.load("both.nc").topology) == ["wm", "well-mixed"]


@pytest.mark.parametrize(
    ("attrs", "message"),
    [({}, "guilt did not write it"), ({"format_version": 99}, "Upgrade guilt")],
)
def test_foreign_files_are_refused(attrs, message):
    xr.Dataset(attrs=attrs).to_netcdf("other.nc", engine="netcdf4")
    with pytest.raises(guilt.InputError, match=message):
        guilt.load("other.nc")


def test_missing_and_damaged_files_are_refused():
    Path("damaged.nc").write_bytes((DATA / "0.1.0" / "format-1.nc").read_bytes()[:999])
    for name, message in (("none.nc", "does not exist"), ("damaged.nc", "is damaged")):
        with pytest.raises(guilt.InputError, match=message):
            guilt.load(name)


def test_the_summary_is_tidy_and_keeps_formulas_as_text():
    game = guilt.Game(np.eye(3), ["=1+1", "@a,b", "plain"])
    result = guilt.sweep("topology=wm", "beta=0,1", matrix=game)
    write_summary(result, Path("summary.csv"))
    with Path("summary.csv").open(newline="") as file:
        table = list(csv.DictReader(file))
    assert list(table[0]) == ["beta", "strategy", "frequency"]
    assert [row["strategy"] for row in table] == ["'=1+1", "'@a,b", "plain"] * 2
    assert [float(row["frequency"]) for row in table] == list(result.frequency.values.ravel())


def test_a_chain_without_a_single_distribution_keeps_its_rows():
    with pytest.warns(UserWarning, match="no single stationary distribution"):
        result = guilt.sweep("method=markov", "rule=best,fermi", matrix=[[2, 1], [3, 0]])
    assert list(tables(result)["frequency"]["rule"]) == ["best", "best", "fermi", "fermi"]
    assert "nan" in results_table(result.sel(rule="best", drop=True))
