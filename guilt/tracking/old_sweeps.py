"""Curves for the sweeps of earlier versions: 0.1 logged none, and 0.2 did not name their axis."""

import re
import tempfile
from typing import TYPE_CHECKING

from guilt.errors import InputError
from guilt.tracking.names import safe
from guilt.tracking.store import AXIS_TAG, STEP_TAG, metric_batches

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

_NUMERIC_STEP = re.compile(r"step = (?:1000 × |the rank of )(.+?)(?:, from 0)?")


def add_curves(client: "MlflowClient", sweep: "Run") -> "Run":
    """From the results that the run holds, and only once. Return the run as it then is."""
    if AXIS_TAG in sweep.data.tags or sweep.info.status == "RUNNING":
        return sweep
    try:
        if step := _NUMERIC_STEP.fullmatch(sweep.data.tags.get(STEP_TAG, "")):
            tags = {AXIS_TAG: safe(step[1])}  # it has all its curves
        else:
            tags = _log_curves(client, sweep)
        for key, value in tags.items():
            client.set_tag(sweep.info.run_id, key, value)
    except Exception:  # it may be someone else's, or out of reach; the next command tries again
        return sweep
    return client.get_run(sweep.info.run_id)


def _log_curves(client: "MlflowClient", sweep: "Run") -> dict[str, str]:
    """Return the tags that describe them."""
    run = sweep.info.run_id
    if not client.list_artifacts(run):  # it was killed, or its files are elsewhere for now
        return {}
    from guilt.results.netcdf import RESULTS, load  # slow to import, and seldom needed
    from guilt.tracking.curves import axis_of, curves_of

    with tempfile.TemporaryDirectory() as folder:
        try:
            results = load(client.download_artifacts(run, RESULTS, folder))
        except InputError:
            return {AXIS_TAG: ""}
    axis, curves = axis_of(results), curves_of(results)
    if STEP_TAG in sweep.data.tags:
        curves = {key: curves[key] for key in {axis.metric} - sweep.data.metrics.keys()}
    for batch in metric_batches(curves, sweep.info.start_time):
        client.log_batch(run, batch)
    return axis.tags
