"""The last release, from git's history, to be timed beside the working tree."""

import subprocess
import tarfile
import tempfile
from functools import cache
from io import BytesIO
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
RELEASE = "37705c5"
_FOLDER = tempfile.TemporaryDirectory()


@cache
def release():
    """A folder for PYTHONPATH."""
    archive = subprocess.check_output(["git", "-C", CHECKOUT, "archive", RELEASE, "guilt", "conf"])
    with tarfile.open(fileobj=BytesIO(archive)) as tar:
        tar.extractall(_FOLDER.name, filter="data")
    return Path(_FOLDER.name)
