"""Finished points are kept and reused, however a command ends."""

import os
import pty
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing, suppress
from pathlib import Path

import pytest
import xarray as xr

import guilt
from guilt.builds import CONF, PACKAGE
from tests.cli import (
    BARE,
    ENDLESS,
    GUILT,
    PATIENCE,
    QUICK,
    cached,
    latest,
    patched,
    run,
    started,
    tracked,
    wait_for,
)


def test_only_what_is_missing_is_computed():
    run("gamma=1", *QUICK, *BARE)
    (first,) = cached()
    written = first.stat().st_mtime_ns
    assert "3 points, 1 reused" in run("gamma=1,2,3", *QUICK, *BARE).stdout
    assert first.stat().st_mtime_ns == written
    whole = latest()

    flipped, cut, _ = cached()
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    cut.write_bytes(cut.read_bytes()[:100])
    assert "1 reused from the cache, 2 to compute" in run("gamma=1,2,3", *QUICK, *BARE).stdout
    xr.testing.assert_identical(latest(), whole)

    written = first.stat().st_mtime_ns
    assert "0 reused" in run("gamma=1", "cache=false", *QUICK, *BARE).stdout
    assert first.stat().st_mtime_ns > written


@pytest.mark.slow
def test_a_changed_file_or_changed_code_is_computed_again():
    shutil.copytree(PACKAGE, "guilt")  # `python -m` prefers the copy in the working folder
    shutil.copytree(CONF, "conf")
    files = "payoff=matrix", "payoff.path=game.csv", "topology=file", "topology.path=edges.csv"
    texts = {"game.csv": "3,0\n5,1\n", "edges.csv": "1,2\n2,3\n"}
    for name, text in texts.items():
        Path(name).write_text(text)
    run(*files, *QUICK, *BARE)
    assert "1 reused" in run(*files, *QUICK, *BARE).stdout
    for name, old, new in (
        ("game.csv", "5", "4"),
        ("edges.csv", "2,3", "1,3"),
        ("guilt/simulation/uncertainty/intervals.py", "ddof=1", "ddof=0"),
    ):
        Path(name).write_text(Path(name).read_text().replace(old, new))
        assert "0 reused" in run(*files, *QUICK, *BARE).stdout


@pytest.mark.parametrize(
    ("number", "launcher"),
    [
        (signal.SIGINT, "basic"),
        (signal.SIGTERM, "basic"),
        (signal.SIGHUP, "joblib"),
        (signal.SIGINT, "joblib"),
        (signal.SIGTERM, "submitit_local"),
    ],
)
@pytest.mark.slow
def test_a_signal_stops_an_endless_replicate_and_keeps_the_rest(number, launcher):
    with started("steps=100,1e13", *ENDLESS, f"hydra/launcher={launcher}") as process:
        wait_for(lambda: cached() and "remaining" in process.log.read_text())
        family = process.children(recursive=True)
        # The terminal sends Ctrl-C and a hang-up to the whole group.
        (os.kill if number == signal.SIGTERM else os.killpg)(process.pid, number)
        assert process.wait(PATIENCE) == 128 + number
        wait_for(lambda: not any(p.is_running() and p.status() != "zombie" for p in family))
    assert "Traceback" not in process.log.read_text()
    assert latest().attrs["missing_points"] == 1
    assert list(latest().cooperation.notnull()) == [True, False]
    _, (parent,), (child,) = tracked()
    assert (parent.info.status, child.info.status) == ("KILLED", "FINISHED")


@pytest.mark.slow
def test_closing_the_terminal_stops_the_run_and_keeps_the_rest():
    screen, terminal = pty.openpty()
    command = "setsid", "--ctty", *GUILT, "steps=100,1e13", *ENDLESS
    process = subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal)
    os.close(terminal)
    try:
        wait_for(lambda: os.read(screen, 4096) and cached())
        os.close(screen)
        assert process.wait(PATIENCE) == 128 + signal.SIGHUP
    finally:
        process.kill()
    assert list(latest().cooperation.notnull()) == [True, False]
    assert tracked()[1][0].info.status == "KILLED"


@pytest.mark.slow
def test_under_nohup_a_hang_up_stops_nothing():
    with started("steps=100,1e13", *ENDLESS, *BARE, program=("nohup", *GUILT)) as process:
        wait_for(cached)
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM


@pytest.mark.slow
def test_ctrl_c_stops_a_network_from_being_built():
    slow = "topology=regular", "topology.size=3000", "topology.degree=1000", "topology.networks=99"
    with started(*slow, *BARE, program=patched("open('begun', 'w').close()")) as process:
        wait_for(Path("begun").exists)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130


# Holds the second point back, so that the kill cannot come too late on any machine.
STALLING = patched("if point.protocol.steps > 100: time.sleep(3600)")


def has_a_run():
    read_only = "file:outputs/mlflow.db?mode=ro"
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(read_only, uri=True)) as store:
        return store.execute("SELECT count(*) FROM runs").fetchone()[0]


@pytest.mark.slow
def test_after_sigkill_the_same_command_gives_the_undisturbed_numbers():
    sweep = *ENDLESS, "steps=100,1e7"
    with started(*sweep, "plot=false", program=STALLING) as process:
        wait_for(lambda: cached() and has_a_run())
        for member in process.children():  # the writer would mark the run itself
            member.kill()
        process.kill()
    assert tracked()[1][0].info.status == "RUNNING"
    assert "1 reused" in run(*sweep, "plot=false").stdout
    xr.testing.assert_equal(latest(), guilt.sweep(*sweep))
    _, parents, children = tracked()
    assert [parent.info.status for parent in parents] == ["KILLED", "FINISHED"]
    assert "RUNNING" not in {child.info.status for child in children}
