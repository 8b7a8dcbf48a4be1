"""Starting workers through Hydra's launchers, with this machine's cores shared out among them."""

import copy
import logging
import math
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil
from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.types import HydraContext

from guilt.dynamics.process import usable_cores
from guilt.errors import InputError
from guilt.experiment.capacity import require_memory
from guilt.experiment.composition import Composer, quoted
from guilt.experiment.plan import Plan

_SPARED = ("resource_tracker", "guilt.experiment.recorder")  # they tidy up after the jobs
_MAX_ARRAY = 1000  # Slurm's default MaxArraySize


def require_launchable(plan: Plan) -> None:
    """Refuse a plan whose launcher cannot start, or that cannot fit in memory."""
    launcher = Launcher(plan)
    require_memory(plan, launcher.jobs(len(plan.cells)) if launcher.is_local else 0)


class Launcher:
    """A Hydra job is a worker, not a point, so a sweep pays for Hydra and imports only once."""

    def __init__(self, plan: Plan) -> None:
        self._config = plan.hydra
        self._kind = self._config.hydra.launcher._target_.rpartition(".")[2]
        self._threads = max(cell.point.protocol.threads or 1 for cell in plan.cells)
        self.in_process = self._kind == "BasicLauncher"
        self.is_local = self.in_process or self._kind in ("JoblibLauncher", "LocalLauncher")
        if self._kind == "SlurmLauncher" and not shutil.which("sbatch"):
            raise InputError(
                "hydra/launcher needs Slurm, but sbatch is not on the PATH. Run this on the "
                "cluster's login node, or try it with hydra/launcher=submitit_local."
            )

    def jobs(self, points: int) -> int:
        if self.in_process:
            return 1
        if not self.is_local:
            return max(min(points, _MAX_ARRAY), 1)
        cores = usable_cores()
        asked = self._config.hydra.launcher.get("n_jobs", -1)
        allowed = asked if asked > 0 else cores + 1 + asked  # as joblib counts
        return max(min(points, allowed, cores // self._threads), 1)

    def threads(self, points: int) -> int | None:
        """For each job. On a cluster, None: each takes the cores that it was given."""
        return max(usable_cores() // self.jobs(points), 1) if self.is_local else None

    def quota(self, points: int) -> int | None:
        """On a cluster a job has a time limit, so it takes no more than its share of points."""
        return None if self.is_local else math.ceil(points / self.jobs(points))

    def launch(self, task: Callable[..., None], points: int, folder: Path) -> None:
        """Block until the jobs end. The launcher's own files go to `folder`."""
        if self.in_process:
            return task()
        config, jobs = copy.deepcopy(self._config), self.jobs(points)
        config.hydra.sweep.dir = str(folder)
        # A job composes the config anew. It needs no more of it than its folder.
        config.hydra.overrides.hydra = [f"hydra.sweep.dir={quoted(str(folder))}"]
        if "n_jobs" in config.hydra.launcher:
            config.hydra.launcher.n_jobs = jobs
        context = HydraContext(config_loader=Composer().loader, callbacks=Callbacks())
        launcher = Plugins.instance().instantiate_launcher(context, task, config)
        for job in launcher.launch([[]] * jobs, initial_job_idx=0):
            if isinstance(job._return_value, Exception):
                raise job._return_value
        return None

    def cancel(self, folder: Path) -> None:
        """End the jobs that have not stopped by themselves."""
        logging.disable()  # the launchers would report their jobs' deaths
        if self._kind == "SlurmLauncher":
            arrays = {job.name.partition("_")[0] for job in folder.glob(".submitit/[0-9]*")}
            with suppress(OSError, subprocess.TimeoutExpired):
                subprocess.run(["scancel", *arrays], capture_output=True, timeout=30, check=False)
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if not any(spared in " ".join(child.cmdline()) for spared in _SPARED):
                    child.kill()
