"""Who lives next to whom at the end of the typical run, as stacked bars."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from guilt.plots import style
from guilt.plots.selection import require_labels, require_variables
from guilt.plots.sweep import panels, strategies_of


def typical_run(point: xr.Dataset) -> xr.Dataset:
    """The replicate that the simulation picked."""
    typical = {dim: point[f"typical_{dim}"].item() for dim in ("network", "replicate")}
    for dim, number in typical.items():
        require_labels(point, "neighbourhood", dim, [number])
    return point.sel(typical)


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    typical = "typical_network", "typical_replicate", "typical_frequency"
    require_variables(dataset, "neighbourhood", "replicate_neighbourhood", *typical)
    palette = style.colours(dataset)
    for figure, page in style.pages(
        *panels(dataset, "neighbourhood"),
        style.swatches(palette),
        aspect=0.55,
        xlabel="focal strategy (above: its share of the population)",
        ylabel="share of neighbours",
        share_x=False,
    ):
        for axes, data in page:
            names = strategies_of(data)
            require_labels(data, "neighbourhood", "neighbour", names)
            run = typical_run(data).sel(strategy=names, neighbour=names)
            shares = run["replicate_neighbourhood"].fillna(0).values
            style.stacked_bars(axes, shares, [palette[name] for name in names])
            if len(names) <= 10:
                for x in np.flatnonzero(shares.any(axis=1)).tolist():
                    share = run["typical_frequency"].values[x]
                    label = f"{share:.0%}" if share >= 0.005 else "<1%"
                    axes.text(x, 1.02, label, ha="center", va="bottom", fontsize=7)
            style.label_categories(axes, names)
            axes.set(ylim=(0, 1.14), yticks=[0, 0.5, 1])
        yield figure
