"""Handing jobs to one of Hydra's launchers, as a sweeper would."""

from pathlib import Path
from typing import Any

from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from hydra.experimental.callback import Callback
from hydra.types import HydraContext, RunMode, TaskFunction
from omegaconf import OmegaConf

from guilt.planning.hydra_state import config_loader
from guilt.planning.plan import HydraSettings
from guilt.planning.values import escaped


def launch_jobs(
    command: HydraSettings, settings: dict[str, Any], task: TaskFunction, count: int, folder: Path
) -> None:
    """Call `task` in `count` jobs, and wait for them. A job finds its number under the key `job`.

    `settings` go over those of the `command`'s launcher.
    """
    name = f"launch-{folder.name}"
    _store_job_config(command, settings, name, folder)
    loader = config_loader()
    config = loader.load_configuration(name, [], RunMode.MULTIRUN)
    no_callbacks: Any = Callback()
    context = HydraContext(config_loader=loader, callbacks=no_callbacks)
    launcher = Plugins.instance().instantiate_launcher(context, task, config)
    for job in launcher.launch([[f"job={job}"] for job in range(count)], initial_job_idx=0):
        job.return_value  # noqa: B018 (this raises what the job raised)


def _store_job_config(
    command: HydraSettings, settings: dict[str, Any], name: str, folder: Path
) -> None:
    """Each job composes its config anew. Hydra sends this one along, so it reads no user's file."""
    config: Any = OmegaConf.to_container(command.root)
    hydra = config.pop("hydra")
    store = ConfigStore.instance()
    store.store(name, hydra["launcher"] | settings, group="hydra/launcher")
    groups = {"launcher": name, "job_logging": "none", "hydra_logging": "none"}
    config["defaults"] = ["_self_", *({f"override hydra/{g}": groups[g]} for g in groups)]
    config["job"] = 0
    environment = escaped(command.environment)
    for variable, written in hydra["job"]["env_set"].items():
        if "job.num" in written or "job.id" in written:  # which only the job knows
            environment[variable] = written
    config["hydra"] = {
        "job": {"name": hydra["job"]["name"], "env_set": environment, "chdir": False},
        "sweep": {"dir": escaped(str(folder)), "subdir": ""},
        "output_subdir": None,
    }
    store.store(name, config)
