"""Random settings: how each result is distributed, and how it depends on each sampled key."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.methods.quantities import measure_names
from guilt.plots import style
from guilt.plots.look import keys_of
from guilt.plots.sweep import axis_label, panels, sampled_keys, shown, strategies_of

_MAX_STRATEGIES = 3  # the most frequent, where there is no cooperation to show
_BINS = 20
_MEAN: dict[str, Any] = {"color": "black", "linewidth": 1.2}


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """A row for each result, and a page for each combination of the swept keys."""
    keys = sampled_keys(dataset)
    variable = "cooperation" if "cooperation" in dataset else "frequency"
    on_all_pages = _results(dataset)
    for title, data in panels(dataset, variable, ["sample"])[0] if keys else ():
        results = {
            name: (level.sel({dim: data[dim] for dim in level.dims}).values, colour)
            for name, (level, colour) in on_all_pages.items()
        }
        size, widths = (style.PAGE, 1.5 * len(results) + 0.6), [2] * len(keys) + [1]
        figure, grid = style.new_page(
            size, len(results), len(widths), sharex="col", sharey="row", width_ratios=widths
        )
        for row, (name, (values, colour)) in zip(grid, results.items(), strict=True):
            is_known = np.isfinite(values)
            for axes, key in zip(row, keys, strict=False):
                _dependence(axes, data[key].values[is_known], values[is_known], colour)
            shares = np.full(is_known.sum(), 1 / len(values))
            row[-1].hist(
                values[is_known], _BINS, weights=shares, orientation="horizontal", color=colour
            )
            row[0].set_ylabel(shown(name))
            row[0].update_datalim(
                [(0, y) for y in _span(on_all_pages[name][0].values)], updatex=False
            )
            row[0].autoscale_view()
        labels = [*(axis_label(dataset, key) for key in keys), "share of samples"]
        for axes, label in zip(grid[-1], labels, strict=True):
            axes.set_xlabel(style.wrapped(label, style.PAGE / len(labels)))
        grid[0, 0].set_title(title, loc="left")
        style.add_legend(figure, [(Line2D([], [], **_MEAN), "mean over the other keys")])
        yield figure


def _span(values: np.ndarray) -> list[float]:
    known = values[np.isfinite(values)]
    return [known.min(), known.max()] if len(known) else []


def _results(data: xr.Dataset) -> dict[str, tuple[xr.DataArray, str]]:
    """By name, the values and their colour."""
    names, palette = strategies_of(data), style.colours(data)
    results = {name: (data["frequency"].sel(strategy=name), palette[name]) for name in names}
    if keys_of(data).show is None:
        ranked = sorted(names, key=lambda name: -results[name][0].sum().item())
        kept = [] if "cooperation" in data else ranked[:_MAX_STRATEGIES]
        results = {name: results[name] for name in kept}
    if "cooperation" in data:
        results["cooperation"] = data["cooperation"], "0.5"
    return results | {n: (data["measure"].sel(quantity=n), "0.5") for n in measure_names(data)}


def _dependence(axes: Axes, x: np.ndarray, y: np.ndarray, colour: str) -> None:
    order = np.argsort(x)
    x, y, opacity = x[order], y[order], min(1, 10 / max(len(x), 1) ** 0.5)
    axes.plot(x, y, "o", color=colour, alpha=opacity, markersize=1.8, mew=0, rasterized=True)
    if len(x):
        bins = np.array_split(np.arange(len(x)), min(max(round(len(x) ** 0.4), 2), _BINS, len(x)))
        axes.plot([x[each].mean() for each in bins], [y[each].mean() for each in bins], **_MEAN)
        if x.min() > 0 and np.median(x) < (x.min() + x.max()) / 4:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
