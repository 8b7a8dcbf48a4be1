"""The flags that every Hydra app has."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr
import yaml

from tests.cli import BARE, QUICK, latest, result_files, run, tracked
from tests.plans import write


def shown(*arguments):
    return yaml.safe_load(run(*arguments).stdout)


def test_cfg_shows_hydras_part_the_whole_or_a_package():
    line = "gamma=7", "beta=1,2", "hydra.run.dir=g${gamma}"
    own = shown(*line, "--cfg", "hydra")
    assert list(own) == ["hydra"] and own["hydra"]["run"]["dir"] == "g${gamma}"
    whole = shown(*line, "--cfg", "all", "--resolve")
    assert (whole["hydra"]["run"]["dir"], whole["beta"]) == ("g7", [1, 2])
    assert shown("topology=wm", "-c", "job", "-p", "topology") == {
        "name": "well-mixed",
        "size": 100,
    }
    assert "go with --cfg" in run("--resolve", status=2).stderr
    assert not list(Path().iterdir())


def test_info_describes_the_users_own_config():
    write("study/strategies/mine.yaml", "A: {first_move: C}\nB: {first_move: D}")
    line = "--config-dir", "study", "strategies=mine", "gamma=7", "beta=linspace(0,1,3)"
    everything = run(*line, "--info").stdout
    for part in ("BasicLauncher", str(Path("study").absolute()), "strategies: mine", "gamma: 7"):
        assert part in everything
    assert "BasicLauncher" not in run("--info", "defaults-tree").stdout
    assert "hydra/launcher" in run("--hydra-help").stdout


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("guilt topology=s", "topology=scale-free topology=sf topology=small-world topology=star"),
        ("guilt topology=sf topology.m", "topology.m="),
        ("guilt pa", "paper payoff. payoff="),
        ("guilt gamma=2 rule=b", "rule=birth-death rule=best"),
        ("guilt paper beta=1,2 gamma_", "gamma_s="),
        ("guilt --config-dir study strategies=mi", "strategies=mine"),
    ],
)
def test_completion_in_bash(line, offered):
    write("study/strategies/mine.yaml", "")
    script = """
        eval "$(guilt -sc install=bash)"
        completer=$(complete -p guilt | sed 's/.*-F \\([^ ]*\\).*/\\1/')
        COMP_LINE=$1 COMP_POINT=${#1} COMP_CWORD=$(($(wc -w <<< "$1") - 1))
        $completer; echo "${COMPREPLY[@]}"
    """
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-c", script, "bash", line], capture_output=True, text=True, env=os.environ | path
    )
    assert (done.stdout.strip(), done.stderr) == (offered, "")


def test_a_stored_sweep_runs_again():
    run("topology=lattice,sf", "topology.size=50", "gamma=2,4", "~strategies.C", *QUICK, *BARE)
    (first,), original = result_files(), latest()
    stored = "--config-path", f"{first.parent}/.hydra", "--config-name", "config"
    assert "4 points, 0 reused" in run(*stored, "cache=false").stdout
    assert len(result_files()) == 2
    xr.testing.assert_equal(latest(), original)


def test_env_set_holds_for_the_whole_command_and_folders_are_as_named():
    uri = f"sqlite:///{Path('elsewhere.db').absolute()}"
    line = "topology=wm", "plot=false", "gamma=7", "output=2026_03", "hydra.run.dir=d/g${gamma}"
    run(*line, f"+hydra.job.env_set.MLFLOW_TRACKING_URI={uri}")
    assert len(tracked(uri)[1]) == 1
    assert Path("d/g7/results.nc").exists() and Path("2026_03/cache").exists()
