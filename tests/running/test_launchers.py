from pathlib import Path

import pytest
import xarray as xr

import guilt
from guilt.process.protocol import usable_cores
from guilt.running import launchers
from guilt.running.launch import share_out
from tests.cli import (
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
from tests.plans import plan, write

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
@pytest.mark.slow
def test_cores_are_shared_out(monkeypatch, name, overrides, points, jobs, threads):
    monkeypatch.setattr(launchers, "usable_cores", lambda: 8)
    chosen = launchers.launcher_for(plan([f"hydra/launcher={name}", *overrides]))
    assert (chosen.jobs(points), chosen.threads(jobs)) == (jobs, threads)


@pytest.mark.slow
def test_batches_cost_about_the_same_and_keep_their_order():
    points = list(plan("steps=9e6,1e6,8e6,2e6,5e6,3e6").points().values())
    steps = [[point.protocol.steps / 1e6 for point in batch] for batch in share_out(points, 2)]
    assert steps == [[9, 2, 3], [1, 8, 5]]


@pytest.mark.skipif(usable_cores() < 2, reason="on one core joblib starts no process")
@pytest.mark.parametrize("name", LOCAL)
@pytest.mark.slow
def test_a_launcher_and_environment_from_an_experiment_reach_the_jobs(name):
    experiment = f"""\
# @package _global_
defaults:
  - override /hydra/launcher: {name}
hydra:
  job:
    env_set:
      JOB: job ${{hydra:job.num}}
      COST: cost ${{gamma}}
"""
    write("study/experiment/e.yaml", experiment)
    # Python runs this file in every process.
    spy = (
        "import sys\n\nsys.addaudithook(lambda e, a: e == 'os.putenv' and a[0] in b'JOB COST' and "
    )
    write("site/sitecustomize.py", spy + "open(a[1].decode(), 'w').close())")
    line = "--config-dir", "study", "experiment=e", "topology=wm", "gamma=7", "beta=1,2", *BARE
    run(*line, env={"PYTHONPATH": str(Path("site").absolute())})
    assert sorted(file.name for file in Path().glob("* ?")) == ["cost 7", "job 0", "job 1"]


@pytest.mark.skipif(usable_cores() < 2, reason="on one core joblib starts no process")
@pytest.mark.parametrize("name", LOCAL)
@pytest.mark.slow
def test_dead_jobs_hang_nothing(name):
    # Both jobs are caught in an endless point, with two short points still waiting.
    sweep = "steps=1e13,2e13,100,200", *ENDLESS, *BARE, f"hydra/launcher={name}"
    with started(*sweep, f"threads={usable_cores() // 2}") as process:
        wait_for(
            lambda: sum(bool(file.read_text()) for file in Path("outputs").rglob("*.progress")) == 2
        )
        for child in process.children(recursive=True):
            if any(word in " ".join(child.cmdline()) for word in ("LokyProcess", "core._submit")):
                child.kill()
        assert process.wait(PATIENCE) == 1
    log = process.log.read_text()
    assert log.count("failed: its job died") == 2 and "Traceback" not in log
    assert len(cached()) == 2
    assert list(latest().cooperation.notnull()) == [False, False, True, True]
