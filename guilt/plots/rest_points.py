"""Rest points as the pictures of a flow mark them."""

import json
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from guilt.errors import InputError
from guilt.exact.rest_points import rest_points
from guilt.fitness.polynomial import Polynomial
from guilt.plots import style
from guilt.plots.selection import (
    all_strategies,
    refusal,
    require_labels,
    require_variables,
    require_whole,
)
from guilt.plots.sweep import is_present, strategies_of

_FACES = {"stable": "black", "neutral": "0.65", "unstable": "white"}
_LOOK: dict[str, Any] = {"marker": "o", "markersize": 5, "markeredgewidth": 0.8, "linestyle": ""}


def own_strategies(data: xr.Dataset) -> xr.Dataset:
    """Without the strategies that only other points of the sweep have."""
    return data.sel(strategy=strategies_of(data))


def require_flow(dataset: xr.Dataset, point: xr.Dataset, picture: str) -> None:
    """Refuse a point of the dataset whose flow among the selected strategies is not known.

    The replicator equation's is that of the game between them. A chain's holds for all alone.
    """
    require_labels(point, picture, "opponent", point["strategy"].values)
    if "states" in point.dims:
        require_variables(point, picture, "state", "gradient", "state_probability")
    if not has_chain(point):
        require_replicator_flow(point, picture)
    require_whole(point, picture, "states", "groups")
    if "groups" in point.dims:
        require_variables(point, picture, "group", "group_payoff")
    kinds = np.ravel(json.loads(dataset.attrs["config"])["payoff"]["name"])
    has_table = "group" in point and (point["group"] >= 0).any()
    is_cut = dataset.sizes["strategy"] < len(all_strategies(dataset))
    if "group" in kinds and is_cut and not has_table:
        raise refusal(picture, "every strategy of a group game")
    if "states" in point.dims and len(np.unique(chain_of(point)["state"].values.sum(axis=1))) > 1:
        raise refusal(picture, "every strategy of the chain")


def has_chain(point: xr.Dataset) -> bool:
    return "gradient" in point and bool(point["gradient"].notnull().any())


def has_replicator_flow(data: xr.Dataset) -> bool:
    """Whether the stored payoffs and bonuses are all that selection depends on."""
    if json.loads(data.attrs["config"]).get("zealots"):
        return False
    return "bonus" not in data or not (data["bonus"].isnull() & is_present(data)).any()


def require_replicator_flow(point: xr.Dataset, picture: str) -> None:
    if not has_replicator_flow(point):
        raise InputError(
            f"The {picture} picture cannot work out the flow under zealots, or under a bonus that "
            "depends on the state. Use method=markov with mutation above 0, which stores it."
        )


def chain_of(point: xr.Dataset) -> xr.Dataset:
    """Without the states that only other points have, and in the order of their counts."""
    counts = point["state"].values
    order = np.lexsort(counts.T[::-1])
    return point.isel(states=order[counts[order, 0] >= 0])


def replicator_rest_points(data: xr.Dataset) -> list[tuple[Any, list[str], bool]]:
    """For each component, its corners, their stabilities, and whether it is curved."""
    found = rest_points(Polynomial.stored_in(data))
    members = [found["component"] == number for number in np.unique(found["component"])]
    return [
        (found["equilibrium"][each], found["stability"][each].tolist(), number in found["curved"])
        for number, each in enumerate(members)
    ]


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


def edge_of_rest(axes: Axes, places: Any, invasion: Any) -> None:
    """An edge on which nothing moves: dark where an absent strategy dies out, light where it grows.

    `invasion` is that strategy's growth at each of the `places`.
    """
    look: dict[str, Any] = {"zorder": 4, "clip_on": False, "solid_capstyle": "butt"}
    axes.plot(*places[[0, -1]].T, color="black", linewidth=3, **look)
    scale = 1e-9 * abs(invasion).max()
    for colour, where in (("white", invasion > scale), ("0.65", abs(invasion) <= scale)):
        axes.plot(*np.where(where, places.T, np.nan), color=colour, linewidth=1.8, **look)


def legend() -> style.Legend:
    return [
        (Line2D([], [], **_LOOK, markerfacecolor=face, markeredgecolor="black"), stability)
        for stability, face in _FACES.items()
    ]
