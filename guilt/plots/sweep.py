"""A dataset's swept dimensions: which goes along an axis, which make panels, and their names."""

import json
import re
from collections.abc import Callable, Hashable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from guilt.methods.catalogue import METHODS
from guilt.methods.quantities import measure_names
from guilt.methods.variables import OF_GAME

_SYMBOLS = {
    "gamma": ("guilt cost", "γ"),
    "gamma_s": ("social cost", "γₛ"),
    "beta": ("intensity of selection", "β"),
    "rounds": ("rounds", "Ω"),
    "continuation": ("continuation", "w"),
    "threshold": ("guilt threshold", "G"),
    "mutation": ("mutation rate", "μ"),
    "payoff_b": ("benefit", "b"),
    "payoff_c": ("cost", "c"),
    "payoff_R": ("reward", "R"),
    "payoff_S": ("sucker's payoff", "S"),
    "payoff_T": ("temptation", "T"),
    "payoff_P": ("punishment", "P"),
    "topology_size": ("population size", "N"),
}
_GREEK = {"alpha": "α", "delta": "δ", "epsilon": "ε", "mu": "μ", "sigma": "σ", "theta": "θ"}
_SELF_EXPLANATORY = ("topology", "method", "rule", "schedule", "payoff", "selection")
_DECLARATIONS = [
    *OF_GAME.items(),
    *(item for method in METHODS.values() for item in method.variables.items()),
]
_RESULT_NAMES = {word for name, variable in _DECLARATIONS for word in (name, *variable.dims)}
_APART = "."  # which no dimension holds


class Panel(NamedTuple):
    title: str
    data: xr.Dataset


def set_apart(dataset: xr.Dataset) -> xr.Dataset:
    """With a mark on each swept dimension that is named as a result of any method could be.

    A user's own key may be called `settled` where nothing else is. Whatever looks for results by
    their names does so in this dataset, and then cannot mistake the key for one.
    """
    swept = json.loads(dataset.attrs["swept"])
    marked = {
        dim: dim + _APART
        for dim in swept
        if re.sub("^(baseline|replicator)_", "", dim) in _RESULT_NAMES
    }
    if not marked:
        return dataset
    keys = {marked.get(dim, dim): key for dim, key in swept.items()}
    renamed = dataset.rename({dim: marked[dim] for dim in marked if dim in dataset.coords})
    return renamed.assign_attrs(swept=json.dumps(keys))


def declared_order(name: str, dims: Sequence[Hashable]) -> Sequence[Hashable]:
    """A variable's `dims`, in the order in which its method returns them."""
    declared = (each.dims for known, each in _DECLARATIONS if known == name)
    return next((order for order in declared if set(order) == set(dims)), dims)


def unmarked(dim: str) -> str:
    """A dimension's name as it was before `set_apart`."""
    return dim.removesuffix(_APART)


def swept_dims(dataset: xr.Dataset) -> list[str]:
    return [dim for dim in json.loads(dataset.attrs["swept"]) if dim in dataset.dims]


def sampled_keys(dataset: xr.Dataset) -> list[str]:
    """The coordinates along the dimension of the samples, unless one sample was selected."""
    names = json.loads(dataset.attrs.get("sampled", "{}"))
    return [name for name in names if name in dataset.coords and dataset[name].dims]


def numeric_dims(dataset: xr.Dataset) -> list[str]:
    """Those that can go along an axis, the one with the most values first. γ wins a tie."""
    dims = [
        dim
        for dim in swept_dims(dataset)
        if dataset[dim].dtype.kind in "if" and dataset.sizes[dim] > 1
    ]
    return sorted(dims, key=lambda dim: (-dataset.sizes[dim], dim != "gamma"))


def panels(
    dataset: xr.Dataset, variable: str, along: Sequence[str] = ()
) -> tuple[list[Panel], int]:
    """A panel for each combination of the other swept keys that has `variable`; and the columns."""
    dims = [dim for dim in swept_dims(dataset) if dim not in along]
    found = []
    for position in product(*(range(dataset.sizes[dim]) for dim in dims)):
        data = dataset.isel(dict(zip(dims, position, strict=True)))
        values = data[variable].values
        if (values >= 0 if values.dtype.kind == "i" else np.isfinite(values)).any():
            found.append(Panel(", ".join(setting(dim, data[dim].item()) for dim in dims), data))
    last = dataset.sizes[dims[-1]] if dims else 1
    if 1 < last <= 4 and len(found) % last == 0:
        return found, last
    return found, min(len(found), 3 if len(found) in (5, 6, 9) else 4)


def by_role(found: Sequence[Panel], columns: int) -> tuple[list[Panel], int]:
    """A panel for each role in place of each; and the columns."""
    return _split(found, columns, _of_roles)


def with_measures(found: Sequence[Panel], columns: int) -> tuple[list[Panel], int]:
    """Each panel, or its roles' panels, followed by one for each measure; and the columns.

    The data of each has the attribute `measure`, which is empty for the frequencies. Between roles,
    cooperation has a panel too, without strategies.
    """

    def parts(panel: Panel) -> list[Panel]:
        shares, names = _of_roles(panel), measure_names(panel.data)
        if "role" in panel.data.coords and "cooperation" in panel.data:
            shares.append(Panel(_titled("cooperation", panel), panel.data.isel(strategy=[])))
        if not names:
            return shares
        shares = [Panel(title, data.assign_attrs(measure="")) for title, data in shares]
        if not panel.data.sizes["strategy"] and "cooperation" not in panel.data:
            shares = []  # only measures are shown
        return shares + [Panel(panel.title, panel.data.assign_attrs(measure=n)) for n in names]

    return _split(found, columns, parts)


def _split(
    found: Sequence[Panel], columns: int, parts: Callable[[Panel], list[Panel]]
) -> tuple[list[Panel], int]:
    split = [part for panel in found for part in parts(panel)]
    return split, columns if len(split) <= len(found) else columns_for(len(split) // len(found))


def _of_roles(panel: Panel) -> list[Panel]:
    if "role" not in panel.data.coords:
        return [panel]
    own = panel.data.drop_vars("cooperation", errors="ignore")
    roles = roles_of(own).items()
    return [Panel(_titled(role, panel), own.sel(strategy=names)) for role, names in roles]


def _titled(part: str, panel: Panel) -> str:
    return ", ".join(filter(None, (shown(part), panel.title)))


def columns_for(panels: int) -> int:
    """So many panels that belong together share a row, if they fit."""
    return panels if panels <= 4 else 3


def has_chain_on_graph(dataset: xr.Dataset) -> bool:
    topologies = np.ravel(json.loads(dataset.attrs["config"])["topology"]["name"])
    return "log_fixation" in dataset and bool((topologies != "well-mixed").any())


def is_present(data: xr.Dataset) -> xr.DataArray:
    """For each point and strategy, whether the strategy takes part."""
    if "state_payoff" not in data.data_vars:
        return data["payoff_matrix"].notnull().any("opponent")
    in_roles = data["state_payoff"].notnull().any("states")
    if "payoff_matrix" in data:
        return in_roles | is_present(data.drop_vars("state_payoff"))
    return in_roles


def roles_of(data: xr.Dataset) -> dict[str, list[str]]:
    """The strategies that take part in this slice of a sweep, by role; without any, under ''."""
    if "state_payoff" not in data.data_vars:
        return {"": strategies_of(data)}
    roles: dict[str, list[str]] = {}
    for name in strategies_of(data):
        roles.setdefault(data["role"].sel(strategy=name).item(), []).append(name)
    return roles


def strategies_of(data: xr.Dataset) -> list[str]:
    """Those that take part in this slice of a sweep."""
    present = is_present(data)
    present = present.any([dim for dim in present.dims if dim != "strategy"])
    return [str(name) for name in data["strategy"].values[present.values]]


def axis_label(dataset: xr.Dataset, dim: str) -> str:
    payoff = json.loads(dataset.attrs["config"])["payoff"]["name"]
    if dim.startswith("payoff_") and payoff not in ("donation", "pd", "general"):
        return _plain(dim)  # the user's own b need be no benefit
    return " ".join(_SYMBOLS[dim]) if dim in _SYMBOLS else _plain(dim)


def setting(dim: str, value: Any) -> str:
    if dim in _SELF_EXPLANATORY:
        return shown(value)
    if re.fullmatch("zealots_.+_at", dim):
        return f"{_plain(dim)} {shown(value)}"
    return f"{_SYMBOLS[dim][1] if dim in _SYMBOLS else _plain(dim)} = {shown(value)}"


def shown(value: Any, width: int = 24) -> str:
    """Long names lose their middle, so that they cannot squeeze the panels."""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def _plain(dim: str) -> str:
    name = re.sub(r"^zealots_(.+)_(count|share)$", r"\2 of \1 zealots", unmarked(dim))
    name = re.sub(r"^zealots_(.+)_at$", r"\1 zealots at", name)
    name = re.sub(r"^(topology|method|payoff|behaviour)_", "", name)
    return _GREEK.get(name, name.replace("_", " "))
