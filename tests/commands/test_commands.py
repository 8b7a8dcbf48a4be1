import csv
import json
import re
import signal
import sys
import urllib.request
from pathlib import Path

import psutil
import pytest
import xarray as xr

import guilt
from guilt.commands.help import help_text
from guilt.paper.claims import CLAIMS
from guilt.paper.figures import CAPTIONS
from guilt.planning.schema import GROUPS, KEYS
from tests.cli import (
    BARE,
    GUILT,
    PATIENCE,
    answers,
    latest,
    result_files,
    run,
    started,
    tracked,
    wait_for,
)
from tests.plans import options_of


def test_the_main_job():
    done = run("topology=sf", "-m", "gamma=range(0,10)")
    (file,) = result_files()
    result = guilt.load(file)
    assert result.replicate_frequency.shape == (10, 10, 20, 6)
    assert result.step[-1] == 10**6
    xr.testing.assert_equal(result.sel(gamma=4, drop=True), guilt.run("topology=sf", "gamma=4"))
    assert f"{result.cooperation[4].item():.3f} ({result.cooperation_low[4]:.3f} to" in done.stdout
    assert str(file) in done.stdout and "python -m guilt ui" in done.stdout
    assert "100%" in done.stderr
    left = {"results.nc", "summary.csv", "frequency.png", "frequency.pdf"}
    assert {path.name for path in file.parent.iterdir()} == {*left, ".hydra"}
    assert [path.name for path in Path().iterdir()] == ["outputs"]

    client, (parent,), children = tracked()
    assert {artifact.path for artifact in client.list_artifacts(parent.info.run_id)} == left
    assert "cooperation" in parent.data.tags["mlflow.note.content"]
    assert {each.info.status for each in (parent, *children)} == {"FINISHED"}
    assert [child.info.run_name for child in children] == [f"gamma={g}" for g in range(10)]
    for gamma, child in enumerate(children):
        assert child.data.tags["mlflow.parentRunId"] == parent.info.run_id
        assert child.data.params["topology"] == "sf"
        assert float(child.data.params["gamma"]) == child.data.metrics["gamma"] == gamma
        assert child.data.metrics["cooperation"] == result.cooperation[gamma]
        assert child.data.metrics["frequency_DGCS"] == result.frequency.loc[gamma, "DGCS"]

    (file.parent / "frequency.png").unlink()
    run("plot", str(file), "pictures=frequency,phase")
    assert (file.parent / "frequency.png").exists()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--help"], 0, "topology=sf -m 'gamma=range(0,10)'"),
        (["topology=sf", "-m", "gamma=1,-1"], 2, "error: gamma=-1 must be at least 0"),
        (["topology=file", "topology.path=none"], 2, "cannot be read"),
        (["replicates=1e8", "topology=sf"], 2, "GB of memory"),
        (["paper", "steps=0"], 2, "steps=0"),
        (["papr"], 2, "Did you mean paper?"),
        (["--multirn"], 2, "See guilt --help"),
        (["ui"], 2, "no runs to show"),
        (["plot", "none.nc"], 2, "does not exist"),
        (["--cfg", "job", "topology=sf"], 0, "replicates: 20"),
    ],
)
def test_help_and_refusals_are_light_and_leave_nothing(arguments, status, message):
    done = run(*arguments, status=status, program=(sys.executable, "-X", "importtime", *GUILT[1:]))
    imported = set(re.findall(r"^import time:.*\| +(\w+)", done.stderr, re.MULTILINE))
    said = re.sub(r"(?m)^import time:.*\n", "", done.stderr)
    assert "guilt" in imported and not imported & {"numba", "mlflow", "matplotlib"}
    assert message in (said if status else done.stdout)
    assert said.count("\n") == bool(status)
    assert not list(Path().iterdir())


def test_help_names_every_key_and_option():
    options = [option for group in GROUPS for option in options_of(group)]
    assert [word for word in (*KEYS, *options) if word not in help_text()] == []


def test_awkward_names_and_paths_stay_text():
    names = ["=cmd|x", "<img src=x>", "[red]a/../b", "a+b", "a-b", "a b"]
    Path("spiel (ü).csv").write_text(
        "\n".join(f"{name};1;2;3;4;5;{i}" for i, name in enumerate(names))
    )
    game = "payoff=matrix", "payoff.path=spiel (ü).csv"
    done = run(*game, "topology=wm", "beta=0,1", "output=my runs 100%?")
    assert all(name in done.stdout for name in names)
    assert "ui 'output=my runs 100%?'" in done.stdout
    assert "warning" not in done.stderr
    assert {path.name for path in Path().iterdir()} == {"spiel (ü).csv", "my runs 100%?"}
    Path("my runs 100%?").rename("outputs")
    assert list(latest().strategy) == names
    _, _, children = tracked()
    assert sum(name.startswith("frequency_") for name in children[0].data.metrics) == len(names)


@pytest.mark.slow
def test_paper_at_a_reduced_size():
    reduced = "steps=300", "replicates=2", "topology.networks=2", "gamma=0,0.5,4", "payoff.b=2"
    done = run("paper", *reduced, "gamma_s=0.1")
    (folder,) = Path("outputs").glob("*paper")
    for name in CAPTIONS:
        assert guilt.load(folder / name).attrs["missing_points"] == 0
    with (folder / "claims.csv").open(newline="") as file:
        findings = {row["name"]: row for row in csv.DictReader(file)}
    assert list(findings) == [claim.name for claim in CLAIMS]
    assert findings["equilibria-unstable"]["verdict"] == "does not hold"
    assert "does not hold" in done.stdout
    report = (folder / "report.html").read_text()
    assert report.count('src="data:image/png') == len(list(folder.glob("*/*.png"))) >= len(CAPTIONS)
    assert "http" not in re.sub(r"base64,\S+", "", report) and "γ &gt; 0" in report
    assert len(tracked()[1]) == len(CAPTIONS)


@pytest.mark.slow
def test_ui_serves_the_runs_on_loopback_and_stops():
    run("topology=wm", "plot=false")
    with started("ui", "port=0") as ui:
        pattern = r"(http://127\.0\.0\.1:(\d+))/#/experiments/(\d+)/runs\?workflowType="
        server, port, experiment = wait_for(lambda: re.search(pattern, ui.log.read_text())).groups()
        request = urllib.request.Request(
            f"{server}/api/2.0/mlflow/runs/search",
            json.dumps({"experiment_ids": [experiment]}).encode(),
            {"Content-Type": "application/json"},
        )
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        (only,) = json.load(opener.open(request))["runs"]
        assert only["info"]["run_name"] == "topology=wm"
        sockets = [s for child in ui.children(recursive=True) for s in child.net_connections()]
        assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        ui.send_signal(signal.SIGINT)
        assert ui.wait(PATIENCE) == 0
    assert not answers(int(port))


def test_track_and_plot_can_be_turned_off():
    run("topology=wm", *BARE)
    assert {path.suffix for path in Path("outputs").rglob("*")} == {
        "",
        ".nc",
        ".csv",
        ".yaml",
        ".point",
    }
