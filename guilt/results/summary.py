"""A dataset's headline numbers as a tidy table, and as a CSV file that is safe to open."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from guilt.atomic import atomically
from guilt.methods.quantities import by_name
from guilt.plots.sweep import has_chain_on_graph, sampled_keys, set_apart, swept_dims, unmarked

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
_WEAK_SELECTION = ("frequency_slope", "critical_ratio", "sigma")
_EQUILIBRIUM = ("equilibrium", "component", "stability", "leading_eigenvalue")
_IS_ROW = "\n"  # which no measure can be called


def tables(dataset: xr.Dataset) -> dict[str, pd.DataFrame]:
    """One table for each kind of result, without the gaps.

    The columns of the swept keys are named as in `set_apart`.
    """
    dataset, found = set_apart(dataset), {}
    measures = by_name(dataset)
    of_pairs = {name: each for name, each in measures.items() if "mutant" in each.dims}
    if "frequency" in dataset:
        of_states = {name: measures[name] for name in measures if name not in of_pairs}
        found["frequency"] = _table(dataset, _FREQUENCY, of_states, _has_frequency(dataset))
    if "fixation_low" in dataset:
        found["fixation"] = _table(dataset, _FIXATION, {}, dataset["fixation_low"].notnull())
    if of_pairs or has_chain_on_graph(dataset):
        is_pair = dataset["log_fixation"].notnull() & (dataset["resident"] != dataset["mutant"])
        found["absorption"] = _table(dataset, ("fixation", "fixation_time"), of_pairs, is_pair)
    if "state_fixation_time" in dataset:
        found["state"] = _combined_states(dataset)
    if "frequency_slope" in dataset:
        is_row = dataset["frequency_slope"].notnull()
        found["frequency_slope"] = _table(dataset, _WEAK_SELECTION, {}, is_row)
    if "equilibrium" in dataset:
        is_row = dataset["equilibrium"].notnull()
        found["equilibrium"] = _table(dataset, _EQUILIBRIUM, _eigenvalues(dataset), is_row)
    return found


def _table(
    dataset: xr.Dataset,
    names: Sequence[str],
    further: Mapping[str, xr.DataArray],
    is_row: xr.DataArray,
) -> pd.DataFrame:
    columns = {name: dataset[name] for name in names if name in dataset}
    sampled = {name: dataset[name].variable for name in sampled_keys(dataset)}
    plain = {
        name: each.reset_coords(drop=True)
        for name, each in {**columns, **further, _IS_ROW: is_row}.items()
    }
    table = xr.Dataset({**sampled, **plain})
    frame = table.to_dataframe(dim_order=list(dict.fromkeys([*swept_dims(dataset), *is_row.dims])))
    return frame[frame.pop(_IS_ROW)].reset_index()


def _combined_states(dataset: xr.Dataset) -> pd.DataFrame:
    """The time that rare mutations leave to each choice of one strategy for every role."""
    held, labels = dataset["state"] > 0, dataset["strategy"].values
    names = [" ".join(labels[row]) for row in held.values.reshape(-1, len(labels))]
    named = xr.DataArray(np.reshape(names, held.shape[:-1]), dims=held.dims[:-1])
    is_row = (
        dataset["state_fixation"].notnull().any("strategy") & dataset["state_probability"].notnull()
    )
    return _table(dataset, ("state_probability",), {"state": named}, is_row).drop(columns="states")


def _eigenvalues(dataset: xr.Dataset) -> dict[str, xr.DataArray]:
    if "eigenvalues" not in dataset:
        return {}
    every = dataset["eigenvalues"]
    return {f"eigenvalue_{i + 1}": every[..., i] for i in range(every.shape[-1])}


def _has_frequency(dataset: xr.Dataset) -> xr.DataArray:
    """A chain without a single stationary distribution has its rows, though they hold NaN."""
    is_computed = dataset["frequency"].notnull()
    if "log_fixation" in dataset:
        is_computed |= dataset["log_fixation"].notnull().any("mutant").rename(resident="strategy")
    for name in ("gradient", "state_fixation_time"):
        if name in dataset:
            is_computed |= dataset[name].notnull().any("states")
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
