"""Markov diagrams: the stationary shares, and the stronger transition of each pair."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from guilt.methods.variables import PAIR
from guilt.plots import style
from guilt.plots.selection import require_labels, require_variables
from guilt.plots.sweep import panels, shown, strategies_of

MAX_STRATEGIES = 8  # beyond this the arrows' labels collide
_RADIUS = 0.25
_LETTERS = 6  # of a name that fit in its circle
_NEUTRAL: dict[str, Any] = {"color": "0.55", "linestyle": (0, (3, 2)), "linewidth": 0.7}
_ARROW = "0.2"


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    if dataset.sizes["strategy"] > MAX_STRATEGIES:
        return
    require_variables(dataset, "markov", "frequency")
    palette = style.colours(dataset)
    arrow = Line2D([], [], color=_ARROW, linewidth=0.7, marker=">", markersize=3, markevery=[-1])
    legend = [
        (arrow, "stronger fixation, in units of 1/N"),
        (Line2D([], [], **_NEUTRAL), "neutral"),
    ]
    key = style.swatches(palette) if max(map(len, palette)) > _LETTERS else []
    found, columns = panels(dataset, "log_fixation")
    aspect = 0.8 if len(palette) > 2 else 0.15
    for figure, page in style.pages(found, min(columns, 2), [*key, *legend], aspect=aspect):
        for axes, data in page:
            names = strategies_of(data)
            for dim in PAIR:
                require_labels(data, "markov", dim, names)
            _diagram(axes, data.sel(strategy=names, resident=names, mutant=names), palette)
        yield figure


def transitions(log_fixation: Any) -> Iterator[tuple[int, int, float | None]]:
    """For each pair: the resident, the likelier invader, and its Nρ, or None if neither is."""
    for i, j in combinations(range(len(log_fixation)), 2):
        if log_fixation[i, j] == log_fixation[j, i] == -np.inf:
            continue  # neither can invade
        if np.isclose(log_fixation[i, j], log_fixation[j, i], rtol=1e-10, atol=1e-9):
            yield i, j, None
        else:
            resident, mutant = (i, j) if log_fixation[i, j] > log_fixation[j, i] else (j, i)
            # The diagonal holds neutral drift, 1/N.
            yield (
                resident,
                mutant,
                float(np.exp(log_fixation[resident, mutant] - log_fixation[i, i])),
            )


def _diagram(axes: Axes, data: xr.Dataset, palette: dict[str, str]) -> None:
    names = list(data["strategy"].values)
    angles = np.pi - 2 * np.pi * np.arange(len(names)) / len(names)
    nodes = np.column_stack([np.cos(angles), np.sin(angles)])
    links = list(transitions(data["log_fixation"].values))
    segments = [_between(nodes[i], nodes[j]) for i, j, _ in links]
    taken: list[Any] = []
    for (_, _, strength), segment in zip(links, segments, strict=True):
        if strength is None:
            axes.plot(*segment.T, **_NEUTRAL)
            continue
        look: dict[str, Any] = {
            "arrowstyle": "-|>",
            "mutation_scale": 7,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        axes.add_patch(FancyArrowPatch(*segment, color=_ARROW, linewidth=0.6, **look))
        taken.append(_clear_spot(segment, segments, taken))
        label = f"{strength:.0f}" if strength >= 10 else f"{strength:.2g}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        x, y = taken[-1]
        axes.text(x, y, label, ha="center", va="center", fontsize=6.5, bbox=backing)
    for name, node, share in zip(names, nodes, data["frequency"].values, strict=True):
        axes.add_patch(Circle(node, _RADIUS, color=palette[name], zorder=3))
        ink = style.ink_on(palette[name])
        text = shown(name, _LETTERS) + ("" if np.isnan(share) else f"\n{share:.1%}")
        axes.text(node[0], node[1], text, ha="center", va="center", fontsize=7, color=ink, zorder=4)
    height = np.abs(nodes[:, 1]).max() + _RADIUS + 0.03
    axes.set(xlim=(-1.3, 1.3), ylim=(-height, height), aspect="equal")
    axes.set_axis_off()


def _between(start: Any, end: Any) -> Any:
    margin = (_RADIUS + 0.01) * (end - start) / np.linalg.norm(end - start)
    return np.array([start + margin, end - margin])


def _clear_spot(segment: Any, segments: list[Any], taken: list[Any]) -> Any:
    """The place on an arrow that is farthest from the other lines and labels."""

    def along(line: Any, shares: Any) -> Any:
        return line[0] + shares[:, None] * (line[1] - line[0])

    short = np.linalg.norm(segment[1] - segment[0]) < 0.7
    spots = along(segment, np.array([0.42]) if short else np.linspace(0.12, 0.8, 35))
    others = [along(other, np.linspace(0, 1, 60)) for other in segments if other is not segment]
    room = np.full(len(spots), np.inf)
    for obstacles, weight in ((others, 1.0), (taken, 0.5)):
        if obstacles:
            distances = np.linalg.norm(spots[:, None] - np.vstack(obstacles), axis=-1)
            room = np.minimum(room, weight * distances.min(axis=1))
    return spots[room.argmax()]
