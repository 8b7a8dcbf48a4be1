from itertools import product

import igraph
import numpy as np
import pytest
import xarray as xr

import guilt
from guilt.methods.simulation import typical_run
from guilt.process.rules import RULES
from guilt.simulation import layout
from tests.exact_chain import ExactChain
from tests.reference import SIGMAS, rows

KITE = igraph.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)])  # degrees 2, 2, 3, 2, 1
# 0.1 + 0.2 against 0.3 + 0 is a tie that rounding would break.
GAME = guilt.Game(
    [[0.1, 0.2, 1.5], [0.3, 0.0, -0.7], [-0.4, 1.1, 0.3]],
    cooperation=[[1, 0.5, 0.9], [0, 0.2, 0], [0.1, 1, 0.6]],
)
PROCESSES = [
    {"rule": rule, "schedule": schedule, "fitness": fitness, "self_play": self_play, **selection}
    for rule, schedule, fitness, self_play, selection in product(
        RULES,
        ("async", "sync"),
        ("sum", "mean"),
        (False, True),
        ({"beta": 1.3}, {"selection": "linear", "beta": 0.3}),
    )
    if (rule, schedule) != ("birth-death", "sync") and ("birth" in rule or len(selection) == 1)
]
IMITATING = [process for process in PROCESSES if RULES[process["rule"]].imitates]


def process_id(process):
    return "-".join(map(str, process.values()))


def assert_matches(result, chain, distribution):
    for name, exact in (("frequency", chain.frequency), ("cooperation", chain.cooperation())):
        deviation = abs(result[name] - distribution @ exact) / result[f"{name}_sem"]
        assert deviation.max() < SIGMAS


@pytest.mark.parametrize("process", PROCESSES, ids=process_id)
@pytest.mark.parametrize("population", ["kite", "ring", "well-mixed"])
def test_every_process_matches_its_exact_chain(process, population):
    process = process | {"mutation": 0.08}
    settings = [f"{key}={value}" for key, value in process.items()]
    settings += ["steps=11000", "window=10000", "replicates=200"]
    if population == "well-mixed":
        graph = igraph.Graph.Full(4)
        result = guilt.run("topology=wm", "topology.size=4", *settings, matrix=GAME)
    else:
        graph = KITE if population == "kite" else igraph.Graph.Ring(4)
        result = guilt.run(*settings, matrix=GAME, graph=graph)
    chain = ExactChain(GAME, graph, **process)
    assert_matches(result, chain, chain.stationary())


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
@pytest.mark.parametrize("well_mixed", [False, True])
def test_candidates_whose_weights_are_all_zero_are_drawn_uniformly(rule, well_mixed):
    game = guilt.Game([[0, 0], [0.7, 0]], cooperation=np.eye(2))
    graph = igraph.Graph.Full(5) if well_mixed else KITE
    process = {"rule": rule, "selection": "linear", "mutation": 0.2, "fitness": "mean"}
    settings = [f"{key}={value}" for key, value in process.items()]
    settings += ["steps=11000", "window=10000", "replicates=200"]
    if well_mixed:
        result = guilt.run("topology=wm", "topology.size=5", *settings, matrix=game)
    else:
        result = guilt.run(*settings, matrix=game, graph=graph)
    chain = ExactChain(game, graph, **process)
    assert_matches(result, chain, chain.stationary())


@pytest.mark.parametrize(
    ("line", "nodes"),
    [
        ("topology.side=5 place={D:centre}", [12]),
        ("topology=star topology.size=9 place={D:hub}", [0]),
        ("topology=cycle topology.size=9 place={D:[1,7]}", [1, 7]),
    ],
)
def test_place_goes_over_the_start(line, nodes):
    still = "rule=proportional payoff=matrix payoff.rows={C:[1,1],D:[1,1]} start=[1,0] steps=500"
    result = guilt.run(*still.split(), *line.split())
    assert list(np.flatnonzero(result.population)) == nodes


def test_place_finds_each_networks_hub_and_sets_well_mixed_counts():
    still = ["rule=proportional", "payoff=matrix", "payoff.rows={C:[1,1],D:[1,1]}", "steps=9"]
    result = guilt.run(*still, "start=[1,0]", "topology=random", "place={D:hub}")
    degrees = np.bincount(result.edges.values.ravel())
    assert list(np.flatnonzero(result.population)) == [degrees.argmax()]
    mixed = guilt.run(*still, "topology=wm", "topology.size=4", "place={D:[0,1,2],C:3}")
    assert (mixed.replicate_frequency == [0.25, 0.75]).all()


@pytest.mark.parametrize(("steps", "window"), [(1, 1), (12, 5), (30, 30)])
def test_the_window_averages_exactly_the_last_states(steps, window):
    start = np.array([0.5, 0.2, 0.3])
    chain = ExactChain(GAME, KITE, beta=2)
    history = [np.array([start[list(state)].prod() for state in chain.states])]
    for _ in range(steps):
        history.append(history[-1] @ chain.transition)
    replicates = 100_000
    result = guilt.simulate(
        GAME, KITE, beta=2, start=start, steps=steps, window=window, replicates=replicates
    )
    assert_matches(result, chain, np.mean(history[-window:], axis=0))
    assert list(result.step) == list(range(steps + 1))
    # A frequency's standard deviation is at most a half.
    assert abs(result.trajectory - history @ chain.frequency).max() < SIGMAS * 0.5 / replicates**0.5


@pytest.mark.parametrize("population", [["topology.side=5"], ["topology=wm", "topology.size=25"]])
def test_the_window_is_the_mean_of_the_trajectory(population):
    result = guilt.run(*population, "mutation=0.05", "steps=250", "window=150", "replicates=3")
    np.testing.assert_allclose(result.frequency, result.trajectory[-150:].mean("step"), atol=1e-14)


@pytest.mark.parametrize("beta", [0, 0.01, 1, 1000])
@pytest.mark.parametrize("mutation", [0, 0.01])
@pytest.mark.parametrize(
    "topology", [["topology=sf", "topology.networks=2"], ["fitness=mean", "self_play=true"]]
)
def test_the_screen_changes_no_result(monkeypatch, beta, mutation, topology):
    settings = *topology, f"beta={beta}", f"mutation={mutation}", "steps=1e5", "replicates=2"
    screened = guilt.run(*settings)
    monkeypatch.setattr(layout.Layout, "is_screened", False)
    xr.testing.assert_identical(screened, guilt.run(*settings))


@pytest.mark.parametrize("row", rows("networks.csv"), ids=lambda row: "-".join([*row.values()][:5]))
def test_networks_match_the_reference(row):
    runs = 100
    settings = [f"{key}={row[key]}" for key in ("topology", "strategies", "gamma", "gamma_s")]
    each = [f"topology.networks={runs}", "replicates=1"]
    settings += each if row["topology"] == "sf" else [f"replicates={runs}"]
    result = guilt.run(*settings, f"payoff.b={row['b']}")
    for name in result.strategy.values:
        ours = result.replicate_frequency.sel(strategy=name)
        spread = max(float(row[f"sd_{name}"]), ours.std().item())
        error = spread * np.sqrt(1 / runs + 1 / int(row["runs"]))
        assert abs(ours.mean() - float(row[name])) <= SIGMAS * error + 0.0005  # it has 3 decimals


def test_a_replicate_depends_on_seed_network_and_number_alone():
    small = "topology=sf", "topology.size=200", "steps=2e4", "gamma=4"
    alone = guilt.run(*small, "threads=1")
    xr.testing.assert_equal(alone, guilt.run(*small, "threads=2"))
    inside = guilt.sweep(*small[:-1], "seed=1,0", "gamma=9,4")
    xr.testing.assert_equal(alone, inside.sel(gamma=4, seed=0, drop=True))
    fewer = guilt.run(*small, "replicates=3", "topology.networks=2").replicate_frequency
    xr.testing.assert_equal(fewer, alone.replicate_frequency[:2, :3])


def test_replicates_networks_and_seeds_differ():
    result = guilt.sweep("topology=sf", "steps=5000", "seed=0,1")
    runs = result.replicate_frequency.values.reshape(-1, 6)
    assert len(np.unique(runs, axis=0)) == len(runs) == 400


def test_the_error_is_over_networks_when_there_are_several():
    result = guilt.run("topology=sf", "steps=5000", "replicates=4")
    means = result.replicate_frequency.mean("replicate")
    np.testing.assert_allclose(result.frequency_sem, means.std("network", ddof=1) / 10**0.5)
    assert guilt.run("steps=100", "replicates=1").frequency_sem.isnull().all()


def test_a_generation_is_n_updates():
    generations = guilt.run("topology.side=6", "unit=generation", "steps=50")
    updates = guilt.run("topology.side=6", "steps=1800")
    xr.testing.assert_equal(generations.replicate_frequency, updates.replicate_frequency)


def test_a_population_of_dgcs_cooperates_in_all_rounds_but_one():
    result = guilt.run("start={DGCS:1}", "rounds=8")
    assert result.cooperation == pytest.approx(7 / 8)
    assert result.neighbourhood.sel(strategy="DGCS", neighbour="DGCS") == 1
    assert result.neighbourhood.drop_sel(strategy="DGCS").isnull().all()


def test_neighbourhoods_are_those_of_the_final_population():
    result = guilt.run("topology=sf", "topology.size=60", "steps=200", "animate=true")
    population = result.population.values
    shares = np.array(
        [
            np.bincount(population[around], minlength=6) / len(around)
            for around in igraph.Graph(result.edges.values.tolist()).get_adjlist()
        ]
    )
    run = result.sel(network=result.typical_network, replicate=result.typical_replicate)
    for strategy in np.unique(population):
        expected = shares[population == strategy].mean(axis=0)
        np.testing.assert_allclose(run.replicate_neighbourhood[strategy], expected)
    np.testing.assert_allclose(result.neighbourhood.sum("neighbour"), 1)
    np.testing.assert_array_equal(result.population_history[-1], population)


def test_the_typical_run_is_the_mixed_one_nearest_their_mean():
    final = np.array([[[100, 0], [99, 1], [90, 10]], [[50, 50], [20, 80], [100, 0]]])
    assert typical_run(final / 100, final) == (1, 0)


@pytest.mark.parametrize("beta", [0.02, 2])
def test_a_hub_chooses_among_many_neighbours_by_weight(beta):
    """One update from a known start, in which only the hub can spread S2 or S3."""
    leaves = np.arange(1, 21)
    place = {"S2": leaves[:6], "S3": leaves[6:9]}
    result = guilt.simulate(
        GAME,
        igraph.Graph.Star(21),
        rule="death-birth",
        beta=beta,
        start=[1, 0, 0],
        place=place,
        steps=1,
        replicates=400_000,
    )
    counts = np.array([11, 6, 3])
    fitness = GAME.payoffs[:, 0]
    weights = counts * np.exp(beta * fitness)
    expected = weights[1:] / weights.sum() / 21
    runs = result.replicate_frequency.values[0, :, 1:] * 21
    gained = (runs.round() > counts[1:]).mean(axis=0)
    assert (abs(gained - expected) <= SIGMAS * np.sqrt(expected / len(runs))).all()


@pytest.mark.parametrize("rule", RULES)
def test_strong_selection_at_a_hub_does_not_overflow(rule):
    star = igraph.Graph.Star(5)
    process = {"rule": rule, "beta": 1000, "mutation": 0.1}
    chain = ExactChain(GAME, star, **process)
    result = guilt.simulate(GAME, star, **process, steps=21000, window=20000, replicates=200)
    assert_matches(result, chain, chain.stationary())
    hubs = guilt.run("topology=sf", f"rule={rule}", "beta=1000", "steps=1e4", "replicates=2")
    np.testing.assert_allclose(hubs.replicate_frequency.sum("strategy", skipna=False), 1)


def test_well_mixed_simulation_approaches_the_chain_as_mutation_falls():
    small = "topology=wm", "topology.size=10", "gamma=1.5"
    limit = guilt.run(*small).frequency
    result = guilt.sweep(*small, "mutation=0.1,0.01,0.001", "steps=5e5", "window=4e5")
    distance = abs(result.frequency - limit).max("strategy").values
    error = result.frequency_sem.max("strategy").values
    assert distance[0] > distance[1] + SIGMAS * error[1]
    # To first order the distance is proportional to the mutation rate.
    assert distance[2] < distance[1] / 10 + SIGMAS * error[2]


def test_a_million_well_mixed_agents_need_no_graph():
    result = guilt.run(
        "topology=wm", "topology.size=1e6", "method=simulation", "steps=10", "replicates=1"
    )
    np.testing.assert_allclose(result.frequency, 1 / 6, atol=SIGMAS * (1 / 6 / 1e6) ** 0.5)
