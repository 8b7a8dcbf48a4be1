"""Two strategies: the gradient of selection with its rest points, over the stationary distribution.

The first swept key gives a family of curves.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.fitness.polynomial import Polynomial
from guilt.plots import rest_points, style
from guilt.plots.sweep import numeric_dims, panels, shown, strategies_of, swept_dims

_MAX_CURVES = 7
_COLUMNS = 3


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    if dataset.sizes["strategy"] != 2 or "payoff_matrix" not in dataset:
        return
    along = (numeric_dims(dataset) or swept_dims(dataset))[:1]
    members: list[dict[str, Any]] = [{}]
    colours: Any = ["black"]
    legend = list(rest_points.legend())
    if along:
        curves = style.family(dataset, along[0], _MAX_CURVES)
        members = [{along[0]: position} for position, _, _ in curves]
        colours = [colour for _, colour, _ in curves]
        legend += [(Line2D([], [], color=colour), label) for _, colour, label in curves]
    found, _ = panels(dataset, "payoff_matrix", along)
    for begin in range(0, len(found), _COLUMNS):
        page = found[begin : begin + _COLUMNS]
        figure, grid = _figure(dataset, len(page))
        for column, (title, data) in zip(grid.T, page, strict=True):
            column[0].set_title(style.wrapped(title, figure.get_figwidth() / len(page)))
            marks = []
            for member, colour in zip(members, colours, strict=True):
                point = data.isel(member)
                if len(strategies_of(point)) == 2:
                    rest_points.require_flow(dataset, point, "gradient")
                    marks += [(*mark, colour) for mark in _curves(column, point, colour)]
            _mark_all(column[0], marks)
        style.add_legend(figure, legend)
        yield figure


def _figure(dataset: xr.Dataset, columns: int) -> tuple[Figure, Any]:
    heights = [1.9, 1.2] if "state" in dataset else [2.3]
    width = style.COLUMN if columns == 1 else style.PAGE
    size, shared = (width, sum(heights) + 0.3), {"sharex": True, "sharey": "row"}
    figure, grid = style.new_page(size, len(heights), columns, height_ratios=heights, **shared)
    grid[0, 0].set_xlim(-0.04, 1.04)
    grid[0, 0].set_ylabel("gradient of selection")
    if "state" in dataset:
        grid[1, 0].set_ylabel("stationary probability")
    for column in grid.T:
        column[0].axhline(0, color="0.6", linewidth=0.5)
        label = f"frequency of {shown(dataset['strategy'].values[0])}"
        column[-1].set_xlabel(style.wrapped(label, (figure.get_figwidth() - 0.6) / len(grid.T)))
    return figure, grid


def _curves(column: list[Axes], point: xr.Dataset, colour: Any) -> list[tuple[float, str]]:
    """Draw one point's, and return its rest points."""
    if rest_points.has_chain(point):
        states = rest_points.chain_of(point)
        x = states["state"].values[:, 0] / states["state"].values[0].sum()
        gradient = states["gradient"].values[:, 0]
        column[1].plot(x, states["state_probability"].values, color=colour)
        marks = crossings(x, gradient)
    else:
        x = np.linspace(0, 1, 401)
        gradient = Polynomial.stored_in(point).velocity(np.column_stack([x, 1 - x]))[:, 0]
        marks = [
            (corner[0], stability)
            for corners, stabilities, _ in rest_points.replicator_rest_points(point)
            for corner, stability in zip(corners, stabilities, strict=True)
        ]
    column[0].plot(x, gradient, color=colour)
    return marks


def _mark_all(axes: Axes, marks: list[tuple[float, str, Any]]) -> None:
    """Where curves share a rest point, one mark serves if they agree. Otherwise they stack."""
    for place in {round(mark[0], 2) for mark in marks}:
        here = [mark for mark in marks if round(mark[0], 2) == place]
        if len(here) > 1 and len({stability for _, stability, _ in here}) == 1:
            here = [(here[0][0], here[0][1], "black")]
        for row, (x, stability, colour) in enumerate(here):
            rest_points.mark(axes, x, 0, stability, colour, raised=row - (len(here) - 1) / 2)


def crossings(x: Any, gradient: Any) -> list[tuple[float, str]]:
    """The rest points of a finite population: where the gradient changes sign, and the ends.

    Zealots, and a rule that does not imitate, can make an end no rest point.
    """
    moving = np.flatnonzero(np.abs(gradient) > 1e-13)
    if not len(moving):
        return [(0, "neutral"), (1, "neutral")]
    rests_first, rests_last = moving[0] > 0, moving[-1] < len(x) - 1
    x, gradient = x[moving], gradient[moving]
    marks = [(0.0, "stable" if gradient[0] < 0 else "unstable")] if rests_first else []
    for i in np.flatnonzero(np.diff(np.sign(gradient))):
        place = x[i] + (x[i + 1] - x[i]) * gradient[i] / (gradient[i] - gradient[i + 1])
        marks.append((float(place), "stable" if gradient[i] > 0 else "unstable"))
    if rests_last:
        marks.append((1.0, "stable" if gradient[-1] > 0 else "unstable"))
    return marks
