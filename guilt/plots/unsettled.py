"""Marks on the points whose frequencies still drift."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

_CROSS: dict[str, Any] = {
    "marker": "x",
    "markersize": 2.5,
    "markeredgewidth": 0.5,
    "markeredgecolor": "0.55",
    "linestyle": "none",
}


def is_among(data: xr.Dataset) -> bool:
    return "settled" in data and bool((data["settled"] == 0).any())


def legend(dataset: xr.Dataset) -> list[tuple[Line2D, str]]:
    return [(Line2D([], [], **_CROSS), "not settled")] if is_among(dataset) else []


def mark_curves(axes: Axes, x: Any, data: xr.Dataset) -> None:
    """Along the upper edge."""
    if is_among(data):
        at = x[data["settled"].values == 0]
        edge = axes.get_xaxis_transform()
        axes.plot(at, np.ones(len(at)), transform=edge, clip_on=False, **_CROSS)


def mark_points(axes: Axes, x: Any, y: Any, data: xr.Dataset) -> None:
    if is_among(data):
        is_marked = data["settled"].values == 0
        axes.plot(x[is_marked], y[is_marked], **_CROSS)


def mark_tiles(axes: Axes, x: Any, y: Any, data: xr.Dataset) -> None:
    """`data` has its dimensions in the order (y, x)."""
    if is_among(data):
        rows, columns = np.nonzero(data["settled"].values == 0)
        cross: dict[str, Any] = _CROSS | {"markersize": min(2.5, 60 / max(len(x), len(y)))}
        cross["path_effects"] = [withStroke(linewidth=1.1, foreground="white")]  # on any colour
        axes.plot(x[columns], y[rows], scalex=False, scaley=False, **cross)


def titled(title: str, data: xr.Dataset) -> str:
    """For a panel that shows a single point."""
    if is_among(data) and not data["settled"].dims:
        return f"{title} (not settled)" if title else "not settled"
    return title
