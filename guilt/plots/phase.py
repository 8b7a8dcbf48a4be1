"""Phase diagrams over two numeric keys: the dominant strategy, and cooperation."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from guilt.plots import style, unsettled
from guilt.plots.selection import holds_everyone, refusal
from guilt.plots.sweep import Panel, axis_label, numeric_dims, panels


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2:
        return
    if not holds_everyone(dataset["frequency"]):
        raise refusal("phase", "every strategy, to tell the dominant one")
    x, y = along
    palette = style.colours(dataset)
    kinds = ["dominant strategy", "cooperation"][: 1 + ("cooperation" in dataset)]
    maps = [
        Panel(", ".join(filter(None, (kind, title))), data.assign_attrs(kind=kind))
        for title, data in panels(dataset, "frequency", along)[0]
        for kind in kinds
    ]
    for figure, page in style.pages(
        maps,
        len(kinds),
        [*style.swatches(palette), *unsettled.legend(dataset)],
        aspect=0.6,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, unsorted in page:
            data = unsorted.sortby(along).transpose(y, x, ...)
            cells = (
                style.tile_axis(axes.xaxis, data[x].values),
                style.tile_axis(axes.yaxis, data[y].values),
            )
            if data.attrs["kind"] == "cooperation":
                level = data["cooperation"].values
                mesh = axes.pcolormesh(*cells, level, cmap="cividis", vmin=0, vmax=1)
                figure.colorbar(mesh, ax=axes, aspect=14, pad=0.03)
            else:
                frequency = data["frequency"].fillna(-1).values
                dominant = np.ma.masked_where(frequency.max(-1) < 0, frequency.argmax(-1))
                colours = ListedColormap(list(palette.values()))
                axes.pcolormesh(*cells, dominant, cmap=colours, vmin=-0.5, vmax=len(palette) - 0.5)
            unsettled.mark_tiles(axes, *cells, data)
        yield figure
