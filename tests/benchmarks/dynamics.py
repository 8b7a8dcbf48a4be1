"""The kernel and the chain, against the plain loop and EGTtools. Contenders take turns."""

import warnings
from collections import Counter
from itertools import product

import numpy as np

import guilt
from guilt.methods import simulation
from guilt.methods.markov import small_mutation_limit, stationary_distribution
from guilt.methods.point import Point
from guilt.methods.process import Process, Protocol
from guilt.population.topologies import Lattice, ScaleFree, generate
from tests.benchmarks import peer
from tests.benchmarks.measuring import Figure, KernelMeter, one_core, seconds
from tests.benchmarks.plain import plain_loop

STEPS = 10**6
STRATEGIES = guilt.strategy_set()
GRID = [
    guilt.iterated_game(STRATEGIES, R=b - 1, T=b, gamma=gamma, gamma_s=gamma_s)
    for b, gamma_s, gamma in product((2, 4), (0, 0.1, 0.5, 1), range(10))
]
RESTLESS = GRID[47], Process(mutation=0.001)  # b = 4, γ = 7: it never fixates


def simulate(game, topology, process, protocol):
    method = simulation.Simulation(name="simulation")
    return simulation.simulate(Point(game, topology, method, process, protocol), lambda _: None)


def networks(kind, nodes, count=1):
    if kind == "lattice":
        return Lattice(name=kind, side=round(nodes**0.5), neighbours=4)
    return ScaleFree(name=kind, size=nodes, m=2, networks=count)


def kernel():
    """Ours is the whole of `simulate`, with its averages, trajectory and dataset."""
    for kind, nodes, count, replicates in (("lattice", 900, 1, 30), ("sf", 1000, 2, 20)):
        graphs, spent = networks(kind, nodes, count), Counter()
        first = generate(graphs, 0)[0]
        arrays = first.offsets.astype(np.int64), first.neighbours.astype(np.int64)
        plain_loop(GRID[0].payoffs, *arrays, 1)
        simulate(GRID[0], graphs, Process(), Protocol(steps=1))
        with one_core(), KernelMeter() as meter:
            for seed, game in enumerate(GRID):
                protocol = Protocol(replicates=replicates, threads=1, seed=seed)
                spent["ours"] += seconds(simulate, game, graphs, Process(), protocol)
                spent["plain"] += seconds(plain_loop, game.payoffs, *arrays, STEPS)
                spent["peer"] += seconds(peer.prepare_network(game.payoffs, first, STEPS))
        ours = spent["ours"] / (count * replicates)
        yield Figure(f"{kind}: times as fast as the plain loop", spent["plain"] / ours, 30)
        yield Figure(f"{kind}: times as fast as EGTtools", spent["peer"] / ours, 300)
        yield Figure(f"{kind}: ms for a replicate", 1e3 * ours / len(GRID))
        executed = meter.updates / (len(GRID) * count * replicates * STEPS)
        yield Figure(f"{kind}: share of the updates that come before fixation", executed)
        game, process = RESTLESS
        with one_core(), KernelMeter() as meter:
            plain = 0
            for seed in range(10):
                simulate(game, first, process, Protocol(replicates=10, threads=1, seed=seed))
                plain += seconds(plain_loop, game.payoffs, *arrays, STEPS)
        rate = meter.updates / meter.seconds
        yield Figure(f"{kind}, never fixating: million updates a second", rate / 1e6)
        yield Figure(f"{kind}, never fixating: times the plain loop", rate * plain / (10 * STEPS))


def threads():
    graphs, spent = networks("sf", 1000, 10), Counter()
    simulate(GRID[0], graphs, Process(), Protocol(steps=1))
    for game, count in product(GRID[::8], (1, 2)):
        spent[count] += seconds(
            simulate, game, graphs, Process(), Protocol(replicates=20, threads=count)
        )
    yield Figure("two threads: times as fast as one", spent[1] / spent[2], 1.8)


def chain():
    spent, process = Counter(), Process()
    small_mutation_limit(GRID[0], 100, process)
    with one_core(), warnings.catch_warnings(action="ignore"):
        for game in GRID * 5:
            spent["ours"] += seconds(stationary_distribution, game.payoffs, 100, 1.0)
            spent["peer"] += seconds(peer.stationary_distribution, game.payoffs, 100, 1.0)
        for game in GRID * 5:
            spent["labelled"] += seconds(small_mutation_limit, game, 100, process)
    yield Figure("arrays to arrays: times as fast as EGTtools", spent["peer"] / spent["ours"], 20)
    yield Figure("µs for a chain", 1e6 * spent["ours"] / (5 * len(GRID)))
    yield Figure("µs for a chain as a labelled dataset", 1e6 * spent["labelled"] / (5 * len(GRID)))


def growth():
    game, process = RESTLESS
    simulate(game, networks("lattice", 9), process, Protocol(steps=1))
    for kind, nodes in product(("lattice", "sf"), (10**3, 10**4, 10**5, 10**6)):
        graphs = networks(kind, nodes)
        with one_core(), KernelMeter() as meter:
            simulate(game, graphs, process, Protocol(steps=5 * 10**7, replicates=1))
        yield Figure(
            f"{kind} of {nodes:,} nodes: ns for an update", 1e9 * meter.seconds / meter.updates
        )
