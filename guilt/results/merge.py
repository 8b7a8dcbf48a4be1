"""Points merged into one dataset, with the swept keys as dimensions."""

import json
from collections.abc import Collection, Hashable, Iterable, Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import xarray as xr

from guilt.game.roles import RoleGame
from guilt.methods.point import NUMERIC_LIBRARIES
from guilt.methods.result import Result, Variable
from guilt.planning.plan import GridPoint, Plan, dimension
from guilt.planning.samples import SAMPLE
from guilt.planning.schema import KEYS
from guilt.planning.values import distinct
from guilt.results.netcdf import FORMAT_VERSION, extent
from guilt.results.stacking import Results, stack
from guilt.version import __version__

_OF_BASELINE = (
    "cooperation",
    "cooperation_sem",
    "cooperation_low",
    "cooperation_high",
    "settled",
    "precise",
    "runs",
)


def result_at(grid_point: GridPoint, computed: Mapping[str, Result]) -> Result | None:
    """The point's result together with its baseline, or None until both are computed."""
    if not grid_point.is_among(computed):
        return None
    result = computed[grid_point.point.key]
    if grid_point.baseline is None:
        return result
    declared, arrays = dict(result.form.variables), dict(result.arrays)
    baseline = computed[grid_point.baseline.key].arrays
    for name in _OF_BASELINE:
        if name in baseline:
            declared[f"baseline_{name}"] = Variable((), f"{name}, C and D alone")
            arrays[f"baseline_{name}"] = baseline[name]
    return Result.of(declared, arrays, result.form.labels, result.notes)


def merge(plan: Plan, computed: Mapping[str, Result]) -> xr.Dataset:
    """What a point lacks is NaN, −1 in whole numbers and '' in text. At least one must be there."""
    results = {each.position: result_at(each, computed) for each in plan.grid}
    finished = {index: result for index, result in results.items() if result is not None}
    finished = _on_one_clock_each(finished)
    if "mode" in plan.axes:  # a key of the user's own had this name before the eigenvalues did
        finished = {
            index: result.renamed({"mode": "eigenvalue_mode"}) for index, result in finished.items()
        }
    keys = swept_keys(plan.axes, _names_in(finished))
    axes = {dim: plan.axes[key] for dim, key in keys.items()}
    merged = stack(axes, finished) if axes else finished[()].dataset()
    sampled = swept_keys(plan.sampled, [*merged.variables, *merged.dims])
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
    own_notes = [result.notes for result in finished.values()]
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


def _names_in(results: Results) -> set[str]:
    """Of their variables and dimensions."""
    return {name for form in {each.form for each in results.values()} for name in form.names}


def _on_one_clock_each(results: Results) -> Results:
    """A trajectory in steps and one in time cannot be the same variable."""
    if not {"step", "time"} <= _names_in(results):
        return results
    renamed = {}
    for index, result in results.items():
        in_time = [name for name, own in result.form.variables.items() if "time" in own.dims]
        renamed[index] = result.renamed({name: f"replicator_{name}" for name in in_time})
    return renamed


def swept_keys(keys: Collection[str], names: Iterable[Hashable]) -> dict[str, str]:
    """By their dimensions. One that the results' `names` or another key take gets a prefix."""
    taken = set(names)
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
