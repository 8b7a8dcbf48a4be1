"""The gallery's exact answers on graphs, against quoted figures and closed forms."""

import networkx as nx
import numpy as np
import pytest

import guilt
from tests.gallery.studies import study


def test_allen(full):
    result = study("allen", full, "topology.degree=4,48,52")
    np.testing.assert_allclose(result.critical_ratio, 98 / (100 / result.topology_degree - 2), 1e-8)


@pytest.mark.filterwarnings("ignore:The graph was changed")
@pytest.mark.parametrize(
    ("line", "quoted"),
    [
        ("rule=death-birth fitness=mean", 7.767862),
        ("rule=death-birth fitness=mean weighted=true", 7.454152),
        ("rule=death-birth", 7.638704),
        ("rule=fermi", 29.0068),
        ("rule=birth-death fitness=mean", -7.777533),
    ],
)
def test_the_karate_club(line, quoted):
    result = guilt.run("method=weak-selection", *line.split(), graph=nx.karate_club_graph())
    assert result.critical_ratio.item() == pytest.approx(quoted, rel=2e-6 if quoted > 10 else 1e-7)


def test_mcavoy(full):
    result = study("mcavoy", full).sel(resident="D", mutant="C", beta=[0.01, 0.1, 0.3, 1])
    np.testing.assert_allclose(result.fixation[:3], [0.0558923, 3.84804e-4, 1.66836e-5], 3e-6)
    assert result.fixation[3].item() == pytest.approx(1.2687e-10, rel=4e-5)
    assert result.fixation_time[1].item() == pytest.approx(138.6827, abs=5e-5)


def test_hindersin(full):
    result = study("hindersin", full, "topology.degree=4,7 topology.networks=5")
    fixation = result.fixation.sel(resident="Resident", mutant="Mutant", topology_degree=[4, 7])
    (births, moran), (deaths, complete) = fixation.values
    assert moran == pytest.approx((1 - 1 / 1.5) / (1 - 1.5**-8))
    assert complete == pytest.approx(7 / 8 * (1 - 1 / 1.5) / (1 - 1.5**-7))
    assert births > moran
    assert deaths < complete


def test_most_graphs_of_six_nodes_amplify_under_birth_death_and_none_under_death_birth():
    graphs = [each for each in nx.graph_atlas_g() if len(each) == 6 and nx.is_connected(each)]
    line = "method=markov selection=linear fitness=mean rule=birth-death,death-birth"
    result = guilt.sweep(*line.split(), matrix=[[1.5, 1.5], [1, 1]], graph=graphs)
    fixation = result.fixation.sel(resident="S2", mutant="S1")
    lead = fixation[:-1] - fixation[-1]  # the last is the complete graph
    amplify = (lead > 1e-12).mean("graph")
    assert amplify.sel(rule="birth-death") > 0.5
    assert amplify.sel(rule="death-birth") == 0
