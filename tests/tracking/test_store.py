import json
import shutil
from pathlib import Path

import pytest
import xarray as xr

import guilt
from guilt.tracking.curves import axis_of, curves_of
from guilt.tracking.store import search
from tests.cli import latest, run, tracked
from tests.release.stored import unpack


def test_a_large_sweep_is_one_run_with_its_curves_and_all_its_values():
    done = run("topology=wm", "gamma=range(0,10,0.025)", "beta=0.5", "plot=false")
    client, (parent,), children = tracked()
    assert not children and "max_children=300" in done.stdout
    result = latest()
    assert json.loads(parent.data.params["gamma"]) == result.gamma.values.tolist()
    assert parent.data.params["beta"] == "0.5"
    assert parent.data.tags["guilt.x_axis"] == "step = 1000 × gamma"
    for name, values in (("cooperation", result.cooperation), ("gamma", result.gamma)):
        curve = {
            each.step: each.value for each in client.get_metric_history(parent.info.run_id, name)
        }
        assert curve == dict(zip(range(0, 10_000, 25), values.values, strict=True))


def test_each_further_key_has_curves_of_its_own():
    result = guilt.sweep("topology=wm", "payoff.b=2,4", "gamma=3,0,0.5")
    expected = result.frequency.sel(payoff_b=4, strategy="D", gamma=[0, 0.5, 3]).values
    assert curves_of(result)["frequency_D/payoff_b_4"] == list(
        zip((0, 500, 3000), expected, strict=True)
    )


@pytest.mark.parametrize(
    ("swept", "steps", "meaning"),
    [
        ("beta=1,1e-5,1e-4", [2, 0, 1], "rank of beta"),
        ("strategies=classic,6", [0, 1], "0 is classic, 1 is 6"),
    ],
)
def test_values_that_steps_cannot_hold_are_counted(swept, steps, meaning):
    axis = axis_of(guilt.sweep("topology=wm", swept))
    assert axis.steps == steps and meaning in axis.meaning


def test_a_moved_store_of_the_release_finds_its_artifacts():
    unpack("0.1.0", "outputs")  # it was written in another folder
    run("topology=wm", "plot=false")
    shutil.move("outputs", "moved 100%")
    run("topology=wm", "plot=false", "output=moved 100%")
    shutil.move("moved 100%", "outputs")
    run("topology=wm", "plot=false")
    client, parents, _ = tracked()
    assert len(parents) == 5
    for parent in parents:
        artifact = client.download_artifacts(parent.info.run_id, "results.nc")
        folder = Path(parent.data.tags["guilt.folder"])
        assert folder.is_relative_to(Path.cwd())
        xr.testing.assert_identical(guilt.load(artifact), guilt.load(folder))


@pytest.mark.slow
def test_a_search_reads_every_page():
    from mlflow.store.entities import PagedList  # noqa: TID251

    class Client:
        def search_runs(self, experiments, condition, page_token=0):
            return PagedList([page_token], page_token + 1 if page_token < 2 else None)

    assert search(Client(), "0", "") == [0, 1, 2]
