"""Frequencies and measures over time."""

import json
from collections.abc import Iterator

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator

from guilt.plots import style
from guilt.plots.sweep import by_role, panels, strategies_of, with_measures


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    palette = style.colours(dataset)
    legend = [(Line2D([], [], color=colour, lw=2), name) for name, colour in palette.items()]
    for variable in ("trajectory", "replicator_trajectory"):
        if variable not in dataset:
            continue
        clock = "step" if "step" in dataset[variable].dims else "time"
        label = step_name(dataset) if clock == "step" else "time"
        found = panels(dataset.drop_vars("cooperation", errors="ignore"), variable)
        measured = variable.replace("traj", "measure_traj")
        found = with_measures(*found) if measured in dataset else by_role(*found)
        for figure, page in style.pages(
            *found, legend, aspect=0.55, xlabel=label, ylabel="frequency"
        ):
            for axes, data in page:
                if measure := data.attrs.get("measure"):
                    _course(axes, data[measured].sel(quantity=measure), "black")
                else:
                    for name in strategies_of(data):
                        _course(axes, data[variable].sel(strategy=name), palette[name])
                    axes.set_ylim(-0.03, 1.03)
                axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
                if clock == "step":
                    axes.xaxis.set_major_formatter(EngFormatter(sep="", useMathText=False))
            yield figure


def _course(axes: Axes, values: xr.DataArray, colour: str) -> None:
    (clock,) = values.dims
    known = values.dropna(clock)
    axes.plot(known[clock].values, known.values, color=colour)


def step_name(dataset: xr.Dataset) -> str:
    unit = json.loads(dataset.attrs["config"])["unit"]
    return f"{unit}s" if isinstance(unit, str) else "steps"
