"""A point's numbers do not depend on the points that run beside it."""

from dataclasses import replace

import igraph
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import guilt
from guilt.methods.catalogue import batches, compute
from guilt.methods.point import Point
from guilt.methods.simulation import Simulation
from guilt.population.edges import from_graph
from guilt.process.process import Process
from guilt.process.protocol import Protocol
from guilt.simulation import layout, threads
from guilt.simulation.slots import SlotLayout
from tests.cli import python
from tests.plans import plan

GRAPHS = [
    igraph.Graph.Lattice([4, 4], circular=True),
    igraph.Graph.Star(40),
    igraph.Graph.Famous("Zachary"),
    igraph.Graph.Ring(3),
    igraph.Graph.Full(9),
]


def results(batch):
    return list(compute(batch, lambda _: None))


@st.composite
def sweeps(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    q, network = (
        draw(st.sampled_from([2, 3, 3, 4, 7, 16])),
        from_graph(draw(st.sampled_from(GRAPHS))),
    )
    shared = {
        "mutation": draw(st.sampled_from([0, 0, 0.02, 0.0005])),
        "fitness": draw(st.sampled_from(["sum", "mean"])),
        "self_play": draw(st.booleans()),
    }
    protocol = Protocol(steps=3000, window=1700, replicates=3, threads=draw(st.integers(1, 2)))
    points = []
    for _ in range(draw(st.sampled_from([3, 16, 17, 32, 33, 70]))):
        # Whole payoffs make ties. Some points dwarf the others, in payoffs or in β.
        payoffs = rng.integers(-2, 3, (q, q)) + rng.choice([0, 1e-9, 1]) * rng.random((q, q))
        game = guilt.Game(payoffs * rng.choice([1, 1, 1e-8, 1e11]), cooperation=rng.random((q, q)))
        process = Process(beta=rng.choice([0, 0.1, 1, 1, 30, 1e12]), **shared)
        points.append(
            Point(game, network, process, protocol, 1, method=Simulation(name="simulation"))
        )
    return points


@settings(max_examples=30)
@given(sweeps(), st.booleans())
def test_points_in_lanes_give_what_they_give_alone(points, even_if_slow):
    with pytest.MonkeyPatch.context() as patch:
        if even_if_slow:
            patch.setattr(threads, "fits_lane", lambda each: each.is_screened)
        assert batches(points) == [points]
        together = results(points)
    for point, result in zip(points, together, strict=True):
        alone = replace(point, protocol=point.protocol.model_copy(update={"threads": 1}))
        (expected,) = results([alone])
        for name, array in expected.arrays.items():
            np.testing.assert_array_equal(result.arrays[name], array, name)


@pytest.mark.parametrize(
    ("graph", "in_slots"),
    [(igraph.Graph.Star(127), True), (igraph.Graph.Star(128), False), (GRAPHS[0], True)],
    ids=["most games", "one more", "lattice"],
)
@pytest.mark.parametrize("setting", ["zealots={S1:{count:2}}", "mutation=0.01"])
def test_slots_are_exact_at_the_ends_of_their_range(monkeypatch, graph, in_slots, setting):
    """The hub fills a cell's counts, and the strongest selection fills a gap's 16 bits."""
    line = "payoff=matrix", "payoff.rows=[[1,0,3],[2.1,0,0],[0,1,3]]"
    line = *line, setting, "self_play=true", "steps=2e4", "replicates=2"
    betas, admitted = np.geomspace(1e-4, 17, 20).tolist(), []
    lay_out = SlotLayout.for_one_thread
    monkeypatch.setattr(
        SlotLayout, "for_one_thread", lambda self: admitted.append(lay_out(self)) or admitted[-1]
    )
    together = guilt.sweep(*line, f"beta={','.join(map(str, betas))}", graph=graph)
    assert admitted[0].admits.tolist() == [in_slots] * len(betas)
    for beta in betas[::-3]:
        alone = guilt.run(*line, f"beta={beta}", graph=graph)
        for name in ("replicate_frequency", "trajectory"):
            np.testing.assert_array_equal(together[name].sel(beta=beta), alone[name])


@pytest.mark.parametrize(
    ("line", "sizes"),
    [
        ("gamma=range(10)", [10]),
        ("gamma=1,2", [1, 1]),
        ("gamma=range(70) beta=1,2", [70, 70]),
        ("gamma=range(4) topology=lattice,sf,wm", [4, 4, 1, 1, 1, 1]),
        ("gamma=range(3) seed=0,1", [3, 3]),
        ("gamma=range(3) rule=best", [1, 1, 1]),
        ("gamma=range(64) steps=1e9", [32, 32]),  # so that a kill loses less
        ("payoff=matrix payoff.rows=[[1,0],[b,0]] +payoff.b=1,2,3", [3]),
    ],
)
def test_a_sweep_finds_the_points_that_share_their_draws(line, sizes):
    assert [len(batch) for batch in batches(list(plan(line).points().values()))] == sizes


@pytest.mark.parametrize("topology", ["topology.side=7", "topology=sf topology.size=99"])
def test_the_way_for_large_graphs_changes_no_result(monkeypatch, topology):
    line = *topology.split(), "mutation=0.01", "steps=2e4", "replicates=2"
    usual = guilt.run(*line)
    monkeypatch.setattr(layout, "CACHED_AGENTS", 0)
    xr.testing.assert_identical(guilt.run(*line), usual)


def test_a_lattice_whose_neighbours_are_worked_out_is_the_one_whose_are_listed():
    for side in (3, 4, 31):
        listed = guilt.run("steps=2e4", graph=igraph.Graph.Lattice([side, side], circular=True))
        worked_out = guilt.run("steps=2e4", f"topology.side={side}")
        xr.testing.assert_equal(listed.replicate_frequency, worked_out.replicate_frequency)


@pytest.mark.slow
def test_a_processor_without_wide_vectors_gives_the_same_numbers(monkeypatch):
    line = "topology=sf", "topology.networks=1", "gamma=range(20)", "steps=2e4", "replicates=2"
    expected = guilt.sweep(*line).cooperation.values.tolist()
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    printed = python(
        f"import guilt; print(guilt.sweep(*{line}).cooperation.values.tolist())"
    ).stdout
    assert printed.strip() == str(expected)


def test_passing_over_a_uniform_population_changes_no_number(monkeypatch):
    line = "topology.side=4 mutation=2e-4 steps=1e5 window=6e4 replicates=3 gamma=1,2,3,4,5,6"
    together = guilt.sweep(*line.split())
    alone = guilt.run(*line.split(), "gamma=4")
    monkeypatch.setattr(layout.Layout, "is_screened", False)
    plain = guilt.run(*line.split(), "gamma=4").replicate_frequency
    assert plain.std("replicate").max() > 0
    for quick in (together.sel(gamma=4), alone):
        np.testing.assert_array_equal(quick.replicate_frequency, plain)
