"""The look that all figures share: sized for a journal, with one colour for each strategy."""

import io
import json
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, count
from typing import Any, cast

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from guilt.errors import InputError
from guilt.game.strategy import PAPER_STRATEGIES
from guilt.plots import look, unsettled
from guilt.plots.selection import all_strategies
from guilt.plots.sweep import Panel, axis_label, setting, shown

COLUMN, PAGE = 3.4, 7.0  # widths in inches
PANELS_PER_PAGE = 16
RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # comes with matplotlib, and has the Greek letters
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.labelsize": 8,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "text.parse_math": False,  # a strategy's name may hold dollar signs
    "text.usetex": False,
}

# Okabe and Ito's six, then ten that were chosen to lie furthest from all the others in normal
# sight and in three kinds of colour blindness. None is near white, or the black of cooperation.
_PALETTE = (
    *("#0072B2", "#D55E00", "#E69F00", "#56B4E9", "#CC79A7", "#009E73"),
    *("#223399", "#770000", "#88AA55", "#9977EE", "#665566", "#995533"),
    *("#552255", "#00EE99", "#FFCC55", "#CCCCDD"),
)
_MARKERS = "osv^DPX<>ph*d8H."
_BUILT_IN = (*PAPER_STRATEGIES, "TFT", "WSLS", "GRIM")  # each has the same look in every study
_COOPERATORS = ("AllC", "ALLC", "Cooperate", "Cooperator")
_DEFECTORS = ("AllD", "ALLD", "Defect", "Defector")
_MAX_LEGEND = 24
_TICKED_TILES = 8

Legend = Sequence[tuple[Artist, str]]
_given_axes: ContextVar[Axes | None] = ContextVar("axes", default=None)


class _Page(Figure):
    """A notebook shows it even if pyplot has never been imported."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=200)
        return picture.getvalue(), {"width": round(100 * self.get_figwidth())}


def _places(dataset: xr.Dataset, dim: str) -> dict[str, int]:
    """The place in the palette of each strategy along `dim`. No selection changes it."""
    names = [str(name) for name in dataset[dim].values]
    every = dict.fromkeys([*all_strategies(dataset), *names])
    fixed = {name: place for place, name in enumerate(_BUILT_IN) if name in every}
    cooperators = np.ravel(json.loads(dataset.attrs["config"])["payoff"].get("cooperators") or [])
    for place, alike in enumerate(([*_COOPERATORS, *cooperators], _DEFECTORS)):
        if place not in fixed.values():
            fixed |= dict.fromkeys([n for n in alike if n in every and n not in fixed][:1], place)
    # The colours of C and D come last, so that no other strategy is taken for one of them.
    order = chain(range(2, len(_PALETTE)), range(2), count(len(_PALETTE)))
    free = (place for place in order if place not in fixed.values())
    places = {name: fixed[name] if name in fixed else next(free) for name in every}
    return {name: places[name] for name in names}


def colours(dataset: xr.Dataset, dim: str = "strategy") -> dict[str, str]:
    places = _places(dataset, dim)
    last = max([len(all_strategies(dataset)) - 1, *places.values()])
    ramp = colormaps["cividis"](np.linspace(0, 1, last + 1))
    palette = [*_PALETTE, *map(to_hex, ramp)]
    chosen = look.keys_of(dataset).colours or {}
    return {name: to_hex(chosen.get(name, palette[place])) for name, place in places.items()}


def markers(dataset: xr.Dataset, dim: str = "strategy") -> dict[str, str]:
    """A second cue, for print in grey."""
    return {name: _MARKERS[place % len(_MARKERS)] for name, place in _places(dataset, dim).items()}


def ink_on(colour: str) -> str:
    return "black" if np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) > 0.5 else "white"


def swatches(palette: dict[str, str]) -> list[tuple[Artist, str]]:
    return [(Patch(color=colour), name) for name, colour in palette.items()]


@contextmanager
def drawing_on(axes: Axes | None) -> Iterator[None]:
    """Within this, a picture goes on the user's own axes."""
    token = _given_axes.set(axes)
    try:
        yield
    finally:
        _given_axes.reset(token)


def new_page(size: tuple[float, float], rows: int, columns: int, **grid: Any) -> tuple[Figure, Any]:
    """A figure, and its axes by row and column."""
    if (axes := _given_axes.get()) is None:
        figure = _Page(size, layout="constrained")
        return figure, figure.subplots(rows, columns, squeeze=False, **grid)
    if rows * columns > 1:
        raise InputError(
            "ax takes a picture of one panel, and this has several. Select one with sel or show."
        )
    return cast(Figure, axes.get_figure(root=True)), np.array([[axes]])


def pages(
    panels: Sequence[Panel],
    columns: int,
    legend: Legend,
    *,
    aspect: float = 0.75,
    xlabel: str = "",
    ylabel: str = "",
    share_x: bool = True,
    share_y: bool = True,
    is_wide: bool = False,
) -> Iterator[tuple[Figure, list[tuple[Axes, xr.Dataset]]]]:
    """Figures with titled, empty axes, and the data that belongs on each."""
    per_page = PANELS_PER_PAGE // max(columns, 1) * columns if columns > 1 else 4
    for begin in range(0, len(panels), per_page):
        page = panels[begin : begin + per_page]
        rows = math.ceil(len(page) / columns)
        width = COLUMN if columns == 1 and not is_wide else PAGE
        height = rows * (aspect * (width - 0.5) / columns + 0.25) + 0.35
        has_scales = any("measure" in panel.data.attrs for panel in page)
        shared = {"sharex": share_x, "sharey": share_y and not has_scales}
        figure, grid = new_page((width, height), rows, columns, **shared)
        grid = grid.ravel()
        first_of: dict[str, Axes] = {}
        for position, axes in enumerate(grid):
            if position >= len(page):
                axes.remove()
                continue
            title, data = page[position]
            measure = data.attrs.get("measure", "")
            axes.set_title(wrapped(unsettled.titled(title, data), (width - 0.6) / columns))
            if position + columns >= len(page):
                axes.set_xlabel(wrapped(xlabel, (width - 0.4) / columns))
                axes.tick_params(labelbottom=True)
            if has_scales and first_of.setdefault(measure, axes) is not axes:
                axes.sharey(first_of[measure])
            if position % columns == 0 or has_scales:
                label = shown(measure, 40) if measure else ylabel
                axes.set_ylabel(wrapped(label, height / rows))
        add_legend(figure, legend)
        yield figure, [(axes, panel.data) for axes, panel in zip(grid, page, strict=False)]


def wrapped(title: str, inches: float) -> str:
    return textwrap.fill(title, int(14 * inches))


def add_legend(figure: Figure, legend: Legend) -> None:
    """One legend above the panels, in as few rows as fit. The figure grows to hold it."""
    if not legend:
        return
    if len(legend) > _MAX_LEGEND:
        rest = Patch(color="none"), f"and {len(legend) - _MAX_LEGEND + 1} more"
        legend = [*legend[: _MAX_LEGEND - 1], rest]
    labels = [shown(label, 36) for _, label in legend]
    inches = np.array([0.42 + 0.066 * len(label) for label in labels])
    handles = [handle for handle, _ in legend]
    if axes := _given_axes.get():
        axes.legend(handles, labels, frameon=True, framealpha=0.9, edgecolor="none")
        return
    for rows in range(1, len(legend) + 1):
        stacks = np.array_split(inches, math.ceil(len(legend) / rows))
        if sum(stack.max() for stack in stacks) < figure.get_figwidth():
            break
    drawn = figure.legend(
        handles,
        ["placeholder"] * len(labels),  # matplotlib hides labels that start with an underscore
        loc="outside upper center",
        ncols=len(stacks),
        columnspacing=1.0,
        handlelength=1.7,
        handletextpad=0.5,
    )
    for text, label in zip(drawn.get_texts(), labels, strict=True):
        text.set_text(label)
    figure.set_figheight(figure.get_figheight() + 0.16 * rows + 0.1)


def sweep_axis(axes: Axes, data: xr.Dataset, dim: str | None) -> Any:
    """Prepare the x-axis for a swept key, and return where its values go."""
    if dim is None:
        axes.set_xticks([])
        return np.zeros(1)
    values = data[dim].values
    if values.dtype.kind not in "if":
        label_categories(axes, [shown(value) for value in values])
        return np.arange(len(values))
    if (
        values.min() > 0
        and np.median(values) < values.max() / 8
        and values.max() >= 99 * values.min()
    ):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    return values


def tile_axis(axis: Axis, values: Any) -> Any:
    """Prepare an axis of a map, and return the tiles' centres.

    Many, evenly spaced numbers are drawn to scale. Other values get tiles of equal size.
    """
    is_numeric = values.dtype.kind in "if"
    if is_numeric and len(values) > _TICKED_TILES and np.allclose(np.diff(values, 2), 0):
        return values
    every = math.ceil(len(values) / (_TICKED_TILES if is_numeric else 25))
    labels = [f"{value:.3g}" if is_numeric else shown(value, 14) for value in values.tolist()]
    if len(set(labels)) < len(labels):
        labels = [shown(value, 14) for value in values.tolist()]
    ticked = labels[::every]
    is_crowded = isinstance(axis, XAxis) and len(ticked) * max(map(len, ticked)) > 24
    axis.set_ticks(range(len(values))[::every], ticked, rotation=90 if is_crowded else 0)
    return np.arange(len(values))


def label_categories(axes: Axes, labels: Sequence[str]) -> None:
    labels = [shown(label, 14) for label in labels]
    grid = axes.get_gridspec()
    columns = grid.ncols if grid else 1
    room = (COLUMN if columns == 1 else PAGE) / columns - 0.4
    crowded = 0.075 * max(map(len, labels)) * len(labels) > room
    every = len(labels) // 25 + 1
    axes.set_xticks(range(len(labels))[::every], labels[::every], rotation=90 if crowded else 0)
    place = axes.get_subplotspec()
    if crowded and place and place.is_first_col() and not _given_axes.get():
        # Upright labels need room.
        figure = axes.get_figure(root=True)
        assert figure is not None
        figure.set_figheight(figure.get_figheight() + 0.055 * max(map(len, labels)))
    axes.set_xlim(-0.6, len(labels) - 0.4)


def family(dataset: xr.Dataset, dim: str, most: int) -> list[tuple[int, Any, str]]:
    """Up to `most` values of a swept key, each for a curve: its position, colour and label."""
    chosen = np.unique(np.linspace(0, dataset.sizes[dim] - 1, most).round().astype(int)).tolist()
    shades = colormaps["viridis"](np.linspace(0, 0.85, len(chosen)))
    labels = [setting(dim, dataset[dim].values[position].item()) for position in chosen]
    return list(zip(chosen, shades, labels, strict=True))


def sweep_label(dataset: xr.Dataset, dim: str | None) -> str:
    return axis_label(dataset, dim) if dim else ""


def stacked_bars(axes: Axes, shares: Any, colours: Sequence[str]) -> None:
    """One bar for each row of `shares`, and one colour for each column."""
    bar, part = np.nonzero(shares)
    bottoms = np.cumsum(shares, axis=1) - shares
    axes.bar(
        bar, shares[bar, part], bottom=bottoms[bar, part], color=[colours[i] for i in part.tolist()]
    )
