"""One node of real Slurm, in the test's folder. `nox -s slurm` confines it to loopback."""

import os
import signal
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import xarray as xr

import guilt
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

pytestmark = pytest.mark.slurm

CONF = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
KillWait=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=localhost Default=YES State=UP
"""
LAUNCHER = "hydra/launcher=slurm", "hydra.launcher.cpus_per_task=1"


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def queued(state):
    states = "PENDING,RUNNING,COMPLETING" if state == "all" else state
    return slurm("squeue", "--noheader", "--array", "--format=%i", f"--states={states}").split()


@pytest.fixture(autouse=True)
def cluster(in_empty_folder, tmp_path, monkeypatch):
    assert [name for _, name in socket.if_nameindex() if name.startswith(("e", "w"))] == []
    Path("slurm.conf").write_text(CONF.format(folder=tmp_path))
    monkeypatch.setenv("SLURM_CONF", str(tmp_path / "slurm.conf"))
    Path("munge.key-file").write_bytes(os.urandom(128))
    Path("munge.key-file").chmod(0o600)
    files = ("key-file", "socket", "pid-file", "seed-file")
    munge = ["--foreground", "--force", *(f"--{name}={tmp_path}/munge.{name}" for name in files)]
    with ExitStack() as daemons:
        daemons.enter_context(started(*munge, program=["munged"]))
        wait_for(Path("munge.socket").exists)
        for daemon in ("slurmctld", "slurmd"):
            daemons.enter_context(started("-D", program=[daemon]))
        wait_for(lambda: slurm("sinfo", "--noheader", "--format=%t") == "idle")
        yield
        slurm("scancel", "--partition=test")  # a failed test's jobs would outlive Slurm
        wait_for(lambda: not queued("all"))


def test_a_sweep_through_slurm():
    sweep = "topology=sf", "gamma=2,4,6", *QUICK
    run(*sweep, *LAUNCHER)
    assert slurm("scontrol", "show", "jobs").count("ArrayTaskId") == 3
    xr.testing.assert_equal(latest(), guilt.sweep(*sweep))
    _, (parent,), children = tracked()
    assert (parent.info.status, len(children)) == ("FINISHED", 3)


def test_ctrl_c_empties_the_queue():
    with started("steps=100,1e13,2e13,3e13,4e13", *ENDLESS, *BARE, *LAUNCHER) as process:
        wait_for(cached)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
    wait_for(lambda: not slurm("squeue", "--noheader"))
    assert latest().attrs["missing_points"] == 4


def test_a_requeued_job_computes_the_point_that_it_held():
    sweep = "steps=100,1e9", *ENDLESS
    with started(*sweep, *BARE, *LAUNCHER) as process:
        wait_for(lambda: cached() and list(Path("outputs").glob("*/.launcher/*/*.progress")))
        job = wait_for(lambda: queued("RUNNING") if len(queued("all")) == 1 else None)[0]
        slurm("scontrol", "requeue", job)
        wait_for(lambda: queued("PENDING"))
        slurm("scontrol", "update", f"jobid={job}", "StartTime=now")
        assert process.wait(PATIENCE) == 0
    assert "Restarts=1" in slurm("scontrol", "show", "jobs")
    xr.testing.assert_equal(latest(), guilt.sweep(*sweep))


def test_the_same_command_waits_for_the_array_that_still_lives():
    sweep = "steps=1e9,1.1e9", *ENDLESS, *BARE, *LAUNCHER
    with started(*sweep):  # and killed outright
        wait_for(lambda: queued("RUNNING"))
    assert "Waiting for 2 points" in run(*sweep).stdout
    assert slurm("scontrol", "show", "jobs").count("JobId=") == 2 * 2  # with its ArrayJobId
    assert latest().attrs["missing_points"] == 0


def test_one_killed_job_fails_its_own_point_alone():
    with started("steps=1e13,1e9", *ENDLESS, *BARE, *LAUNCHER) as process:
        wait_for(lambda: len(list(Path("outputs").glob("*/.launcher/*/*.progress"))) == 2)
        slurm("scancel", min(queued("RUNNING")))
        assert process.wait(PATIENCE) == 1
    assert "steps=10000000000000 failed: its job died" in process.log.read_text()
    assert list(latest().cooperation.notnull()) == [False, True]


def test_a_refused_submission_gives_slurms_cause():
    done = run("topology=wm", *BARE, *LAUNCHER, "hydra.launcher.partition=none", status=1)
    assert "failed: its job did not start" in done.stderr and "invalid partition" in done.stderr
