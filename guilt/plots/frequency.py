"""Frequencies and cooperation against a swept key, with bands of one standard error."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.plots import style
from guilt.plots.sweep import axis_label, numeric_dims, panels, strategies_of

_LEVELS: dict[str, tuple[str, dict[str, Any]]] = {
    "cooperation": ("cooperation", {"color": "black", "linewidth": 1.4}),
    "baseline_cooperation": ("baseline", {"color": "0.45", "linestyle": (0, (3, 2))}),
}
_MARKED_POINTS = 40


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """Curves along the numeric key with the most values; bars if no numeric key is swept."""
    palette, markers = style.colours(dataset), style.markers(dataset)
    along = numeric_dims(dataset)[:1]
    looks: dict[str, dict[str, Any]] = {
        name: {"color": colour, "marker": markers[name], "markersize": 4, "markeredgewidth": 0}
        for name, colour in palette.items()
    }
    levels = {name: _LEVELS[name] for name in _LEVELS if name in dataset}
    legend = [(Line2D([], [], **looks[name]), name) for name in palette]
    for figure, page in style.pages(
        *panels(dataset, "frequency", along),
        [
            *(legend if along else style.swatches(palette)),
            *((Line2D([], [], **look), label) for label, look in levels.values()),
        ],
        xlabel=axis_label(dataset, along[0]) if along else "",
        ylabel="frequency",
        share_x=bool(along),
    ):
        for axes, data in page:
            axes.set_ylim(-0.03 if along else 0, 1.03)
            if along:
                _curves(axes, data.sortby(along[0]), along[0], looks)
            else:
                _bars(axes, data, palette)
        yield figure


def _curves(axes: Axes, data: xr.Dataset, dim: str, looks: dict[str, dict[str, Any]]) -> None:
    x = style.sweep_axis(axes, data, dim)
    for name, (_, look) in _LEVELS.items():
        if name in data:
            _band(axes, x, data, name, look)
    for strategy in strategies_of(data):
        look = looks[strategy] | {"markersize": 2.4, "markevery": len(x) // _MARKED_POINTS + 1}
        _band(axes, x, data.sel(strategy=strategy), "frequency", look)


def _band(axes: Axes, x: Any, data: xr.Dataset, name: str, look: dict[str, Any]) -> None:
    y = data[name].values
    axes.plot(x, y, **look)
    if f"{name}_sem" in data:
        error = data[f"{name}_sem"].values
        axes.fill_between(x, y - error, y + error, color=look["color"], alpha=0.2, linewidth=0)


def _bars(axes: Axes, data: xr.Dataset, palette: dict[str, str]) -> None:
    names = strategies_of(data)
    data = data.sel(strategy=names)
    axes.bar(
        np.arange(len(names)),
        data["frequency"].values,
        yerr=data["frequency_sem"].values if "frequency_sem" in data else None,
        color=[palette[name] for name in names],
        error_kw={"linewidth": 0.7},
    )
    style.label_categories(axes, names)
    for name, (_, look) in _LEVELS.items():
        if name in data:
            axes.axhline(data[name].item(), **look)
