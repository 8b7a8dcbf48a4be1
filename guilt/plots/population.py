"""The population itself in the typical run: its final state, and its history as an animation."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from guilt.plots import style
from guilt.plots.selection import all_strategies, require_whole
from guilt.plots.sweep import Panel, panels
from guilt.plots.trajectory import step_name
from guilt.population.seeding import with_seeded_igraph

_FRAMES_PER_SECOND = 6


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    dataset = _whole(dataset)
    legend = style.swatches(style.colours(dataset))
    found = panels(dataset, "population")
    for figure, page in style.pages(*found, legend, aspect=0.85, share_x=False, share_y=False):
        for axes, data in page:
            _canvas(axes, data)(data["population"].values)
        yield figure


def animate(dataset: xr.Dataset, path: Path) -> None:
    dataset = _whole(dataset)
    legend = style.swatches(style.colours(dataset))
    figure, [(axes, _)] = next(style.pages([Panel("0", dataset)], 1, legend, aspect=0.9))
    paint = _canvas(axes, dataset)
    writer = PillowWriter(fps=_FRAMES_PER_SECOND)
    with writer.saving(figure, str(path), dpi=150):
        for step, state in zip(
            dataset["frame"].values, dataset["population_history"].values, strict=True
        ):
            paint(state)
            axes.set_title(f"after {step:,} {step_name(dataset)}")
            writer.grab_frame()
            figure.set_layout_engine("none")  # or the picture would jitter


def _whole(dataset: xr.Dataset) -> xr.Dataset:
    """`population` counts positions among all strategies, whichever a user has selected since."""
    require_whole(dataset, "population", "node", "edge", "end")
    return dataset.drop_dims("strategy").assign_coords(strategy=all_strategies(dataset))


def _canvas(axes: Axes, data: xr.Dataset) -> Callable[[Any], None]:
    """Draw the lattice or network, and return the function that colours it with a state."""
    rgb = np.array([to_rgb(colour) for colour in style.colours(data).values()])
    nodes = int((data["population"] >= 0).sum())
    edges = data["edges"].values if "edges" in data else np.zeros((0, 2), np.int32)
    edges = edges[edges[:, 0] >= 0]
    axes.set_axis_off()
    axes.set_aspect("equal")
    if not len(edges):
        side = math.isqrt(nodes)
        image = axes.imshow(np.zeros((side, side, 3)), interpolation="nearest")
        return lambda state: image.set_data(rgb[state[:nodes]].reshape(side, side, 3))
    places = _layout(nodes, edges.astype(np.int32).tobytes())
    degrees = np.bincount(edges.ravel(), minlength=nodes)
    order = np.argsort(degrees)  # hubs on top
    areas = np.minimum(4500 / nodes * degrees / degrees.mean(), 110)
    lines = LineCollection(list(places[edges]), colors="0.8", linewidths=6 / nodes**0.5, zorder=0)
    axes.add_collection(lines)
    x, y = places[order].T
    dots = axes.scatter(x, y, s=areas[order], linewidths=0.15, edgecolors="white")
    return lambda state: dots.set_facecolor(rgb[state[order]].tolist())


@lru_cache(maxsize=16)
def _layout(nodes: int, edges: bytes) -> Any:
    pairs = np.frombuffer(edges, np.int32).reshape(-1, 2).tolist()
    return np.array(with_seeded_igraph("layout", _spring_layout, nodes, pairs))


def _spring_layout(igraph: ModuleType, nodes: int, pairs: list[list[int]]) -> Any:
    return igraph.Graph(nodes, pairs).layout_fruchterman_reingold(niter=200, grid=False).coords
