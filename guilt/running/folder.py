"""A command's own folder under `output`, and Hydra's record of the config in it."""

import re
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from guilt.errors import InputError
from guilt.planning.plan import Plan
from guilt.results.netcdf import RESULTS, load
from guilt.running.cache import CACHE, Cache


def cache_of(plan: Plan) -> Cache:
    return Cache(plan.output_folder / CACHE)


def new_folder(plan: Plan, name: str | None) -> Path:
    """Named by the time, unless hydra.run.dir or hydra.sweep.dir names it."""
    if plan.hydra.folder:
        folder = Path(plan.hydra.folder).expanduser().absolute()
        if _holds_finished_results(folder):
            raise InputError(f"{folder} already holds results. Name another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        return folder
    stem = datetime.now().strftime("%Y-%m-%d_%H-%M-%S")
    if name:
        stem += "_" + re.sub(r"[^\w.-]", "-", name)
    for attempt in count(1):
        folder = plan.output_folder / (stem if attempt == 1 else f"{stem}_{attempt}")
        try:
            folder.mkdir(parents=True)  # atomic, so commands in the same second get one each
        except FileExistsError:
            if not folder.exists():
                raise
        else:
            break
    return folder


def _holds_finished_results(folder: Path) -> bool:
    """A command that stopped early may go on in its folder: its points are in the cache."""
    files = [*folder.glob(RESULTS), *folder.glob(f"*/{RESULTS}")]
    configs = [*folder.glob(".hydra"), *folder.glob("*/.hydra")]  # one for each plan that began
    if not files or len(files) < len(configs):
        return False
    return not any(load(file).attrs["missing_points"] for file in files)


def record_config(plan: Plan, folder: Path) -> None:
    subfolder = plan.hydra.root.hydra.output_subdir
    record = folder / (subfolder or "")
    record.mkdir(parents=True, exist_ok=True)
    if subfolder is None:
        return
    files: dict[str, Any] = {
        "config.yaml": plan.stored_config,
        "overrides.yaml": list(plan.overrides),
        "hydra.yaml": OmegaConf.masked_copy(plan.hydra.root, "hydra"),
    }
    for name, content in files.items():
        OmegaConf.save(OmegaConf.create(content), record / name)
    for target in plan.targets:  # where the stored config will look for them
        for module, source in target.sources.items():
            file = record.joinpath(*module.split("."))
            file = file / source.path.name if source.is_package else file.with_suffix(".py")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(source.text, encoding="utf-8")
