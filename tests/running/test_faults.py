"""Failures around a command: of a point, a disk, a server, or another command."""

import os
import resource
import shutil
from pathlib import Path

import pytest

from guilt.builds import CONF, PACKAGE
from tests.cli import (
    BARE,
    GUILT,
    PATIENCE,
    cached,
    latest,
    patched,
    result_files,
    run,
    started,
    tracked,
)

# Root may write anywhere unless it gives that right up.
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-all") * (os.geteuid() == 0)


def test_failed_points_are_listed_and_the_others_kept():
    failing = patched("if point.process.beta > 2: raise RuntimeError('too strong')")
    done = run("topology=wm", "beta=1,3,2,4", program=failing, status=1)
    for beta in (3, 4):
        assert f"beta={beta} failed: RuntimeError: too strong" in done.stderr
    assert list(latest().cooperation.notnull()) == [True, False, True, False]
    _, (parent,), children = tracked()
    assert parent.info.status == "FAILED"
    assert [child.info.status for child in children] == ["FINISHED", "FAILED"] * 2


def test_two_commands_at_once_in_a_new_folder():
    sweep = "topology=wm", "gamma=1,2", "plot=false"
    with started(*sweep) as one, started(*sweep) as other:
        assert [one.wait(PATIENCE), other.wait(PATIENCE)] == [0, 0]
    assert len(result_files()) == 2
    _, parents, children = tracked()
    assert [each.info.status for each in parents + children] == ["FINISHED"] * 6


def test_a_read_only_output_folder():
    Path("outputs").mkdir(0o555)
    done = run("topology=wm", program=(*UNPRIVILEGED, *GUILT), status=1)
    assert "Permission denied" in done.stderr and "output=DIR" in done.stderr


@pytest.mark.parametrize(("room", "kept"), [(0, 0), (12_000, 2)])
@pytest.mark.slow
def test_a_full_disk(room, kept):
    """No file may grow beyond `room`, which is enough for a point but not for results.nc."""
    done = run(
        "topology=wm",
        "gamma=1,2",
        *BARE,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert "error: cannot write" in done.stderr and "Free some space" in done.stderr
    assert len(cached()) == kept
    assert not result_files()


@pytest.mark.slow
def test_a_read_only_installation_with_no_home():
    shutil.copytree(PACKAGE, "site/guilt", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(CONF, "site/guilt/conf")
    for path in (Path("site"), *Path("site").rglob("*")):
        path.chmod(0o555)
    site = str(Path("site").absolute())
    nowhere = {"PYTHONPATH": site, "HOME": site, "XDG_CACHE_HOME": site, "XDG_CONFIG_HOME": site}
    done = run("topology=wm", program=(*UNPRIVILEGED, *GUILT), env=nowhere)
    assert "markov.png" in done.stdout
    assert not list(Path("site").rglob("*.nbi"))


@pytest.mark.slow
def test_a_named_folder_takes_the_rest_of_its_points_and_then_no_more():
    sweep = "topology=wm", "beta=1,3", "hydra.sweep.dir=named", *BARE
    run(*sweep, program=patched("assert point.process.beta < 2"), status=1)
    assert "1 reused" in run(*sweep).stdout
    assert "already holds results" in run(*sweep, status=2).stderr
