"""How long, how often and from which seed a process is simulated."""

import os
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
    """The cores that this process may use, which under Slurm or taskset is not all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
