"""Simulated fixation probabilities, with their 95% intervals."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.plots import style
from guilt.plots.selection import require_variables
from guilt.plots.sweep import numeric_dims, panels, shown, swept_dims


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    require_variables(dataset, "fixation", "fixation", "fixation_high")
    along = (numeric_dims(dataset) or swept_dims(dataset))[:1]
    dim = along[0] if along else None
    joined = bool(numeric_dims(dataset))
    dataset = dataset.sortby(along) if joined else dataset
    palette, markers = style.colours(dataset, "mutant"), style.markers(dataset, "resident")
    tried = dataset["fixation_low"].notnull().any(swept_dims(dataset))
    pairs = [
        (str(dataset["resident"].values[i]), str(dataset["mutant"].values[j]))
        for i, j in np.argwhere(tried.values)
    ]
    legend = [
        (
            Line2D([], [], color=palette[mutant], marker=markers[resident], markersize=4),
            f"{shown(mutant, 12)} among {shown(resident, 12)}",
        )
        for resident, mutant in pairs
    ]
    for figure, page in style.pages(
        *panels(dataset, "fixation_low", along),
        legend,
        xlabel=style.sweep_label(dataset, dim),
        ylabel="fixation probability, 95% interval",
    ):
        for axes, data in page:
            x = style.sweep_axis(axes, data, dim)
            for resident, mutant in pairs:
                pair = data.sel(resident=resident, mutant=mutant)
                colour, marker = palette[mutant], markers[resident]
                low, high = pair["fixation_low"].values, pair["fixation_high"].values
                estimate = np.where(np.isnan(low), np.nan, pair["fixation"].values)
                axes.vlines(x, low, high, color=colour, linewidth=0.9)
                axes.plot(
                    x, estimate, color=colour, marker=marker, ms=3.5, ls="-" if joined else ""
                )
        axes.set_ylim(bottom=0)
        yield figure
