"""Markov diagrams: the stationary shares, and the stronger transition of each pair."""

import textwrap
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch

from guilt.methods.variables import PAIR
from guilt.plots import style
from guilt.plots.selection import (
    all_strategies,
    refusal,
    require_labels,
    require_variables,
    require_whole,
)
from guilt.plots.sweep import panels, roles_of, shown, strategies_of

_MAX_STRATEGIES, _MAX_STATES = 8, 18  # beyond these the arrows' labels collide
_RADIUS = 0.25
_LETTERS = 6  # of a name that fit in its circle
_NEUTRAL: dict[str, Any] = {"color": "0.55", "linestyle": (0, (3, 2)), "linewidth": 0.7}
_ARROW = "0.2"


class _Chain(NamedTuple):
    labels: list[str]
    colours: list[str]
    shares: Any
    log_fixation: Any  # (from, to), in any unit; the diagonal holds neutral drift


def fits(dataset: xr.Dataset) -> bool:
    if "state_fixation_time" in dataset:
        return dataset.sizes["states"] <= _MAX_STATES
    return dataset.sizes["strategy"] <= _MAX_STRATEGIES


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    if not fits(dataset):
        return
    require_variables(dataset, "markov", "frequency")
    has_roles, palette = "state_fixation_time" in dataset, style.colours(dataset)
    arrow = Line2D([], [], color=_ARROW, linewidth=0.7, marker=">", markersize=3, markevery=[-1])
    legend = [
        (arrow, "stronger fixation, in units of 1/N"),
        (Line2D([], [], **_NEUTRAL), "neutral"),
    ]
    is_cut = not has_roles and max(map(len, palette)) > _LETTERS
    key = style.swatches(palette) if is_cut else []
    found, columns = panels(dataset, "state_fixation_time" if has_roles else "log_fixation")
    aspect = 0.8 if len(palette) > 2 else 0.15
    is_large = has_roles and dataset.sizes["states"] > _MAX_STRATEGIES
    for figure, page in style.pages(
        found, 1 if is_large else min(columns, 2), [*key, *legend], aspect=aspect, is_wide=is_large
    ):
        for axes, data in page:
            _diagram(axes, _between_roles(data) if has_roles else _of_strategies(data, palette))
            if has_roles:
                axes.set_title(f"{axes.get_title()}\n{' / '.join(roles_of(data))}".strip())
        yield figure


def _of_strategies(data: xr.Dataset, palette: dict[str, str]) -> _Chain:
    names = strategies_of(data)
    for dim in PAIR:
        require_labels(data, "markov", dim, names)
    data = data.sel(strategy=names, resident=names, mutant=names)
    labels, colours = [shown(name, _LETTERS) for name in names], [palette[name] for name in names]
    return _Chain(labels, colours, data["frequency"].values, data["log_fixation"].values)


def _between_roles(data: xr.Dataset) -> _Chain:
    """A node is a state, and is the darker the more time is spent in it."""
    if data.sizes["strategy"] < len(all_strategies(data)):
        raise refusal("markov", "every strategy")
    require_whole(data, "markov", "states")
    require_variables(data, "markov", "state_fixation", "state_probability")
    roles = roles_of(data)
    data = data.sel(strategy=[name for own in roles.values() for name in own])
    data = data.isel(states=data["state"].values[:, 0] >= 0)
    data = data.isel(states=np.lexsort(-data["state"].values.T[::-1]))
    held, fixation = data["state"].values > 0, data["state_fixation"].values
    log_fixation = np.where(np.eye(len(held)), 0, -np.inf)
    for i, j in np.argwhere((held[:, None] != held).sum(axis=2) == 2):
        with np.errstate(divide="ignore"):  # over the resident's own, which is neutral
            ratio = fixation[i, held[j] & ~held[i]] / fixation[i, held[i] & ~held[j]]
            log_fixation[i, j] = np.log(ratio.item())
    names = np.array([shown(name.partition(".")[2], _LETTERS) for name in data["strategy"].values])
    join = "\n".join if len(roles) == 2 else lambda own: textwrap.fill(" ".join(own), 8)
    shares = data["state_probability"].values
    shades = colormaps["Blues"](0.1 + 0.75 * np.nan_to_num(shares / shares.max()))
    return _Chain([join(names[own]) for own in held], [*map(to_hex, shades)], shares, log_fixation)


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


def _diagram(axes: Axes, chain: _Chain) -> None:
    count = len(chain.labels)
    angles, reach = np.pi - 2 * np.pi * np.arange(count) / count, 1 if count <= 8 else 2.2
    nodes = reach * np.column_stack([np.cos(angles), np.sin(angles)])
    links = list(transitions(chain.log_fixation))
    segments = [_between(nodes[i], nodes[j]) for i, j, _ in links]
    taken: list[Any] = []
    size = 6 if any("\n" in label or " " in label for label in chain.labels) else 7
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
    for node, name, colour, share in zip(nodes, *chain[:3], strict=True):
        axes.add_patch(Circle(node, _RADIUS, color=colour, zorder=3))
        ink = style.ink_on(colour)
        text = name + ("" if np.isnan(share) else f"\n{share:.1%}")
        axes.text(
            node[0], node[1], text, ha="center", va="center", fontsize=size, color=ink, zorder=4
        )
    height = np.abs(nodes[:, 1]).max() + _RADIUS + 0.03
    axes.set(xlim=(-reach - 0.3, reach + 0.3), ylim=(-height, height), aspect="equal")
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
