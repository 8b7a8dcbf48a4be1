"""The `figure` keys: what the user has chosen for a picture's bands, colours, labels and marks."""

import json
from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.text import Text

from guilt.methods.quantities import measure_names
from guilt.plots.names import FigureKeys
from guilt.plots.selection import all_strategies
from guilt.plots.sweep import axis_label, sampled_keys, swept_dims, unmarked

_LEVELS = {"cooperation": "cooperation", "baseline": "baseline_cooperation"}
_BANDED = ("frequency", "measure", *_LEVELS.values())
_VISIBLE = 0.002  # a share whose standard error is less has runs that agree, to the eye
_BANDS = {
    "auto": "95% CI if runs differ",
    "interval": "95% interval",
    "sem": "± standard error",
}
_TAKE_SHOW = ("frequency", "trajectory", "heatmap", "phase", "samples")


def keys_of(dataset: xr.Dataset) -> FigureKeys:
    stored = json.loads(dataset.attrs["config"]).get("figure")
    is_ours = isinstance(stored, dict) and stored.keys() <= FigureKeys.model_fields.keys()
    return FigureKeys(**stored) if is_ours else FigureKeys()


def with_keys(dataset: xr.Dataset, given: Mapping[str, Any]) -> xr.Dataset:
    """With these over the keys that its config holds, and every name in them checked."""
    keys = FigureKeys(**keys_of(dataset).model_dump() | dict(given))
    levels = [name for name in _LEVELS if _LEVELS[name] in dataset] + measure_names(dataset)
    keys.require_known(all_strategies(dataset), levels, list(map(unmarked, _keys(dataset))))
    config = json.loads(dataset.attrs["config"]) | {"figure": keys.model_dump()}
    return dataset.assign_attrs(config=json.dumps(config))


def _keys(dataset: xr.Dataset) -> list[str]:
    return [*swept_dims(dataset), *sampled_keys(dataset)]


def as_chosen(dataset: xr.Dataset, picture: str) -> xr.Dataset:
    """With only what the picture is to show, and the ends of its bands for the intervals."""
    keys = keys_of(dataset)
    if not keys.marks:
        dataset = dataset.drop_vars("settled", errors="ignore")
    for name in _BANDED:
        if f"{name}_sem" in dataset.data_vars and name in dataset.data_vars:
            ends = _ends(dataset, name, keys.bands)
            dataset = dataset.drop_vars([f"{name}_low", f"{name}_high"], errors="ignore")
            dataset = dataset.assign(dict(zip((f"{name}_low", f"{name}_high"), ends, strict=False)))
    if keys.show is None or picture not in _TAKE_SHOW:
        return dataset
    hidden = [variable for name, variable in _LEVELS.items() if name not in keys.show]
    dims = [dim for dim in ("strategy", "quantity") if dim in dataset.dims]
    kept = {dim: dataset[dim].isin(keys.show).values for dim in dims}
    if picture == "phase":  # its regions need every strategy
        del kept["strategy"]
    return dataset.isel(kept).drop_vars(hidden, errors="ignore")


def _ends(dataset: xr.Dataset, name: str, bands: str) -> list[xr.DataArray]:
    level, error = dataset[name], dataset[f"{name}_sem"]
    if bands in ("none", "sem"):
        return [] if bands == "none" else [level - error, level + error]
    if f"{name}_low" in dataset and f"{name}_high" in dataset:
        ends = [dataset[f"{name}_low"], dataset[f"{name}_high"]]
    else:  # stored by version 0.1
        ends = [(level - 2 * error).clip(0), (level + 2 * error).clip(None, 1)]
    if bands == "interval":
        return ends
    differ = error > (0 if name == "measure" else _VISIBLE)
    return [end.where(differ, level) for end in ends] if differ.any() else []


def band_legend(dataset: xr.Dataset) -> list[tuple[Patch, str]]:
    if not any(f"{name}_low" in dataset and name in dataset for name in _BANDED):
        return []
    return [(Patch(color="0.85", linewidth=0), _BANDS[keys_of(dataset).bands])]


def relabel(figure: Figure, dataset: xr.Dataset, within: Any = None) -> None:
    """Throughout the figure, or `within` one of its axes."""
    labels = keys_of(dataset).labels or {}
    texts = dict(labels)
    for dim in _keys(dataset):
        if unmarked(dim) in labels:
            texts[axis_label(dataset, dim)] = labels[unmarked(dim)]
    for axes in [within] if within else figure.axes:
        for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
            if name in labels and axis.get_label_text() and axes.get_label() != "<colorbar>":
                axis.set_label_text(labels[name])
            ticks = [tick.get_text() for tick in axis.get_ticklabels()] if labels else []
            if not texts.keys().isdisjoint(ticks):
                axis.set_ticks(axis.get_ticklocs(), [texts.get(tick, tick) for tick in ticks])
    for text in (within or figure).findobj(Text) if labels else ():
        text.set_text(texts.get(text.get_text().replace("\n", " "), text.get_text()))
        if text.get_text() in labels.values():
            text.set_parse_math(True)
