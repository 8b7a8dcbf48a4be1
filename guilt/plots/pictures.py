"""Choosing the pictures that suit a dataset, and saving each as PNG and PDF."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import matplotlib.style
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from guilt.errors import InputError, suggestion
from guilt.plots import (
    equilibria,
    fixation,
    frequency,
    gradient,
    heatmap,
    look,
    markov,
    neighbourhood,
    phase,
    population,
    samples,
    simplex,
    square,
    style,
    trade_off,
    trajectory,
    weak_selection,
)
from guilt.plots.names import SHAPES, SHOWS, Picture
from guilt.plots.rest_points import has_replicator_flow
from guilt.plots.selection import in_order
from guilt.plots.sweep import has_chain_on_graph, numeric_dims, roles_of, sampled_keys, swept_dims

_DPI = 300
_MAX_PAGES = 6
_NEED_A_GRID = ("frequency", "heatmap", "phase", "trade-off")
_DRAWINGS: dict[Picture, Callable[[xr.Dataset], Iterator[Figure]]] = {
    "frequency": frequency.draw,
    "heatmap": heatmap.draw,
    "phase": phase.draw,
    "trajectory": trajectory.draw,
    "trade-off": trade_off.draw,
    "markov": markov.draw,
    "neighbourhood": neighbourhood.draw,
    "population": population.draw,
    "equilibria": equilibria.draw,
    "fixation": fixation.draw,
    "simplex": simplex.draw,
    "gradient": gradient.draw,
    "square": square.draw,
    "weak-selection": weak_selection.draw,
    "samples": samples.draw,
}


def suitable(dataset: xr.Dataset) -> list[Picture]:
    """What the config asked for, or else what suits the method and the swept keys."""
    if asked := json.loads(dataset.attrs["config"])["pictures"]:
        return list(asked)
    if sampled_keys(dataset):
        return ["samples"] if "frequency" in dataset else []
    names: list[Picture]
    if heatmap.reads_better_than_curves(dataset):
        names = ["heatmap", "phase"] if dataset.sizes["strategy"] > 2 else ["heatmap"]
    elif len(numeric_dims(dataset)) > 1:
        names = ["frequency", "phase"]
    elif swept_dims(dataset):
        names = ["frequency"]
    elif "trajectory" in dataset:
        names = ["trajectory", "neighbourhood", "population"]
    elif _can_show(dataset, "markov") and markov.fits(dataset):
        names = ["markov"]
    else:
        names = ["frequency"]
    names += ["equilibria", "weak-selection"]
    if _suits_fixation(dataset, "heatmap" in names):
        names.append("fixation")
    if "measure" in dataset.data_vars and swept_dims(dataset):
        names += ["trade-off"] if dataset.sizes["quantity"] > 1 else []
    elif "measure" in dataset.data_vars and "markov" in names:
        names.append("frequency")
    is_replicator = not {"equilibrium", "time"}.isdisjoint(dataset.variables)
    if "gradient" in dataset or (is_replicator and has_replicator_flow(dataset)):
        shape = [len(own) for own in roles_of(dataset).values()]
        for name, (needed, _) in SHAPES.items():
            if shape == needed and len(swept_dims(dataset)) <= (name == "gradient"):
                names.append(name)
    return [name for name in names if _can_show(dataset, name)]


def _suits_fixation(dataset: xr.Dataset, has_heatmap: bool) -> bool:
    is_pair = dataset.sizes["strategy"] == 2
    if "measure_until_absorbed" in dataset and is_pair:
        return True
    return not has_heatmap and (
        "fixation_low" in dataset or (is_pair and has_chain_on_graph(dataset))
    )


def _can_show(dataset: xr.Dataset, name: Picture) -> bool:
    return not SHOWS[name].isdisjoint(dataset.data_vars)


@contextmanager
def _in_style() -> Iterator[None]:
    """Whatever style the user's own program or matplotlibrc has set."""
    with matplotlib.style.context(["default", style.RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a box stands in for it
        yield


def _figures(dataset: xr.Dataset, name: Picture, axes: Axes | None = None) -> Iterator[Figure]:
    if name in _NEED_A_GRID and sampled_keys(dataset):
        raise InputError(
            f"The {name} picture needs a grid, and these are samples. Ask for samples."
        )
    for figure in _DRAWINGS[name](look.as_chosen(dataset, name)):
        look.relabel(figure, dataset, axes)
        yield figure


def figure_of(
    dataset: xr.Dataset, name: str | None, page: int, keys: Mapping[str, Any], axes: Axes | None
) -> tuple[Figure, bool]:
    """One page of a picture, on `axes` if there are any; and whether another follows."""
    if name is not None and name not in _DRAWINGS:
        raise InputError(f"{name} is not a picture. {suggestion(str(name), _DRAWINGS)}")
    if not isinstance(page, int) or page < 1:
        raise InputError(f"page={page!r} is not a page. Count them from 1.")
    if not isinstance(axes, Axes | None):
        raise InputError("ax takes one matplotlib Axes.")
    dataset = look.with_keys(in_order(dataset), keys)
    wanted = [each for each in _DRAWINGS if each == name] or suitable(dataset)
    chosen = next((each for each in wanted if _can_show(dataset, each)), None)
    with _in_style(), style.drawing_on(axes):
        figures = list(islice(_figures(dataset, chosen, axes), page + 1)) if chosen else []
        if not figures:
            raise InputError(
                f"These results allow no {chosen or name or 'default'} picture. Name another; "
                "docs/pictures.md says what each needs."
            )
        if len(figures) < page:
            raise InputError(f"page={page} is beyond the last, which is {len(figures)}.")
        figures[page - 1].draw_without_rendering()  # ticks take their style when first drawn
    return figures[page - 1], len(figures) > page


def draw(
    dataset: xr.Dataset,
    folder: Path,
    warn: Callable[[str], None],
    cancelled: Callable[[], bool] = lambda: False,
    names: Sequence[Picture] | None = None,
) -> list[Path]:
    """Write the pictures into `folder`, and return their files."""
    dataset = in_order(dataset)
    files: list[Path] = []
    with _in_style():
        for name in names or suitable(dataset):
            try:
                figures = _figures(dataset, name) if _can_show(dataset, name) else iter(())
                for page, figure in enumerate(_at_least_one(figures, name), start=1):
                    if cancelled():
                        return files
                    if page > _MAX_PAGES:
                        warn(f"Only the first {_MAX_PAGES} pages of the {name} picture were drawn.")
                        break
                    files += _save(figure, folder / (name if page == 1 else f"{name}-{page}"))
            except InputError as refusal:  # the results and the other pictures are still good
                warn(str(refusal))
        if "population_history" in dataset:
            files.append(folder / "population.gif")
            population.animate(dataset, files[-1])
    return files


def _at_least_one(figures: Iterator[Figure], name: str) -> Iterator[Figure]:
    if (first := next(figures, None)) is None:
        raise InputError(f"These results allow no {name} picture; see docs/pictures.md.")
    yield first
    yield from figures


def _save(figure: Figure, stem: Path) -> list[Path]:
    png, pdf = stem.with_suffix(".png"), stem.with_suffix(".pdf")
    # Lay out once for both files: it costs more than drawing does.
    layout = figure.get_layout_engine()
    assert layout is not None
    layout.execute(figure)
    figure.set_layout_engine(None)
    figure.savefig(png, dpi=_DPI, pil_kwargs={"compress_level": 3})
    figure.savefig(pdf, dpi=_DPI, metadata={"CreationDate": None})
    return [png, pdf]
