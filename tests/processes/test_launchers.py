from pathlib import Path

import pytest
import xarray as xr

import guilt
from guilt.experiment import launcher
from guilt.experiment.composition import Composer
from guilt.experiment.planner import make_plan
from tests.processes.commands import (
    BARE,
    ENDLESS,
    PATIENCE,
    QUICK,
    cached,
    latest,
    run,
    started,
    tracked,
    wait_for,
)

LOCAL = ["joblib", "submitit_local"]
SWEEP = "topology=sf,wm", "strategies=6,classic", "gamma=2,4", *QUICK


@pytest.mark.parametrize("name", LOCAL)
def test_numbers_are_the_same_under_every_launcher(name):
    run(*SWEEP, f"hydra/launcher={name}", "plot=false")
    xr.testing.assert_equal(latest(), guilt.sweep(*SWEEP))
    _, (parent,), children = tracked()
    assert (parent.info.status, len(children)) == ("FINISHED", 8)


@pytest.mark.parametrize("name", LOCAL)
@pytest.mark.parametrize(
    ("overrides", "points", "jobs", "threads"),
    [([], 100, 8, 1), ([], 3, 3, 2), (["threads=4"], 100, 2, 4)],
)
def test_cores_are_shared_out(monkeypatch, name, overrides, points, jobs, threads):
    monkeypatch.setattr(launcher, "usable_cores", lambda: 8)
    chosen = launcher.Launcher(make_plan(Composer(), [f"hydra/launcher={name}", *overrides]))
    assert (chosen.jobs(points), chosen.threads(points)) == (jobs, threads)


def test_the_ready_slurm_config_composes():
    plan = make_plan(Composer(), ["hydra/launcher=slurm", "hydra.launcher.partition=short"])
    assert plan.hydra.hydra.launcher._target_.endswith("SlurmLauncher")
    assert plan.hydra.hydra.launcher.partition == "short"


@pytest.mark.skipif(launcher.usable_cores() < 2, reason="on one core joblib starts no process")
@pytest.mark.parametrize("name", LOCAL)
def test_dead_workers_hang_nothing(name):
    # Both workers are caught in an endless point, with two short points still waiting.
    sweep = "steps=1e13,2e13,100,200", *ENDLESS, *BARE, f"hydra/launcher={name}"
    with started(*sweep, f"threads={launcher.usable_cores() // 2}") as process:
        wait_for(lambda: len(list(Path("outputs").glob("*/.board/running/*"))) == 2)
        for child in process.children(recursive=True):
            if any(word in " ".join(child.cmdline()) for word in ("LokyProcess", "core._submit")):
                child.kill()
        assert process.wait(PATIENCE) == 1
    log = process.log.read_text()
    assert log.count("failed: its worker died") == 2 and "Traceback" not in log
    assert len(cached()) == 2
    assert list(latest().cooperation.notnull()) == [False, False, True, True]
