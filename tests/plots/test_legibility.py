"""Few and many strategies, long names and many panels."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text

import guilt
from guilt.plots import style

QUICK = "steps=300 replicates=2 topology.side=8"
PANELS = "rule=fermi,death-birth beta=0.1,0.5,1,2"
STUDIES = {
    "frequency": f"{QUICK} {PANELS} mutation=0,0.01,0.02,0.05,0.1",
    "heatmap": "topology=wm beta=range(0,1,0.2) topology.size=range(10,60,10)",
    "phase": "topology=wm beta=range(0,1,0.2) topology.size=range(10,60,10)",
    "trajectory": f"{QUICK} {PANELS}",
    "neighbourhood": f"{QUICK} {PANELS}",
    "population": f"{QUICK} {PANELS}",
    "markov": "topology=wm beta=0.1,1 topology.size=10,100",
    "gradient": "method=markov mutation=0.01 beta=0.1,1,3 topology.size=20,50,100",
    "simplex": "method=markov mutation=0.01 beta=0.1,3 topology.size=10,20",
    "equilibria": "method=equilibria",
    "fixation": f"method=fixation topology.side=3 method.trials=20 {PANELS}",
}
STRATEGIES = {"markov": (2, 8), "equilibria": (2, 8), "gradient": (2,), "simplex": (3,)}
# Machado, Oliveira and Fernandes 2009: normal sight, protanopia, deuteranopia and tritanopia.
SIGHTS = [
    np.eye(3),
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
]
TO_XYZ = np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]])


def game(q):
    names = [f"Generous punisher of the {i}th order, type {i}" for i in range(q)]
    return guilt.Game(np.random.default_rng(q).random((q, q)), names)


def shown_texts(figure):
    hidden = set()
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            for tick in axis.get_major_ticks() + axis.get_minor_ticks():
                if not (axes.axison and low <= tick.get_loc() <= high):
                    hidden |= {tick.label1, tick.label2}
            hidden |= set() if axes.axison else {axis.label}
    return [t for t in figure.findobj(Text) if t.get_visible() and t.get_text() and t not in hidden]


@pytest.mark.parametrize(
    ("name", "q"), [(name, q) for name in STUDIES for q in STRATEGIES.get(name, (2, 16))]
)
@pytest.mark.slow
def test_no_text_overlaps_or_is_cut_off(name, q):
    figure = guilt.plot(guilt.sweep(*STUDIES[name].split(), matrix=game(q)), name)
    boxes = [
        (text.get_text(), text.get_window_extent().padded(-0.5)) for text in shown_texts(figure)
    ]
    assert [(s, t) for (s, a), (t, b) in combinations(boxes, 2) if a.overlaps(b)] == []
    inside = figure.bbox.contains
    assert [text for text, box in boxes if not (inside(*box.min) and inside(*box.max))] == []


@pytest.mark.parametrize("sight", SIGHTS)
def test_sixteen_colours_differ_about_as_well_as_okabe_and_itos_six(sight):
    palette = style.colours(guilt.run("topology=wm", matrix=game(16)))
    linear = ((np.array([to_rgb(each) for each in palette.values()]) + 0.055) / 1.055) ** 2.4
    x, y, z = np.cbrt((linear @ np.transpose(sight)).clip(0, 1) @ TO_XYZ.T).T
    cielab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    assert min(np.linalg.norm(a - b) for a, b in combinations(cielab, 2)) > 14


def test_a_strategy_keeps_its_colour_in_other_studies_and_in_a_selection():
    mixed, alone = (
        guilt.run("topology=wm", f"strategies={each}")
        for each in ("guilt-and-reciprocity", "reciprocal")
    )
    assert style.colours(alone).items() <= style.colours(mixed).items()
    own = guilt.run("topology=wm", matrix=game(4))
    assert style.colours(own.isel(strategy=[3, 1])).items() <= style.colours(own).items()
