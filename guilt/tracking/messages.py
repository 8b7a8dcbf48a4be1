"""What MLflow is told: a parent run for each sweep, and a child for each point.

A single point is one run, with no children.
"""

import json
import math
import os
import textwrap
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from guilt.methods.quantities import by_name
from guilt.methods.result import Result
from guilt.planning.plan import GridPoint, Plan
from guilt.planning.schema import GROUPS, Output
from guilt.planning.values import Config
from guilt.plots.sweep import set_apart
from guilt.results.merge import swept_keys
from guilt.tracking.curves import axis_of, curves_of
from guilt.tracking.names import as_note, as_param, safe
from guilt.tracking.store import AXIS_TAG, FOLDER_TAG, HEADLINE_TAG, KIND_TAG, NOTE_TAG, Curves
from guilt.tracking.view import View, table_of

_NOTE_WIDTH = 100
_MAX_HEADLINE = 7  # metrics

# The name of a method of `Runs` under "do", and its arguments. One may be sent much later, so
# it has its own time, and its paths are relative to the output folder.
Message = dict[str, Any]


def has_children(plan: Plan) -> bool:
    return bool(plan.axes) and len(plan.grid) <= plan.output.max_children


def opening(plan: Plan, folder: Path) -> Message:
    params = _params(plan.shared_config(), plan.grid[0].choices) | plan.axes
    return {
        "do": "begin",
        "name": plan.title,
        "tags": {
            FOLDER_TAG: str(folder),
            KIND_TAG: "sweep" if plan.axes else "point",
            HEADLINE_TAG: " ".join(_headline(plan)),
        },
        **_entry(params, {}),
    }


def point(grid_point: GridPoint, result: Result | None, failure: str) -> Message:
    # Params are text and cannot be filtered by size, so swept numbers are metrics too.
    keys = swept_keys(grid_point.swept, () if result is None else result.form.names)
    numbers = _swept_numbers(grid_point, keys)
    metrics = numbers | ({} if result is None else _metrics(result.dataset()))
    if not grid_point.swept:
        return {"do": "log", **_entry({}, metrics)}
    return {
        "do": "add_child",
        "name": grid_point.label,
        "tags": {KIND_TAG: "point"} | ({NOTE_TAG: as_note(failure)} if failure else {}),
        "status": "FAILED" if failure else "FINISHED",
        **_entry(_params(grid_point.config, grid_point.choices), metrics),
    }


def closing(
    plan: Plan, status: str, files: Sequence[Path], table: str, results: xr.Dataset | None
) -> Message:
    tags = {AXIS_TAG: ""} if plan.axes else {}
    curves: Curves = {}
    if results is not None:
        notes = results.attrs["notes"].splitlines()
        if plan.axes:
            curves, axis = curves_of(results), axis_of(results)
            tags |= axis.tags
            notes.append(f"In the metrics' curves, {axis.meaning}.")
        if "settled" in set_apart(results):
            tags["guilt.unsettled_points"] = str(int((results["settled"] == 0).sum()))
        tags[NOTE_TAG] = as_note(
            "\n".join([*(textwrap.fill(each, _NOTE_WIDTH) for each in notes), table])
        )
    return {
        "do": "end",
        "time": _now(),
        "status": status,
        "files": [os.path.relpath(file, plan.output_folder) for file in files],
        "tags": tags,
        "curves": curves,
        "view": _table_of_points(plan, results),
    }


def _headline(plan: Plan) -> list[str]:
    first = plan.grid[0].point
    return [safe(name) for name in first.method.headline(first)[:_MAX_HEADLINE]]


def _table_of_points(plan: Plan, results: xr.Dataset | None) -> View:
    keys = swept_keys(plan.axes, []) if results is None else json.loads(results.attrs["swept"])
    dims = sorted(_swept_numbers(plan.grid[0], keys), key=lambda dim: -len(plan.axes[keys[dim]]))
    return table_of([], list(map(safe, dims)), _headline(plan))


def _swept_numbers(grid_point: GridPoint, keys: dict[str, str]) -> dict[str, float]:
    """By dimension, as the swept `keys` are."""
    values = {dim: grid_point.swept[key] for dim, key in keys.items()}
    return {dim: value for dim, value in values.items() if isinstance(value, int | float)}


def _params(config: Config, choices: dict[str, str | None]) -> Config:
    """Flat, with each group under the name that the command line gives it."""
    params: Config = {"experiment": choices["experiment"]}
    for key, value in config.items():
        if key == "strategies":
            params |= {key: choices[key], "strategies.names": list(value)}
        elif isinstance(value, dict) and key in GROUPS:
            params |= {key if own == "name" else f"{key}.{own}": value[own] for own in value}
        elif key == "samples" or key not in Output.model_fields:
            params[key] = value
    return params


def _entry(params: Config, metrics: dict[str, float]) -> Config:
    return {
        "time": _now(),
        "params": {safe(k): as_param(v) for k, v in params.items() if v is not None},
        "metrics": {safe(k): float(v) for k, v in metrics.items() if math.isfinite(v)},
    }


def _now() -> int:
    return time.time_ns() // 1_000_000


def _metrics(result: xr.Dataset) -> dict[str, float]:
    metrics: dict[str, float] = {}
    for name, variable in result.variables.items():
        if name not in result.data_vars or str(name).startswith(("typical_", "bonus")):
            continue
        if variable.dims == ("strategy",):
            values = zip(result.variables["strategy"].values, variable.values, strict=True)
            metrics |= {f"{name}_{strategy}": value for strategy, value in values}
        elif variable.dims in ((), ("resident", "mutant")) and variable.size == 1:
            metrics[str(name)] = variable.values.item()
    metrics |= {name: each.item() for name, each in by_name(result).items() if not each.dims}
    if "component" in result:
        metrics["equilibria"] = int(result["component"].max()) + 1
        metrics["stable_equilibria"] = int((result["stability"] == "stable").sum())
    return metrics
