"""The `figure` keys, the user's own axes, phases, and edges of rest points."""

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import guilt
from guilt import cli
from tests.cli import result_files
from tests.plans import plan

pytestmark = pytest.mark.filterwarnings("ignore:Not settled")


@pytest.fixture(scope="module")
def runs():
    """At the first point all runs end alike, and at the second they differ."""
    line = (
        "topology=wm method=simulation strategies=classic topology.size=20 steps=4000 replicates=8"
    )
    return guilt.sweep(*line.split(), "beta=0,50").sortby("beta", ascending=False)


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def band_at(figure, x):
    corners = figure.axes[0].collections[0].get_paths()[0].vertices
    return np.ptp(corners[corners[:, 0] == x, 1])


def test_bands(runs):
    own = runs.sel(strategy="C")
    widths = (own.frequency_high - own.frequency_low).values
    auto, whole, sem = (guilt.plot(runs, show="C", bands=b) for b in ("auto", "interval", "sem"))
    assert [band_at(auto, 50), band_at(auto, 0)] == [0, widths[1]]
    assert band_at(whole, 50) == widths[0] > 0.2
    assert band_at(sem, 0) == pytest.approx(2 * own.frequency_sem.sel(beta=0).item())
    assert "95% CI if runs differ" in legend_of(auto)
    assert not guilt.plot(runs, bands="none").axes[0].collections


def test_colours_and_labels_on_the_users_axes(runs):
    page = Figure((5, 2))
    left, right = page.subplots(1, 2)
    labels = {"beta": "selection", "y": "share", "C": "kind"}
    assert guilt.plot(runs, ax=right, show=["C"], colours={"C": "teal"}, labels=labels) is page
    assert (right.get_xlabel(), right.get_ylabel()) == ("selection", "share")
    assert right.get_legend().get_texts()[0].get_text() == "kind"
    assert to_hex("teal") in [line.get_color() for line in right.lines]
    assert not left.lines and page.get_figheight() == 2


def test_a_command_and_plot_take_the_keys():
    line = ["topology=wm", "gamma=1,2", "track=false", "figure.colours.D=crimson"]
    assert cli.dispatch(line) == 0
    (file,) = result_files()
    before = file.with_name("frequency.png").read_bytes()
    assert to_hex("crimson") in [e.get_color() for e in guilt.plot(guilt.load(file)).axes[0].lines]
    assert cli.dispatch(["plot", str(file), "figure.show=[D,cooperation]"]) == 0
    assert file.with_name("frequency.png").read_bytes() != before


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bands": "wide"}, "figure.bands=wide is not an option"),
        ({"colours": {"C": "sky"}}, "figure.colours.*as matplotlib names them"),
        ({"show": ["E"]}, "figure.show: the results have no E"),
        ({"name": "trajectory", "ax": Figure().subplots()}, "a picture of one panel"),
    ],
)
def test_refusals(runs, keys, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.plot(runs, **keys)


def test_only_cooperators_and_defectors_get_the_colours_of_c_and_d(runs):
    def colours(results):
        handles = guilt.plot(results).legends[0].legend_handles
        return [to_hex(each.get_color()) for each in handles[: results.sizes["strategy"]]]

    game = guilt.Game(np.eye(3), ["AllD", "Loner", "AllC"])
    defector, loner, cooperator = colours(guilt.sweep("topology=wm", "beta=1,2", matrix=game))
    assert [cooperator, defector] == colours(runs) and loner not in colours(runs)


def test_a_neutral_mix_is_one_phase_whichever_strategy_chance_has_lost():
    game = guilt.Game([[1, 1, 0], [1, 1, 0], [0, 0, 1]], list("ABD"))
    results = guilt.sweep("topology=wm", "beta=1,2", "topology.size=10,20", matrix=game)
    results["frequency"][:] = [[[0.5, 0.5, 0], [1, 0, 0]], [[0, 0, 1], [0.5, 0, 0.5]]]
    figure = guilt.plot(results, "phase")
    assert sorted(legend_of(figure)) == ["A + B", "A + D", "D"]
    assert sorted(text.get_text() for text in figure.axes[0].texts) == ["A + B", "A + D", "D"]


def test_an_edge_of_rest_points_shows_where_it_turns_unstable():
    """The third strategy earns 4x against the others' 1, where x is the first one's share."""
    results = guilt.run("method=equilibria", matrix=[[1, 1, 0], [1, 1, 0], [4, 0, 1]])
    (light,) = (e for e in guilt.plot(results, "simplex").axes[0].lines if e.get_color() == "white")
    across = light.get_xdata()
    assert [np.nanmin(across), np.nanmax(across)] == pytest.approx([0, 0.75], abs=2e-3)


@pytest.mark.parametrize("key", ["colours={Q:teal}", "show=baseline", "labels={beta:x}"])
def test_an_unknown_name_is_refused_before_anything_runs(key):
    plan("gamma=1,2 figure.labels={gamma:x,DGCS:y} figure.show=[C,cooperation]")
    with pytest.raises(guilt.InputError, match=f"figure.{key.split('=')[0]}: the results have no"):
        plan(f"gamma=1,2 figure.{key}")


def test_runs_that_end_with_different_strategies_do_not_coexist():
    sweep = "beta=1,2", "topology.side=3,4", "steps=10", "replicates=4"
    results = guilt.sweep(*sweep, matrix=guilt.Game(np.eye(2), ["A", "B"], np.eye(2)))
    runs = results["replicate_frequency"]
    runs[0], runs[1] = [[1, 0], [0, 1], [1, 0], [0.5, 0.5]], 0.5
    results["frequency"] = runs.mean(["network", "replicate"])
    axes = Figure().subplots()
    guilt.plot(results, "phase", ax=axes, show="A")
    assert sorted(text.get_text() for text in axes.texts) == ["A + B", "A or B"]


def test_cooperation_alone_with_typeset_labels():
    results = guilt.sweep("topology=wm", "gamma=1,2", "payoff.b=2,3")
    figure = guilt.plot(results, "heatmap", show="cooperation", labels={"x": r"$\gamma/c$"})
    (mesh,) = figure.axes[0].collections
    np.testing.assert_array_equal(mesh.get_array(), results.cooperation.T)
    assert figure.axes[0].xaxis.label.get_parse_math()
    with pytest.raises(guilt.InputError, match=r"figure.labels=.* cannot typeset"):
        guilt.plot(results, labels={"x": r"$\nothing$"})
