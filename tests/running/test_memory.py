from pathlib import Path

import pytest

import guilt
from guilt.running import launchers
from guilt.running.memory import cgroup_limits
from tests.plans import plan, write

JOB = "slurm/job_7/step_0"


@pytest.mark.parametrize(
    ("membership", "filesystem", "file"),
    [
        (f"0::/{JOB}", "cgroup2", "memory.max"),
        (f"4:memory:/{JOB}", "cgroup", "memory.limit_in_bytes"),
    ],
)
@pytest.mark.parametrize(("root", "hidden"), [("/", ""), ("/slurm", "slurm/")])
def test_a_limit_above_the_process_own_group_is_found(membership, filesystem, file, root, hidden):
    write("self/cgroup", f"3:cpu:/other\n{membership}\n")
    write(
        "self/mountinfo", f"30 20 0:26 {root} {Path('tree').absolute()} rw - {filesystem} none rw"
    )
    for group, limit in ((JOB, "max"), ("slurm/job_7", "2000\n"), ("slurm/job_8", "5\n")):
        write(f"tree/{group.removeprefix(hidden)}/{file}", limit)
    assert list(cgroup_limits(Path("self"))) == [2000]


def test_slurms_memory_is_checked_against_the_estimate(monkeypatch):
    monkeypatch.setattr(launchers.shutil, "which", lambda _: "sbatch")
    large = "hydra/launcher=slurm topology.side=3000"
    with pytest.raises(guilt.InputError, match=r"mem_gb=2 is too little.*mem_gb=3\."):
        launchers.launcher_for(plan(large)).check()
    launchers.launcher_for(plan(f"{large} hydra.launcher.mem_gb=3")).check()
