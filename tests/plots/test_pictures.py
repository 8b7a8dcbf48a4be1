from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import guilt
from guilt.plots import frequency, gradient, heatmap, markov, pictures, population, style
from tests.methods.test_groups import group

QUICK = "steps=2000 replicates=2"
THREE = "~strategies.DGDN ~strategies.DGCN ~strategies.DGDS"


def drawn(dataset):
    files = pictures.draw(dataset, Path(), warn=pytest.fail)
    for file in files:
        if file.suffix == ".png":
            assert np.asarray(Image.open(file)).std() > 0
            assert file.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    return [file.name.removesuffix(".png") for file in files if file.suffix != ".pdf"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (QUICK, ["trajectory", "neighbourhood", "population"]),
        ("topology=wm", ["markov"]),
        (f"topology=wm mutation=0.001,0.01,0.1 {QUICK}", ["frequency"]),
        ("topology=wm gamma=0,1,2 gamma_s=0,1", ["frequency", "phase"]),
        (f"topology=wm,lattice strategies=classic,4-social {QUICK}", ["frequency"]),
        ("topology=wm gamma=range(5) gamma_s=range(6)", ["heatmap", "phase"]),
        ("topology=wm strategies=classic beta=logspace(-3,1,5) payoff.b=range(2,7)", ["heatmap"]),
        (f"topology=wm,cycle rule=fermi,best pictures=[heatmap] {QUICK}", ["heatmap"]),
        ("method=markov strategies=classic mutation=0.01,0.1", ["frequency", "gradient"]),
        (f"method=markov mutation=0.01 topology.size=9 {THREE}", ["frequency", "simplex"]),
        (f"method=replicator {THREE}", ["trajectory", "simplex"]),
        ("method=equilibria payoff=public-goods payoff.r=2,5", ["equilibria", "gradient"]),
        ("method=replicator", ["trajectory"]),
        ("method=equilibria gamma=0", ["equilibria"]),
        ("method=equilibria gamma=0,1", ["equilibria"]),
        ("method=fixation topology.side=3", ["fixation"]),
        ("method=fixation topology.side=3 method.mutant=C,DGCS method.resident=D", ["fixation"]),
    ],
)
def test_each_run_gets_the_pictures_that_suit_it(line, expected):
    assert drawn(guilt.sweep(*line.split())) == expected


def test_a_curved_continuum_is_drawn_where_it_lies():
    """The third strategy earns 12 x_A x_B − 1, and the others nothing."""
    result = guilt.run(*group("0", "0", "A * B - 1", size=5), "method=equilibria")
    (axes,) = guilt.plot(result, "simplex").axes
    drawn = []
    for line in (line for line in axes.lines if line.get_color() == "0.65"):
        places = line.get_xydata()
        if line.get_linestyle() != "None":
            places = np.vstack([places, (places[1:] + places[:-1]) / 2])
        drawn += [(1 - x - y / 3**0.5, x - y / 3**0.5) for x, y in places if y > 1e-6]
    a, b = np.transpose(drawn)
    np.testing.assert_allclose(a * b, 1 / 12, rtol=1e-6)
    along = np.sort([*(a - b), -((2 / 3) ** 0.5), (2 / 3) ** 0.5])  # with its two ends
    assert np.diff(along).max() < 0.05


def test_an_animation_has_a_frame_for_each_snapshot():
    result = guilt.run("topology=sf", "topology.size=50", "steps=8", "animate=true")
    population.animate(result, Path("run.gif"))
    assert Image.open("run.gif").n_frames == result.sizes["frame"] == 9


def test_curves_show_the_data_in_each_strategys_own_colour():
    full = style.colours(guilt.run("topology=wm"))
    result = guilt.sweep("topology=wm", "strategies=4-social", "gamma=2,0,1")
    (figure,) = frequency.draw(result)
    curves = {line.get_color(): line.get_ydata() for line in figure.axes[0].lines}
    assert len(set(full.values())) == 6
    for name in result.strategy.values:
        np.testing.assert_array_equal(curves[full[name]], result.frequency.loc[[0, 1, 2], name])


def test_a_heat_map_shows_the_data_with_a_panel_for_a_third_key():
    line = "topology=wm strategies=classic payoff.b=4,2,3 topology.size=5,9 beta=0.1,0.3,0.2,0"
    result = guilt.sweep(*line.split())
    (figure,) = heatmap.draw(result)
    for axes, size in zip(figure.axes, (5, 9), strict=False):
        expected = result.frequency.sel(strategy="C", topology_size=size).sortby(
            ["payoff_b", "beta"]
        )
        np.testing.assert_array_equal(axes.collections[0].get_array(), expected.T)
        assert axes.get_title() == f"C, N = {size}"


@pytest.mark.parametrize("line", ["method=replicator", "method=markov mutation=0.01"])
def test_the_gradient_marks_rest_points_by_stability(line):
    (figure,) = gradient.draw(guilt.run(*line.split(), matrix=[[-1, 2], [0, 1]]))
    marks = [each for each in figure.axes[0].lines if each.get_marker() == "o"]
    found = sorted((each.get_xdata()[0], each.get_markerfacecolor()) for each in marks)
    assert [face for _, face in found] == ["white", "black", "white"]
    # A finite population's is shifted by 1/N, since nobody meets itself.
    assert found[1][0] == pytest.approx(0.51 if "markov" in line else 0.5, abs=1e-4)


def test_arrows_point_to_the_likelier_invader_in_units_of_one_over_n():
    result = guilt.run("topology=wm", "gamma=4")
    links = {(i, j): rate for i, j, rate in markov.transitions(result.log_fixation.values)}
    assert links[0, 1] == pytest.approx(100 * result.fixation.loc["C", "D"])
    assert (1, 0) not in links
    assert links[3, 5] is None  # DGCN and DGCS, with no social cost


@pytest.mark.parametrize(("experiment", "drawing"), [("fig2", markov), ("figS1", frequency)])
def test_one_legend_and_no_text_overlaps(experiment, drawing):
    with matplotlib.rc_context(style.RC):
        (figure,) = drawing.draw(guilt.sweep(f"experiment={experiment}"))
        FigureCanvasAgg(figure).draw()
        (legend,) = figure.legends
        texts = [text for axes in figure.axes for text in (axes.title, *axes.texts)]
        boxes = [artist.get_window_extent() for artist in (legend, *texts)]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)


def test_any_name_is_safe_in_a_figure():
    names = [r"$\frac{$", "_hidden", "<b>鷹</b>", "very " * 40]
    result = guilt.sweep("beta=0,1", "steps=100", matrix=guilt.Game(np.eye(4), names))
    assert drawn(result) == ["frequency"]
    (figure,) = frequency.draw(result)
    assert [text.get_text() for text in figure.legends[0].texts][:3] == names[:3]


def test_a_population_keeps_its_colours_when_strategies_are_selected():
    result = guilt.run("topology.side=8", "steps=50")
    whole, part = (
        guilt.plot(each, "population").axes[0].images[0].get_array()
        for each in (result, result.sel(strategy=["DGCS", "D"]))
    )
    np.testing.assert_array_equal(part, whole)
    with pytest.raises(guilt.InputError, match="select with a list"):
        guilt.plot(result.sel(strategy="D"), "frequency")


def test_unsettled_points_are_marked_and_bands_are_the_intervals():
    result = guilt.sweep("topology.side=8", "steps=10,20,1e6", "gamma_s=5")
    (axes,) = guilt.plot(result, "frequency", bands="interval").axes
    (crosses,) = (line for line in axes.lines if line.get_marker() == "x")
    assert crosses.get_xdata().tolist() == [10, 20]
    heights = set(axes.collections[0].get_paths()[0].vertices[:, 1])
    assert heights == {*result.cooperation_low.values, *result.cooperation_high.values}
