"""Rest points as the pictures of a flow mark them."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from guilt.exact.rest_points import rest_points
from guilt.fitness.polynomial import Polynomial
from guilt.plots import style
from guilt.plots.sweep import strategies_of

_FACES = {"stable": "black", "neutral": "0.65", "unstable": "white"}
_LOOK: dict[str, Any] = {"marker": "o", "markersize": 5, "markeredgewidth": 0.8, "linestyle": ""}


def own_strategies(data: xr.Dataset) -> xr.Dataset:
    """Without the strategies that only other points of the sweep have."""
    names = strategies_of(data)
    return data.sel(strategy=names, opponent=names)


def replicator_rest_points(data: xr.Dataset) -> list[tuple[Any, list[str]]]:
    """For each component, its corners and their stabilities."""
    found = rest_points(Polynomial.stored_in(data))
    members = [found["component"] == number for number in np.unique(found["component"])]
    return [(found["equilibrium"][each], found["stability"][each].tolist()) for each in members]


def mark(
    axes: Axes, x: float, y: float, stability: str, edge: Any = "black", raised: float = 0
) -> None:
    """`raised` is in heights of the mark."""
    place = offset_copy(axes.transData, axes.get_figure(root=True), y=6 * raised, units="points")
    face = edge if stability == "stable" else _FACES[stability]
    axes.plot(
        x,
        y,
        **_LOOK,
        markerfacecolor=face,
        markeredgecolor=edge,
        clip_on=False,
        zorder=5,
        transform=place,
    )


def legend() -> style.Legend:
    return [
        (Line2D([], [], **_LOOK, markerfacecolor=face, markeredgecolor="black"), stability)
        for stability, face in _FACES.items()
    ]
