"""Files in format version 1, and the releases' MLflow stores, open whole."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import guilt
from tests.cli import run, tracked
from tests.reference import SIX
from tests.release.stored import DATA, RELEASES, STUDIES, unpack, unpack_outputs


@pytest.mark.parametrize("release", RELEASES)
def test_every_kind_of_result_opens_whole(release):
    unpack(release, "results")
    for name in STUDIES[release]:
        result = guilt.load(f"{name}.nc")
        with xr.open_dataset(f"{name}.nc", engine="netcdf4") as stored:
            xr.testing.assert_equal(result[list(stored.data_vars)], stored)
            assert stored.attrs["config"] == result.attrs["config"]


def test_a_sweep_over_methods_opens_whole():
    result = guilt.load(DATA / "0.1.0" / "format-1.nc")
    with xr.open_dataset(DATA / "0.1.0" / "format-1.nc", engine="netcdf4") as stored:
        xr.testing.assert_equal(result[list(stored.data_vars)], stored)
    assert tuple(result.strategy) == SIX
    markov = result.sel({"method": "markov", "gamma": 4})
    assert markov.frequency.loc["DGCS"] == pytest.approx(0.15608963091)
    assert markov.risk_dominant.loc["D", "DGCS"] == 1
    assert result.stability.sel({"method": "equilibria", "gamma": 4})[0] == "unstable"
    simulated = result.replicate_frequency.sel({"method": "simulation"})
    np.testing.assert_allclose(simulated.sum("strategy"), 1)


@pytest.mark.parametrize("release", RELEASES)
def test_stored_results_are_drawn(release):
    unpack_outputs(release)
    run("plot", "outputs/point")
    drawn = {file.stem for file in Path("outputs/point").glob("*.png")}
    assert drawn == {"trajectory", "neighbourhood", "population"}


@pytest.mark.parametrize("release", RELEASES)
def test_the_mlflow_store_keeps_its_runs_and_takes_more(release):
    unpack_outputs(release)
    assert "warning" not in run("topology=wm", "gamma=2,3", "plot=false").stderr
    client, (sweep, point, new), children = tracked()
    assert {each.info.status for each in (sweep, point, new, *children)} == {"FINISHED"}
    assert [child.info.run_name for child in children] == [f"gamma={g}" for g in (1, 4, 2, 3)]
    assert children[1].data.metrics["frequency_DGCS"] == pytest.approx(0.15608963091)
    assert children[1].data.params.items() >= {("topology", "well-mixed"), ("gamma", "4.0")}
    assert children[1].data.params.keys() <= children[2].data.params.keys()
    assert children[1].data.metrics.keys() <= children[2].data.metrics.keys()
    for parent, folder in ((sweep, "outputs/sweep"), (point, "outputs/point")):
        artifact = client.download_artifacts(parent.info.run_id, "results.nc")
        xr.testing.assert_identical(guilt.load(artifact), guilt.load(folder))
