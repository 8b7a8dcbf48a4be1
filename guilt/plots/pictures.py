"""Choosing the pictures that suit a dataset, and saving each as PNG and PDF."""

import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import matplotlib
import xarray as xr
from matplotlib.figure import Figure

from guilt.plots import (
    equilibria,
    fixation,
    frequency,
    markov,
    neighbourhood,
    phase,
    population,
    style,
    trajectory,
)
from guilt.plots.names import Picture
from guilt.plots.sweep import numeric_dims, swept_dims

_DPI = 300
_MAX_PAGES = 6
# Each picture's drawing, and the variable that it needs.
_PICTURES: dict[Picture, tuple[Callable[[xr.Dataset], Iterator[Figure]], str]] = {
    "frequency": (frequency.draw, "frequency"),
    "phase": (phase.draw, "frequency"),
    "trajectory": (trajectory.draw, "trajectory"),
    "markov": (markov.draw, "log_fixation"),
    "neighbourhood": (neighbourhood.draw, "neighbourhood"),
    "population": (population.draw, "population"),
    "equilibria": (equilibria.draw, "equilibrium"),
    "fixation": (fixation.draw, "fixation_low"),
}


def suitable(dataset: xr.Dataset) -> list[Picture]:
    """What the config asked for, or else what suits the method and the swept keys."""
    if asked := json.loads(dataset.attrs["config"])["pictures"]:
        return list(asked)
    names: list[Picture]
    if len(numeric_dims(dataset)) > 1:
        names = ["frequency", "phase"]
    elif swept_dims(dataset):
        names = ["frequency"]
    elif "trajectory" in dataset:
        names = ["trajectory", "neighbourhood", "population"]
    else:
        names = ["markov" if dataset.sizes["strategy"] <= markov.MAX_STRATEGIES else "frequency"]
    names += ["equilibria", "fixation"]
    return [name for name in names if _PICTURES[name][1] in dataset]


def draw(
    dataset: xr.Dataset,
    folder: Path,
    warn: Callable[[str], None],
    cancelled: Callable[[], bool] = lambda: False,
    names: Sequence[Picture] | None = None,
) -> list[Path]:
    """Write the pictures into `folder`, and return their files."""
    files: list[Path] = []
    with matplotlib.rc_context(style.RC), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a box stands in for it
        for name in names or suitable(dataset):
            drawing, needed = _PICTURES[name]
            page = 0
            for page, figure in enumerate(drawing(dataset) if needed in dataset else (), start=1):
                if cancelled():
                    return files
                if page > _MAX_PAGES:
                    warn(f"Only the first {_MAX_PAGES} pages of the {name} picture were drawn.")
                    break
                files += _save(figure, folder / (name if page == 1 else f"{name}-{page}"))
            if not page:
                warn(f"These results allow no {name} picture; see docs/pictures.md.")
        if "population_history" in dataset:
            files.append(folder / "population.gif")
            population.animate(dataset, files[-1])
    return files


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
