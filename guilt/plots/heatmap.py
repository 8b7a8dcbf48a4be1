"""Heat maps over two swept keys, with a panel for each quantity and each further key."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from guilt.plots import style, unsettled
from guilt.plots.selection import holds_everyone, refusal, require_variables
from guilt.plots.sweep import Panel, axis_label, numeric_dims, panels, shown, swept_dims

_FEWEST_VALUES = 5  # of the second key; with fewer, a panel of curves for each reads better
_ALIKE = 0.1  # cooperation this close to a strategy's frequency needs no map of its own
_MAX_STRATEGIES = 8  # beyond this, only the most frequent get a map


def reads_better_than_curves(dataset: xr.Dataset) -> bool:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2 or dataset.sizes[along[1]] < _FEWEST_VALUES:
        return False
    # Chosen `cases` can leave most of the plane empty.
    others = [dim for dim in dataset["payoff_matrix"].dims if dim not in along]
    return bool(dataset["payoff_matrix"].notnull().any(others).mean() > 0.5)


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = list(dict.fromkeys([*numeric_dims(dataset), *swept_dims(dataset)]))[:2]
    if len(along) < 2:
        return
    x, y = (dim for dim in swept_dims(dataset) if dim in along)
    quantities, label = _quantities(dataset)
    found, columns = panels(quantities, "level", along)
    names = [str(name) for name in quantities["quantity"].values]
    maps = [
        Panel(", ".join(filter(None, (shown(name, 32), title))), data.sel(quantity=name))
        for title, data in found
        for name in names
    ]
    if len(names) > 1:
        columns = len(names) if len(names) <= 4 else 3
    top = 1.0 if "frequency" in dataset else float(quantities["level"].max()) or 1.0
    for figure, page in style.pages(
        maps,
        columns,
        unsettled.legend(dataset),
        aspect=0.8,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, unsorted in page:
            data = unsorted.sortby([dim for dim in along if dim in numeric_dims(dataset)])
            places = (
                style.tile_axis(axes.xaxis, data[x].values),
                style.tile_axis(axes.yaxis, data[y].values),
            )
            levels = data["level"].transpose(y, x).values
            mesh = axes.pcolormesh(*places, levels, cmap="viridis", vmin=0, vmax=top)
            mesh.set_rasterized(True)  # PDF viewers draw seams between tiles
            unsettled.mark_tiles(axes, *places, data.transpose(y, x))
        every_axes = [axes for axes, _ in page]
        rows = math.ceil(len(page) / columns)
        figure.colorbar(mesh, ax=every_axes, label=label, aspect=18 * rows, pad=0.02)
        yield figure


def _quantities(dataset: xr.Dataset) -> tuple[xr.Dataset, str]:
    """A `level` for each `quantity`, and what the colour stands for."""
    maps: dict[str, xr.DataArray] = {}
    if "frequency" not in dataset:
        require_variables(dataset, "heatmap", "fixation")
        label = "fixation probability"
        tried = dataset["fixation"].where(dataset["fixation_low"].notnull())
        for resident in dataset["resident"].values:
            for mutant in dataset["mutant"].values:
                pair = tried.sel(resident=resident, mutant=mutant, drop=True)
                if pair.notnull().any():
                    maps[f"{shown(mutant, 12)} among {shown(resident, 12)}"] = pair
        if not maps:
            raise refusal("heatmap", "a resident and a mutant that were tried")
    else:
        frequency = dataset["frequency"]
        label = "frequency"
        names = frequency["strategy"].values
        peaks = frequency.max(swept_dims(dataset)).fillna(0).values
        kept = np.sort(np.argsort(-peaks, kind="stable")[:_MAX_STRATEGIES])
        is_pair = len(names) == 2 and holds_everyone(frequency)
        for name in names[:1] if is_pair else names[kept]:  # of a pair, the other is the rest
            maps[str(name)] = frequency.sel(strategy=name, drop=True)
        level = dataset.get("cooperation")
        if level is not None and not any(
            np.allclose(level, each, atol=_ALIKE, equal_nan=True) for each in maps.values()
        ):
            maps["cooperation"] = level
            label = "frequency, or level of cooperation"
    levels = xr.concat(list(maps.values()), "quantity").assign_coords(quantity=list(maps))
    marks = {"settled": dataset["settled"]} if "settled" in dataset else {}
    return xr.Dataset({"level": levels, **marks}, attrs=dataset.attrs), label
