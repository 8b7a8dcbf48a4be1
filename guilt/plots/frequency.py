"""Frequencies, cooperation and measures against a swept key, with their bands."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.plots import style, unsettled
from guilt.plots.look import band_legend, keys_of
from guilt.plots.sweep import (
    axis_label,
    numeric_dims,
    panels,
    strategies_of,
    swept_dims,
    with_measures,
)

_LEVELS: dict[str, tuple[str, dict[str, Any]]] = {
    "cooperation": ("cooperation", {"color": "black", "linewidth": 1.4}),
    "baseline_cooperation": ("baseline", {"color": "0.45", "linestyle": (0, (3, 2))}),
}
_MEASURE = {"color": "0.35", "marker": "o", "markersize": 2}
_MARKED_POINTS = 40
_HIDDEN = 0.005  # the width of a line


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """Curves along the numeric key with the most values; bars if no numeric key is swept."""
    dataset = _without_needless_curves(dataset)
    palette, markers = style.colours(dataset), style.markers(dataset)
    along = numeric_dims(dataset)[:1]
    looks: dict[str, dict[str, Any]] = {
        name: {"color": colour, "marker": markers[name], "markersize": 4, "markeredgewidth": 0}
        for name, colour in palette.items()
    }
    levels = {name: _LEVELS[name] for name in _LEVELS if name in dataset}
    legend = [(Line2D([], [], **looks[name]), name) for name in palette]
    for figure, page in style.pages(
        *with_measures(*panels(dataset, _shown_in(dataset), along)),
        [
            *(legend if along else style.swatches(palette)),
            *((Line2D([], [], **look), label) for label, look in levels.values()),
            *band_legend(dataset),
            *(unsettled.legend(dataset) if along else []),
        ],
        xlabel=axis_label(dataset, along[0]) if along else "",
        ylabel="frequency",
        share_x=bool(along),
    ):
        for axes, data in page:
            if data.attrs.get("measure"):
                _measure(axes, data.sortby(along).sel(quantity=data.attrs["measure"]), along)
                continue
            axes.set_ylim(-0.03 if along else 0, 1.03)
            if along:
                _curves(axes, data.sortby(along[0]), along[0], looks)
            else:
                _bars(axes, data, palette)
        yield figure


def _shown_in(dataset: xr.Dataset) -> str:
    """A variable that every drawn point has."""
    names = ("frequency", *_LEVELS, "measure")
    return next((name for name in names if name in dataset and dataset[name].size), "frequency")


def _without_needless_curves(dataset: xr.Dataset) -> xr.Dataset:
    """Cooperation, if one strategy's curve would lie under it."""
    if "cooperation" not in dataset or "role" in dataset.coords or keys_of(dataset).show:
        return dataset
    gaps = abs(dataset["frequency"].fillna(0) - dataset["cooperation"].fillna(0))
    is_equal = (gaps < _HIDDEN).all(swept_dims(dataset))
    return dataset.drop_vars("cooperation") if is_equal.any() else dataset


def _curves(axes: Axes, data: xr.Dataset, dim: str, looks: dict[str, dict[str, Any]]) -> None:
    x = style.sweep_axis(axes, data, dim)
    unsettled.mark_curves(axes, x, data)
    opacity = min(0.15, 0.5 / (data.sizes["strategy"] or 1))  # so that overlaid bands hide no curve
    for name, (_, look) in _LEVELS.items():
        if name in data:
            _band(axes, x, data, name, look, opacity)
    for strategy in strategies_of(data):
        look = looks[strategy] | {"markersize": 2.4, "markevery": len(x) // _MARKED_POINTS + 1}
        _band(axes, x, data.sel(strategy=strategy), "frequency", look, opacity)


def _measure(axes: Axes, data: xr.Dataset, along: list[str]) -> None:
    if along:
        x = style.sweep_axis(axes, data, along[0])
        unsettled.mark_curves(axes, x, data)
        _band(axes, x, data, "measure", _MEASURE, 0.15)
    else:
        _lone_bar(axes, data, "measure")


def _lone_bar(axes: Axes, data: xr.Dataset, name: str) -> None:
    level, ends = data[name].values, _interval(data, name)
    errors = None if ends is None else abs(np.array(ends)[:, None] - level)
    axes.bar_label(axes.bar(0, level, yerr=errors, color="0.6"), [f"{level.item():.4g}"], padding=2)
    axes.set(xticks=[], xlim=(-1.2, 1.2), ymargin=0.15)


def _band(
    axes: Axes, x: Any, data: xr.Dataset, name: str, look: dict[str, Any], opacity: float
) -> None:
    axes.plot(x, data[name].values, **look)
    if (ends := _interval(data, name)) is not None:
        axes.fill_between(x, *ends, color=look["color"], alpha=opacity, linewidth=0)


def _interval(data: xr.Dataset, name: str) -> tuple[Any, Any] | None:
    if f"{name}_low" in data:
        return data[f"{name}_low"].values, data[f"{name}_high"].values
    return None


def _bars(axes: Axes, data: xr.Dataset, palette: dict[str, str]) -> None:
    names = strategies_of(data)
    if not names:  # as in the panel of cooperation between roles
        if "cooperation" in data:
            _lone_bar(axes, data, "cooperation")
        return
    data = data.sel(strategy=names)
    ends = _interval(data, "frequency")
    axes.bar(
        np.arange(len(names)),
        data["frequency"].values,
        yerr=None if ends is None else abs(np.array(ends) - data["frequency"].values),
        color=[palette[name] for name in names],
        error_kw={"linewidth": 0.7},
    )
    style.label_categories(axes, names)
    for name, (_, look) in _LEVELS.items():
        if name in data:
            axes.axhline(data[name].item(), **look)
