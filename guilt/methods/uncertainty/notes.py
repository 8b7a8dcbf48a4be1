"""What to tell the user about the points that cannot be trusted as they are."""

import json

import numpy as np
import xarray as xr

from guilt.errors import counted

_LISTED = 8


def unsettled_note(results: xr.Dataset, name: str, subject: str) -> list[str]:
    if name not in results or not (results[name] == 0).any():
        return []
    return [
        f"Not settled{_places(results, results[name] == 0)}: {subject} still drift, so the numbers "
        "depend on the length of the run. Raise steps, tenfold or more."
    ]


def imprecise_note(results: xr.Dataset, name: str, subject: str) -> list[str]:
    if name not in results or not (results[name] == 0).any():
        return []
    return [
        f"max_runs was reached{_places(results, results[name] == 0)} before {subject} met the "
        "precision. Raise max_runs or precision."
    ]


def _places(results: xr.Dataset, marked: xr.DataArray) -> str:
    if not marked.dims:
        return ""
    keys = json.loads(results.attrs["swept"])
    positions = np.argwhere(marked.values)
    labels = [
        " ".join(
            f"{keys[dim]}={_label(marked[dim].values[i].item())}"
            for dim, i in zip(marked.dims, position, strict=True)
        )
        for position in positions[:_LISTED]
    ]
    if len(positions) > _LISTED:
        labels.append("more in summary.csv and the dataset")
    return f" at {counted(len(positions), 'point')} ({'; '.join(labels)})"


def _label(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
