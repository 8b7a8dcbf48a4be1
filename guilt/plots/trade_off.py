"""Each further measure against the first, such as welfare against cost, along a swept key."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from guilt.errors import InputError
from guilt.methods.quantities import measure_names
from guilt.plots import style, unsettled
from guilt.plots.sweep import Panel, axis_label, numeric_dims, panels, shown, swept_dims

_MAX_CURVES = 7
_LOOK: dict[str, Any] = {"marker": "o", "markersize": 2.5}
_ROOM = 0.07  # that a label keeps from the others, as a share of the axes


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """A second swept key gives a family of curves. Points are labelled where there is room."""
    names, along = measure_names(dataset), (numeric_dims(dataset) or swept_dims(dataset))[:1]
    if len(names) < 2 or not along:
        raise InputError(
            "There is no trade-off picture without two or more measures along quantity, and a "
            "swept key. Add those, or ask for another picture."
        )
    dim, is_numeric = along[0], bool(numeric_dims(dataset))
    across = [each for each in swept_dims(dataset) if each != dim][:1]
    curves = style.family(dataset, across[0], _MAX_CURVES) if across else [(0, "black", "")]
    legend = [
        (Line2D([], [], color=colour, **_LOOK), label) for _, colour, label in curves if label
    ]
    legend += [(Line2D([], [], linestyle=""), f"labels: {axis_label(dataset, dim)}")]
    found, columns = panels(
        dataset.sortby(dim) if is_numeric else dataset, "measure", along + across
    )
    pairs = [
        Panel(title, data.assign_attrs(measure=name)) for title, data in found for name in names[1:]
    ]
    columns = columns if len(names) == 2 else min(len(names) - 1, 3)
    for figure, page in style.pages(
        pairs, columns, [*legend, *unsettled.legend(dataset)], xlabel=shown(names[0], 40)
    ):
        for axes, data in page:
            both, points = data.sel(quantity=[names[0], data.attrs["measure"]]), []
            for position, colour, _ in curves:
                curve = both.isel(dict.fromkeys(across, position))
                _curve(axes, curve, colour, is_numeric)
                points += [
                    (*each, colour)
                    for each in zip(curve["measure"].values, curve[dim].values, strict=True)
                ]
            _label(axes, points)
        yield figure


def _curve(axes: Axes, curve: xr.Dataset, colour: Any, is_joined: bool) -> None:
    x, y = curve["measure"].values.T
    axes.plot(x, y, color=colour, linestyle="-" if is_joined else "", **_LOOK)
    if "measure_low" in curve:
        low, high = curve["measure_low"].values.T, curve["measure_high"].values.T
        axes.hlines(y, low[0], high[0], color=colour, linewidth=0.5, alpha=0.6)
        axes.vlines(x, low[1], high[1], color=colour, linewidth=0.5, alpha=0.6)
    unsettled.mark_points(axes, x, y, curve)


def _label(axes: Axes, points: list[tuple[Any, Any, Any]]) -> None:
    axes.margins(0.1)
    axes.autoscale_view()
    taken: list[Any] = []
    for place, value, colour in points:
        spot = axes.transLimits.transform(place)
        if np.isfinite(spot).all() and all(abs(spot - other).max() > _ROOM for other in taken):
            taken.append(spot)
            axes.annotate(
                shown(value.item()),
                place,
                xytext=(3, 3),
                textcoords="offset points",
                fontsize=6.5,
                color=colour,
                path_effects=[withStroke(linewidth=1.5, foreground="white")],
            )
