"""Three strategies on their triangle: the flow, its rest points and the stationary distribution."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.tri import LinearTriInterpolator, Triangulation

from guilt.exact.roots import distinct_points, newton
from guilt.fitness.polynomial import Polynomial
from guilt.game.counts import all_counts
from guilt.plots import rest_points, style
from guilt.plots.selection import holds_everyone, refusal
from guilt.plots.sweep import Panel, panels, shown

CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])
_GRID, _ALONG, _RARE = 90, 1000, 1e-9
_COURSE: dict[str, Any] = {"color": "#D55E00", "linewidth": 1.3}


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    if "payoff_matrix" not in dataset:
        return
    found, columns = panels(dataset, "payoff_matrix")
    cut = [Panel(title, rest_points.own_strategies(data)) for title, data in found]
    triangles = [panel for panel in cut if panel.data.sizes["strategy"] == 3]
    for _, point in triangles:
        rest_points.require_flow(dataset, point, "simplex")
        if "trajectory" in point and not holds_everyone(point["trajectory"]):
            raise refusal("simplex", "every strategy of the trajectory")
    legend = list(rest_points.legend()) if rest_points.has_replicator_flow(dataset) else []
    if "trajectory" in dataset:
        legend.append((Line2D([], [], **_COURSE), "trajectory, from the square"))
    for figure, page in style.pages(
        triangles, min(columns, 2), legend, aspect=0.8, share_x=False, share_y=False
    ):
        for axes, data in page:
            _triangle(axes, data)
        yield figure


def _triangle(axes: Axes, data: xr.Dataset) -> None:
    outline = Polygon(CORNERS, fill=False, linewidth=0.8, zorder=3)
    axes.add_patch(outline)
    x, y = np.meshgrid(np.linspace(0, 1, _GRID), np.linspace(0, CORNERS[2, 1], _GRID))
    if rest_points.has_chain(data):
        u, v = _finite_population(axes, rest_points.chain_of(data), x, y)
    else:
        u, v = _replicator_flow(data, x, y)
    if np.hypot(u, v).max() > 0:
        axes.streamplot(x, y, u, v, color="0.3", linewidth=0.45, arrowsize=0.55, density=0.9)
    if "trajectory" in data:
        course = data["trajectory"].dropna(data["trajectory"].dims[0]).values @ CORNERS
        axes.plot(*course.T, **_COURSE, zorder=4, marker="s", markersize=3, markevery=[0])
    if rest_points.has_replicator_flow(data):
        _edge_arrows(axes, data)
        _rest_points(axes, data)
    _name_corners(axes, data)
    axes.set(xlim=(-0.06, 1.06), ylim=(-0.1, 0.96), aspect="equal")
    axes.set_axis_off()


def _rest_points(axes: Axes, data: xr.Dataset) -> None:
    components = rest_points.replicator_rest_points(data)
    if any(is_curved for *_, is_curved in components):
        dots = _inner_rest_points(data) @ CORNERS
        axes.plot(*dots.T, "o", color="0.65", markersize=2.5, markeredgewidth=0, zorder=4)
    for corners, stabilities, is_curved in components:
        places = corners @ CORNERS
        if len(corners) == 2 and (absent := (corners == 0).all(axis=0)).any():
            shares = np.linspace(corners[0], corners[1], _ALONG)
            invasion = Polynomial.stored_in(data).velocity(shares + _RARE * (absent - shares))
            rest_points.edge_of_rest(axes, shares @ CORNERS, invasion @ absent)
        elif len(places) > 1 and not is_curved:
            axes.plot(*np.vstack([places, places[:1]]).T, color="0.65", linewidth=2.5, zorder=4)
        for (across, up), stability in zip(places, stabilities, strict=True):
            rest_points.mark(axes, across, up, stability)


def _inner_rest_points(data: xr.Dataset) -> Any:
    """So close together that they trace a continuum of any shape."""
    game = Polynomial.stored_in(data)
    leads = game.payoffs[:, 1:] - game.payoffs[:, :1]
    equations = Polynomial(game.others, leads / np.abs(leads).max())
    roots = newton(equations, (all_counts(_GRID, 3) + 0.1) / (_GRID + 0.3), 1e-9)
    return distinct_points(roots[equations.vanishes(roots)], 0.002)


def _replicator_flow(data: xr.Dataset, x: Any, y: Any) -> tuple[Any, Any]:
    third = y / CORNERS[2, 1]
    second = x - third / 2
    shares = np.stack([1 - second - third, second, third], axis=-1)
    game = Polynomial.stored_in(data)
    flow = np.array([game.velocity(row.clip(0, 1)) for row in shares]) @ CORNERS
    outside = shares.min(axis=-1) <= 0
    return np.ma.array(flow[..., 0], mask=outside), np.ma.array(flow[..., 1], mask=outside)


def _finite_population(axes: Axes, data: xr.Dataset, x: Any, y: Any) -> tuple[Any, Any]:
    """Shade the stationary distribution, and return the gradient of selection."""
    counts = data["state"].values
    mesh = Triangulation(*(counts @ CORNERS / counts[0].sum()).T)
    probability = data["state_probability"].fillna(0).values
    norm = PowerNorm(0.5, 0, probability.max() or 1)  # so that rare states show too
    shading = axes.tripcolor(
        mesh, probability, shading="gouraud", cmap="YlGnBu", norm=norm, rasterized=True
    )
    bar = axes.figure.colorbar(shading, ax=axes, shrink=0.7, aspect=22, pad=0.01)
    bar.set_label("stationary probability")
    u, v = (
        LinearTriInterpolator(mesh, part)(x, y) for part in (data["gradient"].values @ CORNERS).T
    )
    return u, v


def _edge_arrows(axes: Axes, data: xr.Dataset) -> None:
    """One in each stretch of an edge between two rest points."""
    game = Polynomial.stored_in(data)
    shares = np.linspace(0, 1, 201)[1:-1, None]
    for start, end in combinations(np.eye(3), 2):
        points = start + shares * (end - start)
        speeds = game.velocity(points) @ end
        signs = np.sign(speeds) * (np.abs(speeds) > 1e-12 * np.abs(game.payoffs).max())
        for stretch in np.split(np.arange(len(points)), np.flatnonzero(np.diff(signs)) + 1):
            middle = stretch[len(stretch) // 2]
            if signs[middle] and len(stretch) > 12:  # a shorter one has no room
                tip = (points[middle] + 0.02 * signs[middle] * (end - start)) @ CORNERS
                look = {
                    "arrowstyle": "-|>",
                    "color": "black",
                    "mutation_scale": 7,
                    "linewidth": 0.5,
                }
                axes.annotate(
                    "",
                    tip,
                    points[middle] @ CORNERS,
                    arrowprops=look | {"shrinkA": 0, "shrinkB": 0},
                )


def _name_corners(axes: Axes, data: xr.Dataset) -> None:
    """With rare mutations the population is at a corner, for this share of the time."""
    is_chain = "log_fixation" in data and "frequency" in data
    has_shares = is_chain and bool(data["log_fixation"].notnull().any())
    sides = (
        ("left", "top", -0.04, -0.04),
        ("right", "top", 0.04, -0.04),
        ("center", "bottom", 0, 0.03),
    )
    for name, corner, (ha, va, right, up) in zip(
        data["strategy"].values, CORNERS, sides, strict=True
    ):
        label = shown(name, 16)
        if has_shares and np.isfinite(share := data["frequency"].sel(strategy=name).item()):
            label += f" {share:.1%}"
        axes.text(corner[0] + right, corner[1] + up, label, ha=ha, va=va)
