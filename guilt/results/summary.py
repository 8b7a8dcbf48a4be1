"""A dataset's headline numbers as a tidy table, and as a CSV file that is safe to open."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from guilt.atomic import atomically
from guilt.plots.sweep import set_apart, swept_dims, unmarked

_FREQUENCY = (
    "frequency",
    "frequency_sem",
    "cooperation",
    "cooperation_sem",
    "baseline_cooperation",
    "baseline_cooperation_sem",
    "frequency_low",
    "frequency_high",
    "cooperation_low",
    "cooperation_high",
    "baseline_cooperation_low",
    "baseline_cooperation_high",
    "settled",
    "baseline_settled",
    "precise",
    "baseline_precise",
    "runs",
)
_FIXATION = (
    "fixation",
    "fixation_low",
    "fixation_high",
    "fixation_time",
    "fixation_time_sem",
    "trials_fixed",
    "trials_lost",
    "trials_unfinished",
)
_EQUILIBRIUM = ("equilibrium", "component", "stability", "leading_eigenvalue")
_KINDS = {"frequency": _FREQUENCY, "fixation_low": _FIXATION, "equilibrium": _EQUILIBRIUM}


def tables(dataset: xr.Dataset) -> dict[str, pd.DataFrame]:
    """One table for each kind of result, named by its first variable, without the gaps.

    The columns of the swept keys are named as in `set_apart`.
    """
    found = {}
    dataset = set_apart(dataset)
    for mark, names in _KINDS.items():
        if mark in dataset:
            order = [*swept_dims(dataset), *dataset[mark].dims]
            table = dataset[[name for name in names if name in dataset]]
            table["is row"] = _is_computed(dataset, mark)
            frame = table.to_dataframe(dim_order=list(dict.fromkeys(order)))
            found[names[0]] = frame[frame.pop("is row")].reset_index()
    return found


def _is_computed(dataset: xr.Dataset, mark: str) -> xr.DataArray:
    """A chain without a single stationary distribution has its rows, though they hold NaN."""
    is_computed = dataset[mark].notnull()
    if mark == "frequency" and "log_fixation" in dataset:
        solved = dataset["log_fixation"].notnull().any("mutant").rename(resident="strategy")
        return is_computed | solved
    return is_computed


def write_summary(dataset: xr.Dataset, path: Path) -> None:
    write_csv(pd.concat(tables(dataset).values()).rename(columns=unmarked), path)


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with atomically(path) as partial:
        table.map(_as_text).rename(columns=_as_text).to_csv(partial, index=False)


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula, unless an apostrophe leads."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
