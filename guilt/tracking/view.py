"""The state in which MLflow's page of runs opens: its filter, its columns and its charts.

It follows from the runs in the store, so no command takes the charts of another away.
"""

import base64
import json
import zlib
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from guilt.tracking.charts import charts_of, layout
from guilt.tracking.old_sweeps import add_curves
from guilt.tracking.run_names import keys_in
from guilt.tracking.store import AXIS_TAG, HEADLINE_TAG, LISTED, SWEEPS, VIEW, newest

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

_NAME_COLUMN = "attributes.`Run Name`"
_NAME_WIDTH, _SETTING_WIDTH, _RESULT_WIDTH = 300, 105, 195  # pixels; the last for all of 4.8e-12
_MAX_PARAMS, _MAX_METRICS = 4, 14
_MAX_TAG = 5000  # characters; older servers take no more

View = dict[str, Any]


def refresh_view(client: "MlflowClient", experiment: str) -> None:
    sweeps = [add_curves(client, sweep) for sweep in newest(client, experiment, SWEEPS)]
    runs = newest(client, experiment, LISTED)
    table = table_of(_differing_params(runs), _axes(runs), _headline_metrics(runs))
    table["searchFilter"] = LISTED
    charts = charts_of(sweeps)
    while len(text := _compressed(table | layout(charts))) > _MAX_TAG and charts:
        charts = charts[: len(charts) * 9 // 10]  # MLflow has plainer charts of its own for these
    client.set_experiment_tag(experiment, view_tag(VIEW), text)


def view_tag(name: str) -> str:
    return f"mlflow.sharedViewState.{name}"


def table_of(params: Sequence[str], swept: Sequence[str], results: Sequence[str]) -> View:
    """`swept` and `results` are metrics."""
    widths = {f"params.`{key}`": _SETTING_WIDTH for key in params[:_MAX_PARAMS]}
    widths |= {f"metrics.`{key}`": _SETTING_WIDTH for key in swept[:_MAX_METRICS]}
    widths |= {f"metrics.`{key}`": _RESULT_WIDTH for key in results[:_MAX_METRICS]}
    return {
        "selectedColumns": list(widths),
        "columnOrder": [_NAME_COLUMN, "runDateAndNestInfo", *widths],
        "columnWidths": {_NAME_COLUMN: _NAME_WIDTH} | widths,
        "runsHiddenMode": "SHOW_ALL",
    }


def _differing_params(runs: Sequence["Run"]) -> list[str]:
    """Of those that the runs' names mention, the most often mentioned first."""
    named = Counter(key for run in runs for key in keys_in(run.info.run_name))
    return [
        key for key, _ in named.most_common() if len({run.data.params.get(key) for run in runs}) > 1
    ]


def _axes(runs: Sequence["Run"]) -> list[str]:
    """A sweep's row has the last value of each curve, and its axis says where that is."""
    return list(dict.fromkeys(filter(None, (run.data.tags.get(AXIS_TAG) for run in runs))))


def _headline_metrics(runs: Sequence["Run"]) -> list[str]:
    headlines = [key for run in runs for key in run.data.tags.get(HEADLINE_TAG, "").split()]
    logged = {key for run in runs for key in run.data.metrics}
    return [key for key in dict.fromkeys(["cooperation", *headlines]) if key in logged]


def _compressed(view: View) -> str:
    """As MLflow's page stores a view that it shares."""
    return f"deflate;{base64.b64encode(zlib.compress(json.dumps(view).encode(), 9)).decode()}"
