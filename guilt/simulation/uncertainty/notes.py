"""What to tell the user about the points that cannot be trusted as they are."""

import json

import numpy as np
import xarray as xr

from guilt.errors import counted, value_label

_LISTED = 8
_DRIFT = (
    "still drift, so the numbers depend on the length of the run. Raise steps, tenfold or more, "
    "and keep the window short of the start."
)
_CAP = "met the precision. Raise max_runs or precision."
_IF_FALSE = {
    "settled": f"Not settled{{places}}: the frequencies {_DRIFT}",
    "baseline_settled": f"Not settled{{places}}: the baseline's frequencies {_DRIFT}",
    "precise": f"max_runs was reached{{places}} before the results {_CAP}",
    "baseline_precise": f"max_runs was reached{{places}} before the baseline {_CAP}",
}


def cautions(results: xr.Dataset) -> list[str]:
    return [
        text.format(places=_places(results, results[name] == 0))
        for name, text in _IF_FALSE.items()
        if name in results and (results[name].values == 0).any()
    ]


def _places(results: xr.Dataset, marked: xr.DataArray) -> str:
    if not marked.dims:
        return ""
    keys = json.loads(results.attrs["swept"])
    positions = np.argwhere(marked.values)
    labels = [
        " ".join(
            f"{keys[dim]}={value_label(marked[dim].values[i].item())}"
            for dim, i in zip(marked.dims, position, strict=True)
        )
        for position in positions[:_LISTED]
    ]
    if len(positions) > _LISTED:
        labels.append("more in summary.csv and the dataset")
    return f" at {counted(len(positions), 'point')} ({'; '.join(labels)})"
