"""Where jobs run: in the command's own process, in others beside it, or on a cluster."""

import logging
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import psutil
from omegaconf import OmegaConf

from guilt.children import is_own_module
from guilt.errors import InputError
from guilt.planning.plan import Plan
from guilt.process.protocol import usable_cores
from guilt.running import slurm
from guilt.running.capacity import require_memory, working_bytes
from guilt.running.hydra_jobs import launch_jobs
from guilt.running.job import Batch, Jobs
from guilt.running.signals import keep_hang_up_from_children

_MAX_ARRAY = 1000  # Slurm's default MaxArraySize
_POSITIVE = ("array_parallelism", "cpus_per_task", "nodes", "tasks_per_node", "timeout_min")
_PROCESS_BYTES = 400_000_000  # Python with the numerical libraries loaded


class Launcher:
    """Hydra's default: one job, here a thread of the command, whose points use all the cores."""

    is_local = True
    interval = 0.05  # seconds between two reports of a job, and two looks at them

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._settings = plan.hydra.root.hydra.launcher

    def check(self) -> None:
        """Refuse a plan that cannot start, or cannot fit in memory."""
        for key in _POSITIVE:
            value = self._settings.get(key)
            if value is not None and not (isinstance(value, int | float) and value > 0):
                raise InputError(f"hydra.launcher.{key}={value} must be a number above 0.")
        require_memory(self._plan, self.jobs(len(self._plan.grid)) if self.is_local else 0)

    def jobs(self, points: int) -> int:
        return 1

    def threads(self, jobs: int) -> int | None:
        """For each job. On a cluster, None: each takes the cores that it was given."""
        return max(usable_cores() // jobs, 1) if self.is_local else None

    def launch(self, jobs: Jobs, batches: Sequence[Batch]) -> None:
        """Return, or raise, only when no job runs any more."""
        jobs.run(0, batches[0])

    def cancel(self, jobs: Jobs) -> None:
        """End the jobs that have not stopped by themselves."""

    def tidy(self, jobs: Jobs) -> None:
        shutil.rmtree(jobs.folder, ignore_errors=True)
        with suppress(OSError):
            jobs.folder.parent.rmdir()


class PluginLauncher(Launcher):
    """Any of Hydra's launcher plug-ins, with a job for each point."""

    is_local = False
    interval = 1.0

    def jobs(self, points: int) -> int:
        return min(points, _MAX_ARRAY)

    def launch(self, jobs: Jobs, batches: Sequence[Batch]) -> None:
        jobs.send(batches)
        keep_hang_up_from_children()
        settings = self._own_settings(jobs, len(batches))
        launch_jobs(self._plan.hydra, settings, jobs, len(batches), jobs.folder)

    def cancel(self, jobs: Jobs) -> None:
        logging.disable()  # the launchers would report their jobs' deaths
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error, OSError):
                # Our own modules, and joblib's tracker, tidy up after the jobs.
                is_job = not is_own_module(child.environ())
                if is_job and "resource_tracker" not in " ".join(child.cmdline()):
                    child.kill()

    def tidy(self, jobs: Jobs) -> None:
        """The folder holds the jobs' logs, and stays."""

    def _own_settings(self, jobs: Jobs, count: int) -> dict[str, Any]:
        return {}


class LocalLauncher(PluginLauncher):
    """joblib and submitit_local: this machine's cores are shared out among the jobs."""

    is_local = True
    interval = 0.1

    def check(self) -> None:
        asked = self._settings.get("n_jobs", -1)
        if type(asked) is not int or asked == 0:
            raise InputError(
                f"hydra.launcher.n_jobs={asked} is no number of jobs. Use 1 or more; or -1 for one "
                "on each core, -2 for one fewer, and so on."
            )
        size = self._settings.get("batch_size", "auto")
        if size != "auto" and not (str(size).isdecimal() and int(size) > 0):
            raise InputError(f"hydra.launcher.batch_size={size} must be auto, or 1 or more.")
        super().check()

    def jobs(self, points: int) -> int:
        cores = usable_cores()
        threads = max(each.point.protocol.threads or 1 for each in self._plan.grid)
        asked = self._settings.get("n_jobs", -1)
        allowed = asked if asked > 0 else cores + 1 + asked  # as joblib counts
        return max(min(points, allowed, cores // threads), 1)

    def launch(self, jobs: Jobs, batches: Sequence[Batch]) -> None:
        try:
            super().launch(jobs, batches)
        finally:
            while _submitit_jobs_run():  # it raises for the first that dies
                time.sleep(self.interval)

    def _own_settings(self, jobs: Jobs, count: int) -> dict[str, Any]:
        return {"n_jobs": count} if "n_jobs" in self._settings else {}


class SlurmLauncher(PluginLauncher):
    def check(self) -> None:
        if not shutil.which("sbatch"):
            raise InputError(
                "hydra/launcher needs Slurm, but sbatch is not on the PATH. Run this on the "
                "cluster's login node, or try it with hydra/launcher=submitit_local."
            )
        cores = self._settings.cpus_per_task or 1
        needed = (_PROCESS_BYTES + working_bytes(self._plan, cores)) / 2**30
        asked = self._settings.mem_gb
        if asked and needed > asked:
            raise InputError(
                f"hydra.launcher.mem_gb={asked} is too little: a job needs about {needed:,.1f} GB. "
                f"Set hydra.launcher.mem_gb={int(needed) + 1}."
            )
        super().check()

    def launch(self, jobs: Jobs, batches: Sequence[Batch]) -> None:
        keys = [point.key for batch in batches for point in batch]
        array = slurm.Array(self._name(jobs), jobs.cache.folder)
        submit = super().launch
        array.run(keys, lambda: submit(jobs, batches))

    def cancel(self, jobs: Jobs) -> None:
        super().cancel(jobs)
        slurm.Array(self._name(jobs), jobs.cache.folder).cancel()

    def _own_settings(self, jobs: Jobs, count: int) -> dict[str, Any]:
        return {"name": self._name(jobs)}

    def _name(self, jobs: Jobs) -> str:
        return slurm.array_name(str(self._settings.name), jobs.folder.name)


_BY_CLASS = {
    "BasicLauncher": Launcher,
    "JoblibLauncher": LocalLauncher,
    "LocalLauncher": LocalLauncher,
    "SlurmLauncher": SlurmLauncher,
}


def launcher_for(plan: Plan) -> Launcher:
    if OmegaConf.is_missing(plan.hydra.root.hydra, "launcher"):
        raise InputError("A command needs a launcher. Leave ~hydra/launcher out.")
    target = plan.hydra.root.hydra.launcher._target_
    return _BY_CLASS.get(target.rpartition(".")[2], PluginLauncher)(plan)


def _submitit_jobs_run() -> bool:
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if any(word.startswith("submitit.") for word in child.cmdline()):
                return True
    return False
