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

pytestmark = pytest.mark.slurm

CONF = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=localhost Default=YES State=UP
"""
LAUNCHER = "hydra/launcher=slurm", "hydra.launcher.cpus_per_task=1"


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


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
