"""A real tracking server on loopback, behind a proxy that injects faults."""

import os
import sys
import time
from collections import Counter
from contextlib import chdir
from pathlib import Path

import pytest

from guilt.commands.track import track
from guilt.tracking import retries
from tests.cli import answers, free_port, latest, run, started, tracked, wait_for
from tests.tracking.journals import unsent
from tests.tracking.proxy import faulty_proxy

SWEEP = "topology=wm", "gamma=1,2,3,4", "plot=false"


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    port = free_port()
    options = f"--host=127.0.0.1 --port={port} --workers=1 --backend-store-uri=sqlite:///server.db"
    small = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    program = sys.executable, "-m", "mlflow", "server"
    with (
        chdir(tmp_path_factory.mktemp("server")),
        started(*options.split(), program=program, env=small),
    ):
        wait_for(lambda: answers(port))
        yield port


@pytest.fixture
def experiment(request):
    return request.node.name


def through(uri, experiment):
    return {"MLFLOW_TRACKING_URI": uri, "MLFLOW_EXPERIMENT_NAME": experiment}


def assert_whole(port, experiment):
    client, (parent,), children = tracked(f"http://127.0.0.1:{port}", experiment)
    assert {each.info.status for each in (parent, *children)} == {"FINISHED"}
    assert sorted(child.info.run_name for child in children) == [f"gamma={g}" for g in (1, 2, 3, 4)]
    curve = client.get_metric_history(parent.info.run_id, "cooperation")
    assert sorted(each.value for each in curve) == sorted(latest().cooperation.values)
    for child in children:
        assert len(client.get_metric_history(child.info.run_id, "cooperation")) == 1
    assert not Path("outputs/mlflow.db").exists()
    assert not list(Path("outputs/.unsent").iterdir())


@pytest.mark.slow
def test_refusals_and_lost_answers_of_every_request_cost_nothing(port, experiment):
    seen = Counter()

    def fault(path):
        seen[path] += 1
        return ("503", "lose", None)[seen[path] % 3 - 1] if "search" not in path else None

    unheeded = {"MLFLOW_ENABLE_ASYNC_LOGGING": "true"}  # under which MLflow hides failures
    with faulty_proxy(port, fault) as uri:
        done = run(*SWEEP, env=through(uri, experiment) | unheeded)
    assert f"{uri}/#/experiments/" in done.stdout
    assert any(path.endswith("results.nc") and count == 3 for path, count in seen.items())
    assert_whole(port, experiment)


@pytest.mark.slow
def test_a_silence_and_an_outage_in_the_middle_of_a_sweep(port, experiment):
    creations = []

    def fault(path):
        if path.endswith("runs/create"):
            creations.append(time.monotonic())
            if len(creations) == 2:
                return 5.5
        return "drop" if creations[2:] and time.monotonic() < creations[2] + 1 else None

    with faulty_proxy(port, fault) as uri:
        done = run(*SWEEP, env=through(uri, experiment))
    assert done.stderr.count("does not answer yet") == 1
    assert_whole(port, experiment)


@pytest.mark.slow
def test_a_request_that_arrives_after_it_was_given_up_doubles_no_run(port, experiment):
    delays = {"runs/create": [None, 1.5], "results.nc": [0.8], "summary.csv": [0.8]}

    def fault(path):
        return next((own.pop(0) for end, own in delays.items() if path.endswith(end) and own), None)

    with faulty_proxy(port, fault) as uri:
        run(*SWEEP, env=through(uri, experiment) | {"MLFLOW_HTTP_REQUEST_TIMEOUT": "1"})
    assert_whole(port, experiment)


@pytest.mark.slow
def test_what_a_server_missed_is_sent_later_by_one_command(port, experiment):
    creations = []

    def fault(path):
        creations.extend([path] * path.endswith("runs/create"))
        return "drop" if len(creations) > 2 else None

    with faulty_proxy(port, fault) as uri:
        done = run(*SWEEP, env=through(uri, experiment))
    assert "send the runs with: python -m guilt track" in done.stderr
    assert latest().cooperation.notnull().all()
    assert "MLFLOW_TRACKING_URI" in run("track", status=2).stderr
    direct = {"MLFLOW_TRACKING_URI": f"http://127.0.0.1:{port}"}  # without the experiment
    assert "1 command" in run("track", env=direct).stdout
    assert "0 commands" in run("track", env=direct).stdout
    assert_whole(port, experiment)


@pytest.mark.slow
def test_a_file_that_is_too_large_is_named_and_left_out(port, experiment):
    with faulty_proxy(port, lambda path: "413" if path.endswith("results.nc") else None) as uri:
        done = run(*SWEEP, env=through(uri, experiment))
    assert "refuses results.nc as too large" in done.stderr and "track" not in done.stderr.split()
    assert_whole(port, experiment)
    client, (parent,), _ = tracked(f"http://127.0.0.1:{port}", experiment)
    assert [each.path for each in client.list_artifacts(parent.info.run_id)] == ["summary.csv"]


@pytest.mark.parametrize("refusal", ["403", "drop"])
@pytest.mark.slow
def test_a_refused_file_is_kept_for_later_and_holds_nothing_up(
    port, experiment, refusal, monkeypatch, capsys
):
    monkeypatch.setattr(os, "environ", os.environ | {"MLFLOW_EXPERIMENT_NAME": experiment})
    monkeypatch.setattr(retries, "_PATIENCE", 0)
    unsent("topology=wm gamma=1,2", named=True, files=["refused.nc", "summary.csv"])
    unsent("topology=wm gamma=3,4", named=True)
    faults = {"refused.nc": refusal}
    with faulty_proxy(port, lambda path: faults.get(path.rpartition("/")[2])) as uri:
        os.environ["MLFLOW_TRACKING_URI"] = uri
        assert track([]) == 1
        said = capsys.readouterr()
        (kept,) = Path("outputs/.unsent").glob("*.jsonl")
        assert kept.name in said.err and "1 command" in said.out
        assert [each.info.status for each in tracked(uri, experiment)[1]] == ["FINISHED"] * 2
        faults.clear()
        assert track([]) == 0
        client, (first, _), _ = tracked(uri, experiment)
        assert len(client.list_artifacts(first.info.run_id)) == 2
