"""A dataset that a user has reordered or selected from: put in order, or refused by name."""

import json
from typing import Any

import numpy as np
import xarray as xr

from guilt.errors import InputError
from guilt.methods.variables import STRATEGY_DIMS
from guilt.plots.sweep import declared_order, set_apart, swept_dims

_CLOCKS = ("step", "time", "frame")
_LABELLED = (*STRATEGY_DIMS, "step", "time", "network", "replicate", "point", "quantity")


def in_order(dataset: xr.Dataset) -> xr.Dataset:
    """With each variable's dimensions as they are declared, and time running forwards."""
    dataset = set_apart(dataset)
    dropped = [dim for dim in _LABELLED if dim in dataset.coords and dim not in dataset.dims]
    if dropped or {"payoff_matrix", "state_payoff"}.isdisjoint(dataset.data_vars):
        example = f"{dropped[0]}=[{dataset[dropped[0]].item()!r}]" if dropped else "strategy=['D']"
        raise InputError(
            f"A picture needs {', '.join(dropped) or 'payoff_matrix'}, which the selection has "
            f"dropped. Keep all variables, and select with a list, as in sel({example})."
        )
    swept = swept_dims(dataset)
    for dim in (*swept, *filter(dataset.indexes.__contains__, STRATEGY_DIMS)):
        is_repeated = dim in STRATEGY_DIMS and not dataset.indexes[dim].is_unique
        if is_repeated or not dataset.sizes[dim]:
            raise InputError(f"A picture needs one or more of {dim}, and each once. Select again.")
    # The gaps in the payoffs tell which strategies a point of a sweep lacks.
    if "state_payoff" in dataset.data_vars:
        require_variables(dataset, "further", "role", "state")
    elif dataset.sizes["opponent"] < len(all_strategies(dataset)):
        unmatched = {*dataset["strategy"].values} - {*dataset["opponent"].values}
        if unmatched and dataset["payoff_matrix"].isnull().any():
            raise InputError(
                "A picture needs every selected strategy as an opponent. Keep those too."
            )
    variables = {}
    for name, variable in dataset.data_vars.variables.items():
        own = [dim for dim in variable.dims if dim not in swept]
        order = declared_order(str(name), own)
        variables[name] = variable.transpose(*swept, *order, missing_dims="ignore")
    ordered = dataset.assign(variables)
    return ordered.sortby([dim for dim in _CLOCKS if dim in ordered.dims])


def all_strategies(dataset: xr.Dataset) -> list[str]:
    """As they were before any selection."""
    if "strategies" in dataset.attrs:
        return list(json.loads(dataset.attrs["strategies"]))
    return [str(name) for name in dataset["opponent"].values]  # an older file, opened by xarray


def holds_everyone(shares: xr.DataArray) -> bool:
    """Whether the selected strategies make up the population, wherever it is known."""
    totals = shares.sum("strategy", min_count=1)
    return bool((totals.isnull() | (np.abs(totals - 1) < 1e-6)).all())


def require_variables(dataset: xr.Dataset, picture: str, *names: str) -> None:
    if missing := [name for name in names if name not in dataset]:
        raise refusal(picture, ", ".join(missing))


def require_labels(dataset: xr.Dataset, picture: str, dim: str, labels: Any) -> None:
    present = dataset[dim].values.tolist() if dim in dataset.dims else []
    if missing := [str(label) for label in labels if label not in present]:
        raise refusal(picture, f"{dim} {', '.join(missing)}")


def require_whole(dataset: xr.Dataset, picture: str, *dims: str) -> None:
    """Each of these dimensions that the results had must still have its size."""
    sizes = json.loads(dataset.attrs.get("sizes", "{}"))
    for dim in dims:
        if dataset.sizes.get(dim, 0) < sizes.get(dim, 0):
            raise refusal(picture, f"the whole of the dimension {dim}")


def refusal(picture: str, needed: str) -> InputError:
    return InputError(
        f"This selection allows no {picture} picture, which needs {needed}. Keep that too."
    )
