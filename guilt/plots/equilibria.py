"""Rest points: how many there are along a numeric key, or else what each is made of."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from guilt.plots import style
from guilt.plots.selection import require_variables, require_whole
from guilt.plots.sweep import axis_label, by_role, numeric_dims, panels

_COUNTS: dict[str, dict[str, Any]] = {
    "isolated": {"color": "black", "marker": "o", "markersize": 2.5},
    "of these, stable": {"color": "#332288", "marker": "s", "markersize": 2.5},
    "continua": {"color": "#999933", "marker": "^", "markersize": 3, "linestyle": "--"},
}
_MAX_BARS = 24


def census(point: xr.Dataset) -> tuple[int, int, int]:
    """The numbers of isolated rest points, of stable ones, and of continua."""
    component = point["component"].values
    corners = np.bincount(component[component >= 0])
    stable = (point["stability"].values == "stable").sum()
    return int((corners == 1).sum()), int(stable), int((corners > 1).sum())


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    require_variables(dataset, "equilibria", "component", "stability", "leading_eigenvalue")
    along = numeric_dims(dataset)[:1]
    return _counts(dataset, along[0]) if along else _compositions(dataset)


def _counts(dataset: xr.Dataset, dim: str) -> Iterator[Figure]:
    require_whole(dataset, "equilibria", "point")
    legend = [(Line2D([], [], **look), label) for label, look in _COUNTS.items()]
    found = panels(dataset.sortby(dim), "equilibrium", [dim])
    for figure, page in style.pages(
        *found, legend, xlabel=axis_label(dataset, dim), ylabel="equilibria"
    ):
        for axes, data in page:
            counts = np.array([census(data.isel({dim: i})) for i in range(data.sizes[dim])], float)
            counts[~counts.any(axis=1)] = np.nan  # a point that was not computed
            for series, look in zip(counts.T, _COUNTS.values(), strict=True):
                axes.plot(style.sweep_axis(axes, data, dim), series, **look)
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        yield figure


def _compositions(dataset: xr.Dataset) -> Iterator[Figure]:
    palette = style.colours(dataset)
    found, columns = by_role(*panels(dataset, "equilibrium"))
    for figure, page in style.pages(
        found,
        min(columns, 2),
        style.swatches(palette),
        xlabel="component (a continuum has a bar for each corner)",
        ylabel="frequency",
        share_x=False,
    ):
        for axes, data in page:
            points = data.isel(point=data["component"].values >= 0)
            if (total := points.sizes["point"]) > _MAX_BARS:
                points = points.sortby("leading_eigenvalue").isel(point=slice(_MAX_BARS))
                axes.set_title(
                    f"{axes.get_title()}\nthe {_MAX_BARS} most stable of {total:,}".strip()
                )
            colours = [palette[name] for name in points["strategy"].values]
            style.stacked_bars(axes, points["equilibrium"].fillna(0).values, colours)
            pairs = zip(points["stability"].values, points["component"].values, strict=True)
            style.label_categories(axes, [f"{kind} {number}" for kind, number in pairs])
        yield figure
