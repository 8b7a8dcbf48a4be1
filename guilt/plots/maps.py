"""One quantity as coloured tiles over two swept keys."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from guilt.methods.quantities import measure_names
from guilt.plots import style, unsettled
from guilt.plots.sweep import numeric_dims


class Map(NamedTuple):
    level: xr.DataArray  # at every point of the sweep
    low: float  # the ends of the scale
    high: float


def measure_maps(dataset: xr.Dataset) -> dict[str, Map]:
    """Each of the user's measures, on a scale from its least value to its greatest."""
    maps = {}
    for name in measure_names(dataset):
        level = dataset["measure"].sel(quantity=name, drop=True)
        if len(known := level.values[np.isfinite(level.values)]):
            maps[name] = Map(level, known.min(), known.max())
    return maps


def draw_map(axes: Axes, data: xr.Dataset, x: str, y: str, shown: Map, colours: Any) -> QuadMesh:
    """`data` is one panel's slice of the sweep, which leaves the dimensions `x` and `y`."""
    data = data.sortby([dim for dim in (x, y) if dim in numeric_dims(data)])
    level = shown.level.sel({dim: data[dim].values for dim in shown.level.dims})
    places = (
        style.tile_axis(axes.xaxis, data[x].values),
        style.tile_axis(axes.yaxis, data[y].values),
    )
    mesh = axes.pcolormesh(
        *places, level.transpose(y, x).values, cmap=colours, vmin=shown.low, vmax=shown.high
    )
    mesh.set_rasterized(True)  # PDF viewers draw seams between tiles
    unsettled.mark_tiles(axes, *places, data.transpose(y, x, ...))
    return mesh
