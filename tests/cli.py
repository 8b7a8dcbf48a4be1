"""guilt as a real process in the test's own folder, and what it leaves there."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import guilt

GUILT = (sys.executable, "-m", "guilt")
BARE = "track=false", "plot=false"
QUICK = "steps=2e4", "replicates=4"
ENDLESS = "mutation=0.01", "replicates=1"  # with steps=1e13, one replicate takes a day
PATIENCE = 150  # seconds; only a hang should ever reach it


def patched(statement):
    """A program like GUILT that runs `statement` before it computes each `point`."""
    script = f"""
import time
from guilt import cli
from guilt.running import job
compute = job.compute
def patched(points, progress):
    for point in points:
        {statement}
        yield from compute([point], progress)
job.compute = patched
cli.main()
"""
    return sys.executable, "-c", script


def run(*arguments, status=0, program=GUILT, env=None, **options):
    done = subprocess.run(
        [*program, *arguments],
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        env=os.environ | (env or {}),
        **options,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    assert "Warning" not in done.stderr
    return done


def python(script):
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return done


@contextmanager
def started(*arguments, program=GUILT, env=None):
    """In a process group of its own, with its output in a file; and gone afterwards."""
    with Path(f"log-{time.monotonic_ns()}.txt").open("w") as log:
        process = psutil.Popen(
            [*program, *arguments],
            stdout=log,
            stderr=log,
            start_new_session=True,
            env=os.environ | (env or {}),
        )
    process.log = Path(log.name)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in (*process.children(recursive=True), process):
                member.kill()
        process.wait()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def result_files():
    return sorted(Path("outputs").glob("2*/results.nc"), key=lambda file: file.stat().st_mtime)


def latest():
    return guilt.load(result_files()[-1])


def cached():
    return sorted(Path("outputs/cache").glob("*.point"))


def tracked(uri=None, name="guilt"):
    """An MLflow client, the runs without a parent and the children, oldest first."""
    from mlflow import MlflowClient

    client = MlflowClient(uri or f"sqlite:///{Path('outputs/mlflow.db').absolute()}")
    experiment = client.get_experiment_by_name(name).experiment_id
    runs = client.search_runs([experiment], order_by=["start_time"])
    children = [run for run in runs if "mlflow.parentRunId" in run.data.tags]
    return client, [run for run in runs if "mlflow.parentRunId" not in run.data.tags], children
