"""Phase diagrams over two numeric keys: the dominant strategy, cooperation and measures."""

from collections.abc import Iterator

import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from guilt.plots import style, unsettled
from guilt.plots.maps import Map, draw_map, measure_maps
from guilt.plots.selection import holds_everyone, refusal
from guilt.plots.sweep import Panel, axis_label, numeric_dims, panels, shown


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2:
        return
    if not holds_everyone(dataset["frequency"]):
        raise refusal("phase", "every strategy, to tell the dominant one")
    x, y = along
    palette = style.colours(dataset)
    frequency = dataset["frequency"].fillna(-1)
    dominant = frequency.argmax("strategy").where(frequency.max("strategy") >= 0)
    phases = Map(dominant, -0.5, len(palette) - 0.5)
    maps = [("dominant strategy", phases), *measure_maps(dataset).items()]
    if "cooperation" in dataset:
        maps.insert(1, ("cooperation", Map(dataset["cooperation"], 0, 1)))
    tiles = [
        Panel(", ".join(filter(None, (shown(name, 32), title))), data.assign_attrs(map=each))
        for title, data in panels(dataset, "frequency", along)[0]
        for name, each in maps
    ]
    for figure, page in style.pages(
        tiles,
        len(maps) if len(maps) <= 4 else 3,
        [*style.swatches(palette), *unsettled.legend(dataset)],
        aspect=0.6,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, data in page:
            if data.attrs["map"] is phases:
                draw_map(axes, data, x, y, phases, ListedColormap(list(palette.values())))
            else:
                mesh = draw_map(axes, data, x, y, data.attrs["map"], "cividis")
                figure.colorbar(mesh, ax=axes, aspect=14, pad=0.03)
        yield figure
