"""What each release wrote. Never regenerate data/: it stands for users' files.

Version 0.1.0 is commit 57e8389, and 0.2.0 is 37705c5. Each has a folder with:

- config.yaml: every config key and option, with its defaults, and what its new experiments sweep.
- studies.json, results.tar.xz: overrides, and the results.nc that each gave.
- outputs.tar.xz: an output folder with a sweep, a single point and their MLflow store.
"""

import json
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent / "data"
RELEASES = ("0.1.0", "0.2.0")
STUDIES = {each: json.loads((DATA / each / "studies.json").read_text()) for each in RELEASES}
_WRITTEN_IN = "/srv/study"


def unpack(release, archive):
    with tarfile.open(DATA / release / f"{archive}.tar.xz") as tar:
        tar.extractall(filter="data")


def unpack_outputs(release):
    """As if the release had run in the working folder: its store holds absolute paths."""
    unpack(release, "outputs")
    columns = {"experiments": "artifact_location", "runs": "artifact_uri", "tags": "value"}
    with closing(sqlite3.connect("outputs/mlflow.db")) as store, store:
        for table, column in columns.items():
            update = f"UPDATE {table} SET {column} = replace({column}, ?, ?)"
            store.execute(update, (_WRITTEN_IN, str(Path.cwd())))


def assert_keeps(result, released):
    """Every released variable is there, with its dimensions, type and values. More may be."""
    for name, variable in released.variables.items():
        ours = result.variables[name]
        assert (name, ours.dims, ours.dtype.kind) == (name, variable.dims, variable.dtype.kind)
        if variable.dtype.kind == "f":
            # One switch more or less in a run would move its averages by far more than this.
            np.testing.assert_allclose(ours, variable, rtol=1e-9, atol=1e-13, err_msg=name)
        else:
            np.testing.assert_array_equal(ours, variable, err_msg=name)
