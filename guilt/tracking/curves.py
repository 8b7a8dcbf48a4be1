"""A sweep's results as series of metrics, which MLflow overlays for the runs that are selected."""

import math
from collections.abc import Iterator
from itertools import islice, permutations, product
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from guilt.errors import value_label
from guilt.methods.quantities import by_name, measure_names
from guilt.plots.sweep import has_chain_on_graph, numeric_dims, set_apart, swept_dims
from guilt.tracking.names import as_param, safe
from guilt.tracking.store import AXIS_TAG, STEP_TAG, Curves

_STEPS_PER_UNIT = 1000  # MLflow's steps are whole numbers
_MAX_PANELS, _MAX_VALUES = 16, 10_000  # each value takes a row in the store
_FEWEST = 20  # values to which a curve is thinned
_DRAWN = (
    "cooperation",
    "baseline_cooperation",
    "frequency",
    "critical_ratio",
    "sigma",
    "frequency_slope",
)


class Axis(NamedTuple):
    dim: str
    steps: list[int]
    meaning: str  # of the steps
    metric: str  # the curve of `values`, which charts take for their horizontal axis
    values: list[float]

    @property
    def tags(self) -> dict[str, str]:
        return {STEP_TAG: as_param(self.meaning), AXIS_TAG: self.metric}


def axis_of(results: xr.Dataset) -> Axis:
    """The key that the pictures have along theirs."""
    dim = (numeric_dims(results) or swept_dims(results)[::-1])[0]
    values = results[dim].values
    if values.dtype.kind not in "if":
        steps = list(range(len(values)))
        places = ", ".join(f"{step} is {value}" for step, value in enumerate(values))
        # The metric's name is the key to the axis, and only sweeps that agree on it overlay.
        metric = safe("_".join([dim, *(f"{step}_{value}" for step, value in enumerate(values))]))
        return Axis(dim, steps, f"step: the place of {dim}; {places}", metric, list(steps))
    steps = [round(_STEPS_PER_UNIT * value) for value in values.tolist()]
    meaning = f"step = {_STEPS_PER_UNIT} × {dim}"
    is_close = np.allclose(steps, _STEPS_PER_UNIT * values.astype(float), rtol=0.01, atol=0)
    if not (is_close and len(set(steps)) == len(steps) and max(map(abs, steps)) < 2**53):
        steps, meaning = values.argsort().argsort().tolist(), f"step = the rank of {dim}, from 0"
    return Axis(dim, steps, meaning, safe(dim), values.tolist())


def curves_of(results: xr.Dataset) -> Curves:
    """Each further swept key adds its value to the name, as in cooperation/payoff_b_4."""
    axis = axis_of(results)
    others = [dim for dim in swept_dims(results) if dim != axis.dim and results.sizes[dim] > 1]
    series = {}
    for position in islice(product(*(range(results.sizes[dim]) for dim in others)), _MAX_PANELS):
        panel = results.isel(dict(zip(others, position, strict=True)))
        label = "-".join(f"{dim}_{value_label(panel[dim].item())}" for dim in others)
        for name, values in _quantities(set_apart(panel)):
            series[f"{safe(name)[-120:]}/{safe(label)[-120:]}" if label else safe(name)] = (
                values.values.ravel()
            )
    series[axis.metric] = np.array(axis.values)
    kept = max(_MAX_VALUES // max(len(series), 1), _FEWEST)
    order = np.argsort(axis.steps)
    chosen = order[
        np.unique(np.linspace(0, len(order) - 1, min(kept, len(order))).round().astype(int))
    ]
    curves = {
        name: [(axis.steps[i], float(values[i])) for i in chosen if math.isfinite(values[i])]
        for name, values in series.items()
    }
    return {name: curve for name, curve in curves.items() if curve}


def _quantities(panel: xr.Dataset) -> Iterator[tuple[str, Any]]:
    """Under the names that a point's metrics have: one for each label, as in frequency_C."""
    for name in _DRAWN:
        if name in panel:
            own = [dim for dim in panel[name].dims if dim not in swept_dims(panel)]
            for labels in product(*(panel[dim].values for dim in own)):
                curve = panel[name].sel(dict(zip(own, labels, strict=True)))
                yield "_".join([name, *labels]), curve
    for name, curve in by_name(panel).items():
        if {name, name.removesuffix("_total")} & {*measure_names(panel)}:  # and not an error
            yield name, curve
    if "measure_until_absorbed" in panel and panel.sizes["mutant"] == 2:
        for resident, mutant in permutations(panel["mutant"].values):
            pair = panel["measure_until_absorbed"].sel(resident=resident, mutant=mutant)
            for name in measure_names(panel):
                yield f"{name}_until_absorbed_{mutant}_among_{resident}", pair.sel(quantity=name)
    if has_chain_on_graph(panel) and panel.sizes["mutant"] == 2:
        for resident, mutant in permutations(panel["mutant"].values):
            pair = panel["fixation"].sel(resident=resident, mutant=mutant)
            yield f"fixation_{mutant}_among_{resident}", pair
    if "fixation_low" in panel:  # each point has tried one pair
        tried = panel["fixation"].where(panel["fixation_low"].notnull())
        yield "fixation", tried.sum(["resident", "mutant"], min_count=1)
    if "component" in panel:
        count = panel["component"].max("point") + 1
        yield "equilibria", count.where(count > 0)
        yield "stable_equilibria", (panel["stability"] == "stable").sum("point").where(count > 0)
