"""Curves for the sweeps of earlier versions: 0.1 logged none, and 0.2 did not name their axis."""

import tempfile
from typing import TYPE_CHECKING

from guilt.errors import InputError
from guilt.tracking.store import AXIS_TAG, STEP_TAG, metric_batches

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run


def add_curves(client: "MlflowClient", sweep: "Run") -> "Run":
    """From the results that the run holds, and only once. Return the run as it then is."""
    if AXIS_TAG in sweep.data.tags or sweep.info.status == "RUNNING":
        return sweep
    try:
        for key, value in _log_curves(client, sweep).items():
            client.set_tag(sweep.info.run_id, key, value)
    except Exception:  # it may be someone else's, or out of reach; the next command tries again
        return sweep
    return client.get_run(sweep.info.run_id)


def _log_curves(client: "MlflowClient", sweep: "Run") -> dict[str, str]:
    """Return the tags that describe them."""
    from guilt.results.netcdf import RESULTS, load  # slow to import, and seldom needed
    from guilt.tracking.curves import axis_of, curves_of

    run = sweep.info.run_id
    if RESULTS not in (artifact.path for artifact in client.list_artifacts(run)):
        return {AXIS_TAG: ""}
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
