"""Two roles of two strategies: the flow on their square, its rest points and where it leads."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from guilt.exact.role_rest_points import role_rest_points
from guilt.game.roles import RoleGame
from guilt.plots import rest_points, style
from guilt.plots.selection import all_strategies, refusal, require_whole
from guilt.plots.sweep import Panel, panels, roles_of, shown

_GRID = 60
_COURSE: dict[str, Any] = {"color": "#D55E00", "linewidth": 1.3}
_STREAMS: dict[str, Any] = {"color": "0.3", "linewidth": 0.45, "arrowsize": 0.55, "density": 0.9}


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    """Each axis is the frequency of a role's first strategy."""
    if "state_payoff" not in dataset:
        return
    if dataset.sizes["strategy"] < len(all_strategies(dataset)):
        raise refusal("square", "every strategy")
    require_whole(dataset, "square", "states")
    found, columns = panels(dataset, "state_payoff")
    squares = [
        Panel(title, data.sel(strategy=[name for own in roles.values() for name in own]))
        for title, data in found
        if list(map(len, (roles := roles_of(data)).values())) == [2, 2]
    ]
    legend = list(rest_points.legend()) if rest_points.has_replicator_flow(dataset) else []
    if "trajectory" in dataset:
        legend.append((Line2D([], [], **_COURSE), "trajectory, from the square"))
    for figure, page in style.pages(squares, min(columns, 2), legend, aspect=0.9):
        for axes, data in page:
            _square(axes, data)
        yield figure


def _square(axes: Axes, data: xr.Dataset) -> None:
    if rest_points.has_chain(data):
        _finite_population(axes, rest_points.chain_of(data))
    else:
        rest_points.require_replicator_flow(data, "square")
        _replicator_flow(axes, _game_in(data))
    if rest_points.has_replicator_flow(data):
        _rest_points(axes, _game_in(data))
    if "trajectory" in data:
        course = data["trajectory"].dropna(data["trajectory"].dims[0]).values[:, ::2]
        axes.plot(*course.T, **_COURSE, zorder=4, marker="s", markersize=3, markevery=[0])
    across, up = (f"frequency of {shown(name)}" for name in data["strategy"].values[::2])
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", xlabel=across, ylabel=up)
    axes.spines[:].set_visible(True)


def _game_in(data: xr.Dataset) -> RoleGame:
    """From the states in which each role is uniform, with the bonuses."""
    counts, game = data["state"].values, RoleGame(roles_of(data), (1, 1), np.zeros((4, 4)))
    rows = [(np.sign(counts) == state).all(axis=1).argmax() for state in game.indicators()]
    bonus = data["bonus"].values if "bonus" in data else 0
    return game.with_payoffs(data["state_payoff"].values[rows] + bonus)


def _replicator_flow(axes: Axes, game: RoleGame) -> None:
    x, y = np.meshgrid(*[np.linspace(0, 1, _GRID)] * 2)
    fitness = game.expected(np.stack([x, 1 - x, y, 1 - y], axis=-1))
    u = x * (1 - x) * (fitness[..., 0] - fitness[..., 1])
    v = y * (1 - y) * (fitness[..., 2] - fitness[..., 3])
    if np.hypot(u, v).max() > 0:
        axes.streamplot(x, y, u, v, **_STREAMS)


def _finite_population(axes: Axes, chain: xr.Dataset) -> None:
    """Shade the stationary distribution, under the gradient of selection."""
    sizes = chain["state"].values.max(axis=0)[::2]
    x, y = (np.linspace(0, 1, size + 1) for size in sizes)
    probability = chain["state_probability"].fillna(0).values.reshape(sizes + 1).T
    norm = PowerNorm(0.5, 0, probability.max() or 1)  # so that rare states show too
    shading = axes.pcolormesh(x, y, probability, cmap="YlGnBu", norm=norm, rasterized=True)
    axes.figure.colorbar(shading, ax=axes, shrink=0.8, pad=0.04, label="stationary probability")
    u, v = (chain["gradient"].values[:, ::2] / sizes).reshape(*sizes + 1, 2).T
    if np.hypot(u, v).max() > 0:
        axes.streamplot(x, y, u, v, **_STREAMS)


def _rest_points(axes: Axes, game: RoleGame) -> None:
    found = role_rest_points(game)
    for number in np.unique(found["component"]):
        corners = found["equilibrium"][found["component"] == number, ::2]
        is_pure = (corners == corners[0]).all(axis=0) & np.isin(corners[0], (0, 1))
        if len(corners) == 2 and is_pure.any():
            places, role = np.linspace(corners[0], corners[1], 1000), is_pure.argmax()
            fitness = game.expected(np.stack([places, 1 - places], axis=-1).reshape(-1, 4))
            lead = fitness[:, 2 * role] - fitness[:, 2 * role + 1]
            rest_points.edge_of_rest(axes, places, lead * (1 - 2 * corners[0, role]))
        elif len(corners) == 2:
            axes.plot(*corners.T, color="0.65", linewidth=2.5, zorder=4, clip_on=False)
    for (across, up), stability in zip(
        found["equilibrium"][:, ::2], found["stability"], strict=True
    ):
        rest_points.mark(axes, across, up, stability)
