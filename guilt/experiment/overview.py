"""The tables that a command prints: one row for each point."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xarray as xr

from guilt.experiment.plan import value_label
from guilt.experiment.summary import tables
from guilt.experiment.terminal import format_table
from guilt.plots.sweep import swept_dims

_MAX_ROWS = 50


def overview(dataset: xr.Dataset) -> str:
    swept, parts = swept_dims(dataset), []
    for kind, table in tables(dataset).items():
        keys = {"frequency": [], "fixation": ["resident", "mutant"], "equilibrium": ["point"]}[kind]
        keys = [*swept, *keys]
        groups = table.groupby(keys, sort=False) if keys else [((), table)]
        strategies = [] if kind == "fixation" else list(dataset["strategy"].values)
        header: list[str] = []
        rows: list[list[str]] = []
        for values, group in groups:
            if len(rows) == _MAX_ROWS:
                break
            extras = _extras(kind, group.iloc[0])
            header = [*keys, *strategies, *extras]
            rows.append(
                [*map(value_label, values), *_shares(kind, group, strategies), *extras.values()]
            )
        parts.append(format_table(header, rows))
        if len(groups) > len(rows):
            parts.append(f"and {len(groups) - len(rows):,} more rows, in summary.csv")
    return "\n".join(parts)


def _shares(kind: str, group: pd.DataFrame, strategies: Sequence[str]) -> list[str]:
    shares = dict(zip(group["strategy"], group[kind], strict=True)) if strategies else {}
    return [f"{shares[name]:.3f}" if name in shares else "" for name in strategies]


def _extras(kind: str, row: Any) -> dict[str, str]:
    if kind == "equilibrium":
        return {"component": str(row["component"]), "stability": row["stability"]}
    if kind == "fixation":
        return {
            "fixation": f"{row['fixation']:.4g}",
            "95% interval": f"{row['fixation_low']:.4g} to {row['fixation_high']:.4g}",
            "mean time": _with_error(row, "fixation_time", ",.1f"),
            **{end: f"{row[f'trials_{end}']:,}" for end in ("fixed", "lost", "unfinished")},
        }
    titles = {"cooperation": "cooperation", "baseline_cooperation": "baseline"}
    return {title: _with_error(row, name, ".3f") for name, title in titles.items() if name in row}


def _with_error(row: Any, name: str, style: str) -> str:
    numbers = row[name], row.get(f"{name}_sem", math.nan)
    return " ± ".join(format(number, style) for number in numbers if not math.isnan(number))
