"""Phase diagrams over two numeric keys: the dominant strategy, cooperation and measures."""

from collections.abc import Iterator

import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from guilt.plots import style, unsettled
from guilt.plots.maps import Map, draw_map, measure_maps
from guilt.plots.selection import holds_everyone, refusal
from guilt.plots.sweep import Panel, axis_label, columns_for, numeric_dims, panels, roles_of, shown


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2:
        return
    x, y = along
    palette, phases = style.colours(dataset), []
    for role, names in roles_of(dataset).items():
        if not holds_everyone(dataset["frequency"].sel(strategy=names)):
            raise refusal("phase", "every strategy, to tell the dominant one")
        frequency = dataset["frequency"].where(dataset["strategy"].isin(names)).fillna(-1)
        dominant = frequency.argmax("strategy").where(frequency.max("strategy") >= 0)
        phases.append((role or "dominant strategy", Map(dominant, -0.5, len(palette) - 0.5)))
    maps = [*phases, *measure_maps(dataset).items()]
    if "cooperation" in dataset:
        maps.insert(len(phases), ("cooperation", Map(dataset["cooperation"], 0, 1)))
    tiles = [
        Panel(", ".join(filter(None, (shown(name, 32), title))), data.assign_attrs(map=each))
        for title, data in panels(dataset, "frequency", along)[0]
        for name, each in maps
    ]
    for figure, page in style.pages(
        tiles,
        columns_for(len(maps)),
        [*style.swatches(palette), *unsettled.legend(dataset)],
        aspect=0.6,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, data in page:
            if any(data.attrs["map"] is each for _, each in phases):
                draw_map(
                    axes, data, x, y, data.attrs["map"], ListedColormap(list(palette.values()))
                )
            else:
                mesh = draw_map(axes, data, x, y, data.attrs["map"], "cividis")
                figure.colorbar(mesh, ax=axes, aspect=14, pad=0.03)
        yield figure
