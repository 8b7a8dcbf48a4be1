"""What MLflow is told: a parent run for each sweep, and a child for each point.

A single point is one run, with no children.
"""

import hashlib
import json
import math
import re
import textwrap
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from guilt.planning.plan import GridPoint, Plan, dimension
from guilt.planning.schema import GROUPS, Output
from guilt.planning.values import Config

_MAX_TEXT = 500
_MAX_COLUMNS = 7  # of results, and of swept keys
_NOTE_WIDTH = 100
_NOTE = "mlflow.note.content"

Message = dict[str, Any]  # the name of a method of `Writer` under "do", and its arguments


def opening(plan: Plan, folder: Path) -> Message:
    params = _params(plan.shared_config(), plan.grid[0].choices) | plan.axes
    return {
        "do": "begin",
        "name": plan.title,
        "tags": {"guilt.folder": str(folder), "guilt.kind": "sweep" if plan.axes else "point"},
        "lock": str(plan.output_folder / ".running" / f"{uuid.uuid4().hex}.lock"),
        "view": _view(plan),
        **_entry(params, {}),
    }


def point(grid_point: GridPoint, result: xr.Dataset | None, failure: str) -> Message:
    # Params are text and cannot be filtered by size, so swept numbers are metrics too.
    numbers = {dimension(k): v for k, v in grid_point.swept.items() if isinstance(v, int | float)}
    metrics = numbers | ({} if result is None else _metrics(result))
    if not grid_point.swept:
        return {"do": "log", **_entry({}, metrics)}
    return {
        "do": "add_child",
        "name": grid_point.label,
        "tags": {"guilt.kind": "point"} | ({_NOTE: _verbatim(failure)} if failure else {}),
        "status": "FAILED" if failure else "FINISHED",
        **_entry(_params(grid_point.config, grid_point.choices), metrics),
    }


def closing(status: str, files: Sequence[Path], table: str, results: xr.Dataset | None) -> Message:
    tags = {}
    if results is not None:
        notes = textwrap.wrap(results.attrs["notes"], _NOTE_WIDTH, replace_whitespace=False)
        tags[_NOTE] = _verbatim("\n".join([*notes, table]))
        if "settled" in results:
            tags["guilt.unsettled_points"] = str(int((results["settled"] == 0).sum()))
    return {"do": "end", "status": status, "files": list(map(str, files)), "tags": tags}


def _view(plan: Plan) -> Config:
    """The state of MLflow's page of runs: columns of results, and charts against the swept key."""
    first = plan.grid[0]
    numeric = [key for key, value in first.swept.items() if isinstance(value, int | float)]
    swept = [_safe(dimension(key)) for key in sorted(numeric, key=lambda key: -len(plan.axes[key]))]
    shown = [_safe(name) for name in first.point.method.headline(first.point)[:_MAX_COLUMNS]]
    charts = [
        {
            "uuid": f"chart-{number}",
            "type": "SCATTER",
            "metricSectionId": "sweep",
            "xaxis": {"key": swept[0], "type": "METRIC"},
            "yaxis": {"key": metric, "type": "METRIC"},
            "runsCountToCompare": 100,
        }
        for number, metric in enumerate(shown if swept else [])
    ]
    columns = [f"metrics.`{metric}`" for metric in (*swept[:_MAX_COLUMNS], *shown)]
    section = {"uuid": "sweep", "name": "Sweep", "display": True, "isReordered": False}
    return {
        "selectedColumns": columns,
        "columnOrder": columns,
        "columnWidths": dict.fromkeys(columns, 195),  # or the exponent of 4.8e-12 is cut off
        "runsHiddenMode": "SHOW_ALL",
        **({"compareRunCharts": charts, "compareRunSections": [section]} if charts else {}),
    }


def _params(config: Config, choices: dict[str, str | None]) -> Config:
    """Flat, with each group under the name that the command line gives it."""
    params: Config = {"experiment": choices["experiment"]}
    for key, value in config.items():
        if key == "strategies":
            params |= {key: choices[key], "strategies.names": list(value)}
        elif isinstance(value, dict) and key in GROUPS:
            params |= {key if own == "name" else f"{key}.{own}": value[own] for own in value}
        elif key not in Output.model_fields:
            params[key] = value
    return params


def _entry(params: Config, metrics: dict[str, float]) -> Config:
    return {
        "params": {_safe(k): _text(v)[:_MAX_TEXT] for k, v in params.items() if v is not None},
        "metrics": {_safe(k): float(v) for k, v in metrics.items() if math.isfinite(v)},
    }


def _metrics(result: xr.Dataset) -> dict[str, float]:
    metrics: dict[str, float] = {}
    for name, variable in result.variables.items():
        if name not in result.data_vars or str(name).startswith("typical_"):
            continue
        if variable.dims == ("strategy",):
            values = zip(result.variables["strategy"].values, variable.values, strict=True)
            metrics |= {f"{name}_{strategy}": value for strategy, value in values}
        elif variable.dims in ((), ("resident", "mutant")) and variable.size == 1:
            metrics[str(name)] = variable.values.item()
    if "component" in result:
        metrics["equilibria"] = int(result["component"].max()) + 1
        metrics["stable_equilibria"] = int((result["stability"] == "stable").sum())
    return metrics


def _safe(name: str) -> str:
    """A name that MLflow accepts. A digest keeps apart those that would become the same."""
    plain = re.sub(r"[^A-Za-z0-9_.-]|\.(?!\w)", "_", name)[:200]
    return name if plain == name else f"{plain}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _verbatim(text: str) -> str:
    """As a Markdown code block, in which names stay text. MLflow takes 8,000 characters."""
    return "\n".join(f"    {line}" for line in text.splitlines())[:7900]
