"""How long, how often and from which seed a process is simulated."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from guilt.checked import Checked, Real, Whole
from guilt.errors import InputError

MAX_UPDATES = 10**15
MAX_REPLICATES = 10**8
SAMPLES = 251  # of a trajectory, however long the run


class Protocol(Checked):
    steps: Whole = Field(default=1_000_000, ge=1, le=MAX_UPDATES)
    window: Whole | None = Field(default=None, ge=1)
    unit: Literal["update", "generation"] = "update"
    replicates: Whole = Field(default=30, ge=1, le=MAX_REPLICATES)
    precision: Real | None = Field(default=None, gt=0, lt=1)
    max_runs: Whole = Field(default=20_000, ge=1, le=MAX_REPLICATES)
    seed: Whole = Field(default=0, ge=0, le=2**63 - 1)
    threads: Whole | None = Field(default=None, ge=1, le=4096)

    @model_validator(mode="after")
    def _window_fits(self) -> Self:
        if self.averaged_steps > self.steps:
            raise ValueError(
                f"window={self.window} is longer than the run of steps={self.steps}. "
                "Shorten the window, or leave it out to average over the last tenth."
            )
        return self

    @property
    def averaged_steps(self) -> int:
        return self.window or max(self.steps // 10, 1)

    def updates_per_step(self, agents: int) -> int:
        updates = agents if self.unit == "generation" else 1
        if updates * self.steps > MAX_UPDATES:
            raise InputError(
                f"steps={self.steps} generations of {agents:,} agents is beyond the limit of "
                f"{MAX_UPDATES:.0e} updates. Lower steps."
            )
        return updates


def usable_cores() -> int:
    """The cores that this process may use: fewer than all under Slurm, taskset or a container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *cpu_quotas(Path("/"))])


@cache
def cpu_quotas(root: Path) -> list[int]:
    """In whole cores, of this process's control groups and those above them."""
    groups, places, quotas = root / "sys/fs/cgroup", {Path()}, []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            own = Path(line.split(":", 2)[-1].lstrip("/"))
            places |= {own, *own.parents}
    for place in places:
        second = [groups / place / "cpu.max"]
        first = [groups / "cpu" / place / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in (second, first):  # the two versions
            with suppress(OSError, ValueError):  # as for the quota "max"
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return quotas
