"""Weak selection: how each frequency leaves 1/q, and the critical b/c where a sweep changes it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.plots import style
from guilt.plots.selection import require_variables
from guilt.plots.sweep import Panel, numeric_dims, panels, strategies_of, swept_dims

_RATIO = "critical b/c"
_ZERO: dict[str, Any] = {"color": "0.45", "linewidth": 0.6, "zorder": 1}
_WIDE = 50  # ratios whose sizes span more than this go on a logarithmic axis


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """Curves along a swept key, or else bars."""
    require_variables(dataset, "weak-selection", "critical_ratio")
    along = (numeric_dims(dataset) or swept_dims(dataset))[:1]
    dim = along[0] if along else None
    is_joined = dim != "graph" and bool(numeric_dims(dataset))  # graphs have no order
    dataset = dataset.sortby(along) if is_joined else dataset
    palette, markers = style.colours(dataset), style.markers(dataset)
    line: dict[str, Any] = {
        "linestyle": "-" if is_joined else "",
        "markersize": 3,
        "markeredgewidth": 0,
    }
    looks = {name: {"color": palette[name], "marker": markers[name], **line} for name in palette}
    found, columns = panels(dataset, "frequency_slope", along)
    if any(len(np.unique(panel.data["critical_ratio"])) > 1 for panel in found):
        found, columns = [each for panel in found for each in _with_ratio(panel)], 2
    else:
        found = list(map(_titled, found))
    for figure, page in style.pages(
        found,
        columns,
        [(Line2D([], [], **look), name) for name, look in looks.items()] if along else [],
        xlabel=style.sweep_label(dataset, dim),
        ylabel="slope of the frequency in β",
    ):
        for axes, data in page:
            if data.attrs.get("measure"):
                _ratios(
                    axes, style.sweep_axis(axes, data, dim), data["critical_ratio"].values, line
                )
                continue
            axes.axhline(0, **_ZERO)
            names = strategies_of(data)
            slopes = data["frequency_slope"].sel(strategy=names).values
            if dim is None:
                axes.bar(range(len(names)), slopes, color=[palette[name] for name in names])
                style.label_categories(axes, names)
            else:
                x = style.sweep_axis(axes, data, dim)
                for name, own in zip(names, slopes.T, strict=True):
                    axes.plot(x, own, **looks[name])
        yield figure


def _with_ratio(panel: Panel) -> list[Panel]:
    return [Panel(panel.title, panel.data.assign_attrs(measure=name)) for name in ("", _RATIO)]


def _titled(panel: Panel) -> Panel:
    ratio = f"{_RATIO} = {panel.data['critical_ratio'].values.flat[0]:.4g}"
    return Panel(", ".join(filter(None, (panel.title, ratio))), panel.data)


def _ratios(axes: Axes, x: Any, ratios: Any, line: dict[str, Any]) -> None:
    """No line joins two of unlike signs, as a pole lies between them."""
    for sign in (1, -1):
        axes.plot(x, np.where(sign * ratios > 0, ratios, np.nan), color="black", marker="o", **line)
    axes.axhline(0, **_ZERO)
    edge = axes.get_xaxis_transform()
    for at in x[np.isinf(ratios)]:
        axes.text(at, 1, "∞", transform=edge, ha="center", va="top")
    sizes = abs(ratios[np.isfinite(ratios)])
    if len(sizes) and sizes.max() > _WIDE * sizes.min():
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(sizes.min())))
        axes.yaxis.set_major_formatter("{x:g}")
