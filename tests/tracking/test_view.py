"""The view that the link opens, and the runs' names. test_browser.py looks at them in MLflow."""

import base64
import json
import os
import zlib
from pathlib import Path

import pytest

import guilt
from guilt.commands.track import track
from guilt.tracking.run_names import Named, distinctive_name
from guilt.tracking.store import Curves, Store, metric_batches
from guilt.tracking.view import refresh_view
from tests.cli import tracked
from tests.release.stored import RELEASES, unpack_outputs
from tests.tracking.journals import unsent


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))  # opening a store adds to it


def record(*lines):
    for line in lines:
        unsent(line)
    assert track([]) == 0


def view():
    text = tracked()[0].get_experiment_by_name("guilt").tags["mlflow.sharedViewState.latest"]
    assert len(text) <= 5000
    return json.loads(zlib.decompress(base64.b64decode(text.removeprefix("deflate;"))))


def charts():
    cards = view()["compareRunCharts"]
    return [(card["selectedXAxisMetricKey"], card["selectedMetricKeys"]) for card in cards]


def test_sweeps_keep_their_charts_and_differ_whatever_ran_last():
    record(
        "topology=wm gamma=range(0,3)",
        "topology=wm gamma=range(0,3) payoff.b=4",
        "topology=wm payoff.b=2,4 gamma=0.5,1,4",
        "topology=wm beta=0.1,1",
        "topology=wm strategies=classic,6",
        "topology=wm method=equilibria gamma=1,2",
        "topology=wm",
    )
    assert charts()[:5] == [
        ("gamma", ["cooperation"]),
        ("strategies_0_classic_1_6", ["cooperation"]),
        ("beta", ["cooperation"]),
        ("gamma", ["cooperation/payoff_b_2", "cooperation/payoff_b_4", "cooperation"]),
        ("gamma", ["equilibria"]),
    ]
    assert ("gamma", ["frequency_DGCS"]) in charts()
    assert "Model metrics" in [section["name"] for section in view()["compareRunSections"]]
    columns = view()["selectedColumns"]
    assert {"params.`payoff.b`", "metrics.`cooperation`", "metrics.`equilibria`"} <= {*columns}
    assert "params.`topology`" not in columns  # on which all agree
    runs = tracked()[1]
    assert runs[1].info.run_name == "payoff.b=4 topology=wm gamma=range(0,3)"
    assert len({run.info.run_name[:20] for run in runs}) == len(runs)
    assert len({run.data.tags["mlflow.runColor"] for run in runs}) == len(runs)


def test_any_further_curve_has_a_chart_and_too_many_cost_only_the_last():
    record("topology=wm gamma=1,2")
    client, (sweep,), _ = tracked()
    names = ["measure_wealth", *(f"frequency_buyer.S{7**i % 10**9}" for i in range(600))]
    curves: Curves = {name: [(1000, 0.5)] for name in names}
    for batch in metric_batches(curves, 0):
        client.log_batch(sweep.info.run_id, batch)
    refresh_view(client, sweep.info.experiment_id)
    assert charts()[:2] == [("gamma", ["cooperation"]), ("gamma", ["measure_wealth"])]
    assert 100 < len(charts()) < len(names)


@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_sweep_has_its_curves_once(release):
    unpack_outputs(release)
    record("topology=wm beta=1,2", "topology=wm")
    assert charts()[:2] == [("beta", ["cooperation"]), ("gamma", ["cooperation"])]
    client, (sweep, *_), _ = tracked()
    expected = guilt.load("outputs/sweep").cooperation
    for name, values in (("gamma", [1, 4]), ("cooperation", expected.values)):
        history = client.get_metric_history(sweep.info.run_id, name)
        curve = sorted((each.step, each.value) for each in history)
        assert curve == list(zip((1000, 4000), values, strict=True))


@pytest.mark.parametrize(("release", "has_curves"), [("0.1.0", False), ("0.2.0", True)])
def test_a_release_s_sweep_needs_its_files_only_until_it_has_curves(release, has_curves):
    unpack_outputs(release)
    store = Store(Path("outputs").absolute())
    Path("outputs/artifacts").rename("away")
    refresh_view(*store.open())
    assert ("compareRunCharts" in view()) == has_curves
    Path("away").rename("outputs/artifacts")
    refresh_view(*store.open())
    assert charts()[0] == ("gamma", ["cooperation"])


def named(line, **defaults):
    typed = dict(word.split("=") for word in line.split() if "=" in word and word[0] != "+")
    return Named(line, {"b": "2", "beta": "1"} | defaults | typed)


@pytest.mark.parametrize(
    ("run", "earlier", "name"),
    [
        (named("n=1 b=4"), [], "n=1 b=4"),
        (named("n=1 b=4"), [named("n=1 b=4")], "n=1 b=4"),
        (named("n=1 b=4"), [named("n=2 b=3"), named("n=1")], "b=4 n=1"),
        (named("n=1"), [named("n=1 b=4")], "b=2 n=1"),
        (named("n=1 b=4 beta=2"), [named("n=1 beta=2"), named("b=4 n=1")], "b=4 beta=2 n=1"),
        (named("study=a over n", beta="5"), [named("study=a over n")], "beta=5 study=a over n"),
        (named("n=1 +own={a: 1}"), [named("n=1 +own={a: 2}")], "+own={a: 1} n=1"),
        (
            named("n=1 path=/data/networks/b.csv"),
            [named("n=1 path=/data/networks/a.csv")],
            "path=…b.csv n=1",
        ),
    ],
)
def test_a_name_starts_with_what_differs(run, earlier, name):
    assert distinctive_name(run, earlier) == name
