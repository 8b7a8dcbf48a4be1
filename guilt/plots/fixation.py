"""Fixation probabilities beside the neutral 1/N, and the measures until absorption."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.errors import InputError
from guilt.plots import style
from guilt.plots.look import keys_of
from guilt.plots.selection import require_variables
from guilt.plots.sweep import numeric_dims, panels, shown, swept_dims, with_measures

MAX_PAIRS = 12
_NEUTRAL: dict[str, Any] = {"color": "0.45", "linestyle": (0, (3, 2)), "linewidth": 0.8}
_ORDERS = 1e3  # probabilities that span more go on a logarithmic axis


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """Sampled ones have their 95% intervals."""
    require_variables(dataset, "fixation", "fixation")
    if "fixation_low" in dataset:
        require_variables(dataset, "fixation", "fixation_high")
    along = (numeric_dims(dataset) or swept_dims(dataset))[:1]
    dim = along[0] if along else None
    joined = dim != "graph" and bool(numeric_dims(dataset))  # graphs have no order
    dataset = dataset.sortby(along) if joined else dataset
    looks = _looks(dataset, joined)
    if not 0 < len(looks) <= MAX_PAIRS:
        return
    legend = [
        (Line2D([], [], **look), _pair_name(dataset, resident, mutant))
        for (resident, mutant), look in looks.items()
    ]
    if "neutral_fixation" in dataset:
        legend.append((Line2D([], [], **_NEUTRAL), "1/N"))
    found = panels(dataset, "fixation", along)
    for figure, page in style.pages(
        *(with_measures(*found) if "measure_until_absorbed" in dataset else found),
        legend,
        xlabel=style.sweep_label(dataset, dim),
        ylabel="fixation probability" + (", 95% interval" if _has_intervals(dataset) else ""),
    ):
        for axes, data in page:
            x = style.sweep_axis(axes, data, dim)
            if measure := data.attrs.get("measure"):
                totals = data["measure_until_absorbed"].sel(quantity=measure)
                for (resident, mutant), look in looks.items():
                    axes.plot(x, totals.sel(resident=resident, mutant=mutant).values, **look)
                axes.set_ylabel(f"{shown(measure)} until absorbed")
                _scale(axes, dataset["measure_until_absorbed"].sel(quantity=measure))
            else:
                _probabilities(axes, x, data, looks)
                _scale(axes, dataset["fixation"])
        yield figure


def _has_intervals(data: xr.Dataset) -> bool:
    bands = keys_of(data).bands
    if "fixation_low" in data and bands == "sem":
        raise InputError("figure.bands=sem has no meaning for fixation. Use interval or none.")
    return "fixation_low" in data and bands != "none"


def _pair_name(dataset: xr.Dataset, resident: str, mutant: str) -> str:
    if "role" in dataset.coords:
        return f"{mutant} among {', '.join(label.partition('.')[2] for label in resident.split())}"
    return f"{shown(mutant, 12)} among {shown(resident, 12)}"


def _looks(dataset: xr.Dataset, joined: bool) -> dict[tuple[str, str], dict[str, Any]]:
    """For each resident and mutant that some point has tried."""
    palette, markers = style.colours(dataset, "mutant"), style.markers(dataset, "resident")
    tried = dataset["fixation"].notnull().any(swept_dims(dataset))
    return {
        (resident, mutant): {
            "color": palette[mutant],
            "marker": markers[resident],
            "markersize": 3,
            "linestyle": "-" if joined else "",
        }
        for resident in markers
        for mutant in palette
        if resident != mutant and tried.sel(resident=resident, mutant=mutant)
    }


def _probabilities(
    axes: Axes, x: Any, data: xr.Dataset, looks: dict[tuple[str, str], dict[str, Any]]
) -> None:
    for (resident, mutant), look in looks.items():
        pair = data.sel(resident=resident, mutant=mutant)
        axes.plot(x, pair["fixation"].values, **look)
        if _has_intervals(pair):
            ends = pair["fixation_low"].values, pair["fixation_high"].values
            axes.vlines(x, *ends, color=look["color"], linewidth=0.9)
    if "neutral_fixation" in data:
        neutral = np.atleast_1d(data["neutral_fixation"].values)
        if np.nanmin(neutral) == np.nanmax(neutral):
            axes.axhline(np.nanmin(neutral), **_NEUTRAL)
        else:
            axes.plot(x, neutral, **_NEUTRAL)


def _scale(axes: Axes, everywhere: xr.DataArray) -> None:
    """By the values of all panels, which share it."""
    finite = everywhere.values[np.isfinite(everywhere.values)]
    if len(finite) and 0 < _ORDERS * finite.min() < finite.max():
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
