"""What the kernel is told of each network, game and point, where a mix-up would look plausible."""

import igraph
import numpy as np
import pytest
import xarray as xr

import guilt
from guilt.population.topologies import ScaleFree, generate
from tests.reference import SIGMAS

STILL = "rule=proportional", "payoff=matrix", "payoff.rows={C:[1,1],D:[1,1]}", "start=[1,0]"


def test_each_of_many_networks_has_random_numbers_of_its_own():
    rings = "topology=small-world topology.rewiring=0 topology.size=20 topology.networks=70"
    result = guilt.run(*rings.split(), "mutation=0.5", "steps=200", "window=200", "replicates=1")
    assert len(np.unique(result.replicate_frequency[:, 0], axis=0)) == 70


def test_every_network_has_its_own_hub():
    """A lone defector makes as many of all moves as it has neighbours."""
    line = "topology=sf topology.size=30 topology.networks=8 place={D:hub} steps=1 replicates=1"
    result = guilt.run(*STILL, "payoff.cooperators=[C]", *line.split())
    networks = generate(ScaleFree(name="sf", size=30, m=2, networks=8), 0)
    assert len({network.degrees.argmax() for network in networks}) > 1
    expected = [1 - network.degrees.max() / network.degrees.sum() for network in networks]
    np.testing.assert_allclose(result.replicate_cooperation[:, 0], expected)


@pytest.mark.parametrize(("side", "node"), [(4, 10), (6, 21)])
def test_the_centre_of_an_even_lattice_is_in_the_middle_of_its_row(side, node):
    result = guilt.run(*STILL, f"topology.side={side}", "place={D:centre}", "steps=1")
    assert list(np.flatnonzero(result.population)) == [node]


def test_a_lattice_with_borders_does_not_wrap():
    line = "steps=500", "replicates=3"
    listed = guilt.run(*line, graph=igraph.Graph.Lattice([5, 5], circular=False))
    built = guilt.run(*line, "topology.side=5", "topology.periodic=false")
    xr.testing.assert_equal(listed.replicate_frequency, built.replicate_frequency)


def test_points_whose_strategies_come_in_another_order_start_by_name():
    games = "payoff.rows={A:[1,1],B:[1,1]},{B:[2,2],A:[2,2]}"
    line = "payoff=matrix", "topology.side=4", "start={A:1}", "beta=1,2", "steps=10"
    result = guilt.sweep(*line, games)
    assert (result.frequency.sel(strategy="A") == 1).all()


def test_the_proportional_rule_takes_its_time_from_the_whole_game():
    """Of two agents the resident is drawn half the time, and copies with a chance of 1/4."""
    line = "topology=wm topology.size=2 rule=proportional method=fixation method.trials=20000"
    result = guilt.run(*line.split(), matrix=[[1, 1, 1], [0, 0, 0], [4, 4, 4]])
    assert result.fixation == 1
    assert abs(result.fixation_time - 8) < SIGMAS * np.sqrt(8 * 7 / 20_000)
