import gc
import os
import signal

import pytest
from hypothesis import settings

from guilt.tracking.store import OFFLINE

gc.set_threshold(100_000)  # as the command line does; compiling makes millions of objects
os.environ.update(OFFLINE)
for name in ("MLFLOW_TRACKING_URI", "MLFLOW_EXPERIMENT_NAME"):
    os.environ.pop(name, None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def signals_as_in_a_terminal():
    """Under nohup, or in a shell's background, commands would inherit these as ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture(
    params=[False, pytest.param(True, marks=pytest.mark.gallery)], ids=["reduced", "full"]
)
def full(request):
    """Whether a study of the gallery runs at full size."""
    return request.param
