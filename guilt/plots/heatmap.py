"""Heat maps over two swept keys, with a panel for each quantity and each further key."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from guilt.plots import style, unsettled
from guilt.plots.maps import Map, draw_map, measure_maps
from guilt.plots.selection import holds_everyone, refusal, require_variables
from guilt.plots.sweep import (
    Panel,
    axis_label,
    columns_for,
    is_present,
    numeric_dims,
    panels,
    roles_of,
    shown,
    swept_dims,
)

_FEWEST_VALUES = 5  # of the second key; with fewer, a panel of curves for each reads better
_ALIKE = 0.1  # cooperation this close to a strategy's frequency needs no map of its own
_MAX_STRATEGIES = 8  # beyond this, only the most frequent get a map
_DRAWN = ("frequency", "cooperation", "measure", "fixation")


def reads_better_than_curves(dataset: xr.Dataset) -> bool:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2 or dataset.sizes[along[1]] < _FEWEST_VALUES:
        return False
    # Chosen `cases` can leave most of the plane empty.
    present = is_present(dataset)
    return bool(present.any([dim for dim in present.dims if dim not in along]).mean() > 0.5)


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = list(dict.fromkeys([*numeric_dims(dataset), *swept_dims(dataset)]))[:2]
    if len(along) < 2:
        return
    x, y = (dim for dim in swept_dims(dataset) if dim in along)
    shares, label = _shares(dataset)
    top = 1.0 if "frequency" in dataset else max(float(s.max()) for s in shares.values()) or 1.0
    maps = {name: Map(level, 0, top) for name, level in shares.items()}
    measures = measure_maps(dataset)
    drawn = (name for name in _DRAWN if name in dataset and dataset[name].size)
    found, columns = panels(dataset, next(drawn, "frequency"), along)
    tiles = [
        Panel(", ".join(filter(None, (shown(name, 32), title))), data.assign_attrs(map=each))
        for title, data in found
        for name, each in (*maps.items(), *measures.items())
    ]
    if (count := len(maps) + len(measures)) > 1:
        columns = columns_for(count)
    for figure, page in style.pages(
        tiles,
        columns,
        unsettled.legend(dataset),
        aspect=0.65 if measures else 0.8,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, data in page:
            mesh = draw_map(axes, data, x, y, data.attrs["map"], "viridis")
            if measures:  # each has a scale of its own
                figure.colorbar(mesh, ax=axes, aspect=14, pad=0.03)
        if not measures:
            rows, every_axes = math.ceil(len(page) / columns), [axes for axes, _ in page]
            figure.colorbar(mesh, ax=every_axes, label=label, aspect=18 * rows, pad=0.02)
        yield figure


def _shares(dataset: xr.Dataset) -> tuple[dict[str, xr.DataArray], str]:
    """What is drawn on the common scale, by name; and what the colour stands for."""
    maps: dict[str, xr.DataArray] = {}
    if "frequency" not in dataset:
        require_variables(dataset, "heatmap", "fixation")
        tried = dataset["fixation"].where(dataset["fixation_low"].notnull())
        for resident in dataset["resident"].values:
            for mutant in dataset["mutant"].values:
                pair = tried.sel(resident=resident, mutant=mutant, drop=True)
                if pair.notnull().any():
                    maps[f"{shown(mutant, 12)} among {shown(resident, 12)}"] = pair
        if not maps:
            raise refusal("heatmap", "a resident and a mutant that were tried")
        return maps, "fixation probability"
    frequency = dataset["frequency"]
    names = []
    for own in roles_of(dataset).values():  # of a pair, the other is the rest
        names += own[:1] if len(own) == 2 and holds_everyone(frequency.sel(strategy=own)) else own
    peaks = frequency.sel(strategy=names).max(swept_dims(dataset)).fillna(0).values
    for position in np.sort(np.argsort(-peaks, kind="stable")[:_MAX_STRATEGIES]):
        maps[names[position]] = frequency.sel(strategy=names[position], drop=True)
    level = dataset.get("cooperation")
    if level is None or any(
        np.allclose(level, each, atol=_ALIKE, equal_nan=True) for each in maps.values()
    ):
        return maps, "frequency"
    return maps | {"cooperation": level}, "frequency, or level of cooperation" if maps else ""
