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
    for title, data in panels(dataset, variable, ["sample"])[0] if keys else ():
        results = _results(data)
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
        labels = [*(axis_label(dataset, key) for key in keys), "share of samples"]
        for axes, label in zip(grid[-1], labels, strict=True):
            axes.set_xlabel(style.wrapped(label, style.PAGE / len(labels)))
        grid[0, 0].set_title(title, loc="left")
        style.add_legend(figure, [(Line2D([], [], **_MEAN), "mean over the other keys")])
        yield figure


def _results(data: xr.Dataset) -> dict[str, tuple[np.ndarray, str]]:
    """By name, the values and their colour."""
    names, palette = strategies_of(data), style.colours(data)
    results = {name: (data["frequency"].sel(strategy=name).values, palette[name]) for name in names}
    if keys_of(data).show is None:
        ranked = sorted(names, key=lambda name: -np.nan_to_num(results[name][0]).sum())
        kept = [] if "cooperation" in data else ranked[:_MAX_STRATEGIES]
        results = {name: results[name] for name in kept}
    if "cooperation" in data:
        results["cooperation"] = data["cooperation"].values, "0.5"
    return results | {
        n: (data["measure"].sel(quantity=n).values, "0.5") for n in measure_names(data)
    }


def _dependence(axes: Axes, x: np.ndarray, y: np.ndarray, colour: str) -> None:
    order = np.argsort(x)
    x, y, opacity = x[order], y[order], min(1, 10 / max(len(x), 1) ** 0.5)
    axes.plot(x, y, "o", color=colour, alpha=opacity, markersize=1.8, mew=0, rasterized=True)
    if len(x):
        bins = np.array_split(np.arange(len(x)), max(1, min(_BINS, len(x) // 20)))
        axes.plot([x[each].mean() for each in bins], [y[each].mean() for each in bins], **_MEAN)
        if x.min() > 0 and np.median(x) < (x.min() + x.max()) / 4:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
