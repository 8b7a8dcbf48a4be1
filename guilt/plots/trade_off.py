"""Each further measure against the first, such as welfare against cost, along a swept key."""

from collections.abc import Iterator
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.errors import InputError
from guilt.methods.quantities import measure_names
from guilt.plots import style
from guilt.plots.sweep import Panel, numeric_dims, panels, setting, shown, swept_dims

_MAX_CURVES = 7
_LOOK: dict[str, Any] = {"marker": "o", "markersize": 2.5}


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """A second swept key gives a family of curves. Labels mark where each begins and ends."""
    names, along = measure_names(dataset), numeric_dims(dataset)[:1]
    if len(names) < 2 or not along:
        raise InputError(
            "The trade-off picture needs two or more measures along quantity, and a swept numeric "
            "key. Add those, or ask for another picture."
        )
    across = [dim for dim in swept_dims(dataset) if dim not in along][:1]
    curves = style.family(dataset, across[0], _MAX_CURVES) if across else [(0, "black", "")]
    legend = [(Line2D([], [], color=colour, **_LOOK), label) for _, colour, label in curves]
    found, columns = panels(dataset.sortby(along), "measure", [*along, *across])
    pairs = [
        Panel(title, data.assign_attrs(measure=name)) for title, data in found for name in names[1:]
    ]
    columns = columns if len(names) == 2 else min(len(names) - 1, 3)
    for figure, page in style.pages(
        pairs, columns, legend if across else [], xlabel=shown(names[0], 40)
    ):
        for axes, data in page:
            axes.margins(0.12)
            for position, colour, _ in curves:
                curve = data["measure"].isel(dict.fromkeys(across, position))
                _curve(axes, curve.sel(quantity=[names[0], data.attrs["measure"]]), colour)
        yield figure


def _curve(axes: Axes, curve: xr.DataArray, colour: Any) -> None:
    dim = str(curve.dims[0])
    curve = curve.dropna(dim)
    axes.plot(*curve.values.T, color=colour, **_LOOK)
    ends = {tuple(curve.values[end]): curve[dim].values[end] for end in (-1, 0)[: len(curve)]}
    for place, value in ends.items():
        axes.annotate(
            setting(dim, value.item()),
            place,
            xytext=(0, 4),
            textcoords="offset points",
            ha="center",
            fontsize=6.5,
            color=colour,
        )
