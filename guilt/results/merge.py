"""Points merged into one dataset, with the swept keys as dimensions.

xarray's own outer join sorts the strategies and changes the types, so the arrays are placed here.
"""

import json
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from guilt.game.roles import RoleGame
from guilt.game.strategy import PAPER_STRATEGIES
from guilt.methods.point import NUMERIC_LIBRARIES
from guilt.methods.variables import STRATEGY_DIMS
from guilt.planning.plan import GridPoint, Plan, dimension
from guilt.planning.samples import SAMPLE
from guilt.planning.schema import KEYS
from guilt.planning.values import distinct
from guilt.results.netcdf import FORMAT_VERSION, extent
from guilt.version import __version__

_MISSING = {"f": np.nan, "i": -1, "U": ""}
_OF_BASELINE = (
    "cooperation",
    "cooperation_sem",
    "cooperation_low",
    "cooperation_high",
    "settled",
    "precise",
    "runs",
)
_POSITIONS_IN_STRATEGY = ("population", "population_history")


def result_at(grid_point: GridPoint, computed: Mapping[str, xr.Dataset]) -> xr.Dataset | None:
    """The point's result together with its baseline, or None until both are computed."""
    if not grid_point.is_among(computed):
        return None
    result = computed[grid_point.point.key]
    if grid_point.baseline is None:
        return result
    baseline = computed[grid_point.baseline.key]
    return result.assign(
        {
            f"baseline_{name}": ((), baseline[name].values, {"long_name": f"{name}, C and D alone"})
            for name in _OF_BASELINE
            if name in baseline
        }
    )


def merge(plan: Plan, computed: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """What a point lacks is NaN, −1 in whole numbers and '' in text. At least one must be there."""
    results = {each.position: result_at(each, computed) for each in plan.grid}
    finished = {index: result for index, result in results.items() if result is not None}
    finished = _on_one_clock_each(finished)
    if "mode" in plan.axes:  # a key of the user's own had this name before the eigenvalues did
        finished = {
            index: result.rename(mode="eigenvalue_mode") if "mode" in result.dims else result
            for index, result in finished.items()
        }
    keys = swept_keys(plan.axes, finished.values())
    axes = {dim: plan.axes[key] for dim, key in keys.items()}
    merged = _stack(axes, finished) if axes else finished[()].copy()
    sampled = swept_keys(plan.sampled, [merged])
    merged.coords.update({name: (SAMPLE, plan.sampled[key]) for name, key in sampled.items()})
    if roles := _roles(plan):
        merged.coords["role"] = "strategy", [roles.get(s, "") for s in merged["strategy"].values]
    merged.attrs = {
        **provenance(),
        "config": json.dumps(plan.shared_config(), ensure_ascii=False),
        "overrides": json.dumps(plan.overrides, ensure_ascii=False),
        "swept": json.dumps(keys, ensure_ascii=False),
        "missing_points": len(results) - len(finished),
        **extent(merged),
    }
    if sampled:
        merged.attrs["sampled"] = json.dumps(sampled, ensure_ascii=False)
    if plan.targets:
        texts = {name: text for target in plan.targets for name, text in target.texts().items()}
        merged.attrs["source"] = json.dumps(texts, ensure_ascii=False)
    own_notes = [result.attrs.get("notes") for result in finished.values()]
    renamings = [
        f"The swept key {key} is the dimension {dim}, as {dimension(key)} is taken here."
        for dim, key in keys.items()
        if dim != dimension(key)
    ]
    notes = distinct([*plan.notes, *renamings, *own_notes, *plan.warnings(merged)])
    merged.attrs["notes"] = "\n".join(filter(None, notes))
    return merged


def _roles(plan: Plan) -> dict[str, str]:
    """Each strategy's."""
    games = {each.point.game.names: each.point.game for each in plan.grid}.values()
    return {
        name: game.roles[role]
        for game in games
        if isinstance(game, RoleGame)
        for name, role in zip(game.names, game.role_of, strict=True)
    }


@cache
def provenance() -> dict[str, Any]:
    libraries = {f"{name}_version": version(name) for name in (*NUMERIC_LIBRARIES, "xarray")}
    return {"format_version": FORMAT_VERSION, "guilt_version": __version__, **libraries}


def _on_one_clock_each(
    results: dict[tuple[int, ...], xr.Dataset],
) -> dict[tuple[int, ...], xr.Dataset]:
    """A trajectory in steps and one in time cannot be the same variable."""
    if not {"step", "time"} <= {dim for result in results.values() for dim in result.dims}:
        return results
    return {
        index: result.rename(
            {name: f"replicator_{name}" for name in result.data_vars if "time" in result[name].dims}
        )
        for index, result in results.items()
    }


def swept_keys(keys: Collection[str], results: Iterable[xr.Dataset]) -> dict[str, str]:
    """By their dimensions. One that the results or another key have taken gets a prefix."""
    taken = {name for result in results for name in (*result.variables, *result.dims)}
    taken |= {"role"} if "state_payoff" in taken else set()
    wanted = set(map(dimension, keys))
    dims = {}
    for key in sorted(keys, key=lambda key: key.split(".")[0] not in KEYS):  # own keys yield
        dim = dimension(key)
        while dim in taken or (dim != dimension(key) and dim in wanted):
            dim = f"swept_{dim}"
        taken.add(dim)
        dims[key] = dim
    return {dims[key]: key for key in keys}


def _stack(axes: dict[str, list[Any]], results: dict[tuple[int, ...], xr.Dataset]) -> xr.Dataset:
    own_labels = {
        index: {str(dim): tuple(result.variables[dim].values.tolist()) for dim in result.xindexes}
        for index, result in results.items()
    }
    labels = {
        dim: _union(dim, (own[dim] for own in own_labels.values() if dim in own))
        for dim in dict.fromkeys(dim for own in own_labels.values() for dim in own)
    }

    @cache
    def positions(dim: str, own: tuple[Any, ...]) -> Any:
        position = {label: i for i, label in enumerate(labels[dim])}
        return np.array([position[label] for label in own])

    places = {
        index: {dim: positions(dim, own[dim]) for dim in own} for index, own in own_labels.items()
    }
    grid = {dim: _axis(values) for dim, values in axes.items()}
    names = dict.fromkeys(name for result in results.values() for name in result.data_vars)
    sizes: dict[Hashable, int] = {}
    for dim, size in {item for result in results.values() for item in result.sizes.items()}:
        sizes[dim] = len(labels[dim]) if dim in labels else max(size, sizes.get(dim, 0))
    variables = {
        name: _stack_variable(name, results, places, grid, sizes) for name in map(str, names)
    }
    return xr.Dataset(variables, {**grid, **labels})


def _stack_variable(
    name: str,
    results: dict[tuple[int, ...], xr.Dataset],
    places: dict[tuple[int, ...], dict[str, Any]],
    grid: dict[str, Any],
    sizes: dict[Hashable, int],
) -> xr.Variable:
    parts = {index: result.variables[name] for index, result in results.items() if name in result}
    first = next(iter(parts.values()))
    shape = (*map(len, grid.values()), *(sizes[dim] for dim in first.dims))
    dtype = np.result_type(*{part.dtype for part in parts.values()})
    if dtype.kind == "b" and sum(part.size for part in parts.values()) < np.prod(shape):
        dtype = np.dtype(float)
    array = np.full(shape, _MISSING.get(dtype.kind, False), dtype)
    for index, part in parts.items():
        place, values = places[index], part.values
        if name in _POSITIONS_IN_STRATEGY:
            values = place["strategy"][values]
        where = [place.get(str(dim), range(size)) for dim, size in part.sizes.items()]
        array[(*index, *np.ix_(*where))] = values
    return xr.Variable((*grid, *first.dims), array, first.attrs)


def _axis(values: list[Any]) -> Any:
    numeric = all(isinstance(value, int | float) for value in values)
    return np.array(values if numeric else [str(value) for value in values])


def _union(dim: str, sequences: Iterable[Sequence[Any]]) -> list[Any]:
    orders = sorted(dict.fromkeys(sequences), key=len, reverse=True)
    every = {label for order in orders for label in order}
    if dim not in (*STRATEGY_DIMS, "quantity"):
        return sorted(every)
    if all([name for name in PAPER_STRATEGIES if name in order] == list(order) for order in orders):
        return [name for name in PAPER_STRATEGIES if name in every]
    union = list(orders[0])
    for order in orders[1:]:
        position = len(union)
        for name in reversed(order):  # a new name goes before its successor
            if name not in union:
                union.insert(position, name)
            position = union.index(name)
    return union
