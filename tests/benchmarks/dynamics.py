"""Against a plain numba loop and EGTtools, on one core. Contenders take turns."""

import time
import warnings
from collections import Counter
from itertools import product

import numpy as np

import guilt
from guilt.exact.rare_mutations import fermi_log_fixation
from guilt.exact.stationary import stationary_distribution
from guilt.game.counts import all_counts
from guilt.population.topologies import Lattice, ScaleFree, generate
from tests.benchmarks import peer
from tests.benchmarks.against_release import GRID, RESTLESS
from tests.benchmarks.measuring import Figure, one_core, seconds
from tests.benchmarks.plain import plain_institution, plain_loop, plain_public_goods
from tests.reference import SIGMAS

STEPS = 10**6
STRATEGIES = guilt.strategy_set()
GAMES = [
    guilt.iterated_game(STRATEGIES, R=b - 1, T=b, gamma=gamma, gamma_s=gamma_s).payoffs
    for b, gamma_s, gamma in product((2, 4), (0, 0.1, 0.5, 1), range(10))
]


def lattice(side):
    return generate(Lattice(name="", side=side, neighbours=4), 0)[0]


def arrays(network):
    return network.offsets.astype(np.int64), network.neighbours.astype(np.int64)


def ours(line, **given):
    """The result, and the seconds for it once all is compiled."""
    overrides = [*line.split(), "threads=1"]
    guilt.sweep(*overrides, "steps=10", **given)
    start = time.process_time()
    result = guilt.sweep(*overrides, **given)
    return result, time.process_time() - start


def kernel():
    """Ours is the whole of `guilt.sweep`, with its averages, trajectories and dataset."""
    scale_free = generate(ScaleFree(name="sf", size=1000, m=2, networks=1), 0)[0]
    for name, line, network in (
        ("lattice", "topology=lattice replicates=30", lattice(30)),
        ("scale-free", "topology=sf topology.networks=1 replicates=30", scale_free),
    ):
        plain_loop(GAMES[0], *arrays(network), 1)
        with one_core():
            plain = np.mean(
                [seconds(plain_loop, game, *arrays(network), STEPS) for game in GAMES[::3]]
            )
            other = np.mean(
                [seconds(peer.prepare_network(game, network, STEPS)) for game in GAMES[::9]]
            )
            grid = ours(f"{line} {GRID}")[1] / (30 * len(GAMES))
            restless = ours(f"{line} {RESTLESS} gamma=range(0,8,0.25)")[1] / (30 * 32)
            alone = ours(f"{line} {RESTLESS} gamma=7")[1] / 30
        yield Figure(f"{name}, the paper's grid: times the plain loop", plain / grid)
        yield Figure(f"{name}, the paper's grid: times EGTtools", other / grid, 300)
        yield Figure(f"{name}, 32 points that never fixate: times the plain loop", plain / restless)
        yield Figure(f"{name}, one point that never fixates: times the plain loop", plain / alone)


def institutions():
    """Both keep two strategies going, so neither can stop early."""
    line = (
        "strategies=classic rounds=1 topology.side=50 zealots.C.count=50 replicates=10 "
        "payoff.bonus.C=4*(share(C)<0.9)*(near(C)<=3) "
        "measures.cost=N*bonus measures.welfare=N*payoff"
    )
    arguments = np.array([[1.0, -1], [2, 0]]), 50, *arrays(lattice(50))
    plain_institution(*arguments, 1)
    with one_core():
        result, ours_seconds = ours(line)
        start = time.process_time()
        totals = np.array([plain_institution(*arguments, STEPS) for _ in range(10)])
        plain = time.process_time() - start
    error = np.hypot(result.measure_total_sem, totals.std(axis=0, ddof=1) / 10**0.5)
    assert (abs(result.measure_total - totals.mean(axis=0)) < SIGMAS * error).all()
    yield Figure("a bonus, zealots and two measures: times the plain loop", plain / ours_seconds, 3)


def threads():
    for name, line, target in (
        ("one point", f"topology=sf {RESTLESS} gamma=4", 1.8),
        ("the paper's grid", f"topology=sf {GRID}", 1.8),
    ):
        spent = Counter()
        guilt.sweep(*line.split(), "steps=10")
        for count in (1, 2, 2, 1):
            start = time.perf_counter()
            guilt.sweep(*line.split(), f"threads={count}")
            spent[count] += time.perf_counter() - start
        yield Figure(f"{name}: two threads, times as fast as one", spent[1] / spent[2], target)


def calls():
    values = np.linspace(0, 10, 500)
    guilt.run("topology=wm")
    with one_core():
        loop = seconds(lambda: [guilt.run({"topology": "wm", "gamma": each}) for each in values])
        sweep = seconds(guilt.sweep, {"topology": "wm", "gamma": values})
    yield Figure("ms for a well-mixed guilt.run", 1e3 * loop / len(values))
    yield Figure("ms for a point of a sweep", 1e3 * sweep / len(values))


def roles():
    grid = "beta=linspace(0.1,1,50)"
    lines = (
        f"experiment=alalawi payoff.epsilon=0.5 payoff.b_fo=linspace(0,20,50) {grid}",
        f"topology=wm gamma=linspace(0,10,50) {grid}",
    )
    with one_core():
        between_roles, within_one = (ours(line)[1] for line in lines)
    yield Figure("2,500 points over three roles: seconds", between_roles)
    yield Figure("that, over the six guilt strategies", between_roles / within_one, at_most=2)


def groups():
    network, steps = lattice(100), 10**7
    plain_public_goods(4.0, 2.0, *arrays(network), 1)
    line = f"payoff=public-goods payoff.r=4 beta=2 topology.side=100 steps={steps} window=1"
    with one_core():
        start = time.process_time()
        share = plain_public_goods(4.0, 2.0, *arrays(network), steps).mean()
        plain = time.process_time() - start
        result, spent = ours(f"{line} replicates=10")
    assert_among(share, result)
    yield Figure("public goods on a lattice: times the plain loop", plain * 10 / spent, 10)

    network, steps = lattice(30), 10**5
    line = "payoff=group payoff.earns={C:'0.9*(C>=3)',D:'1-0.9*(C<3)'} beta=0.2 mutation=0.01"
    evolve = peer.prepare_collective_risk(network, steps, beta=0.2, mutation=0.01)
    with one_core():
        start = time.process_time()
        share = evolve()
        other = time.process_time() - start
        result, spent = ours(f"{line} steps={steps} window=1 replicates=50")
    assert_among(share, result)
    yield Figure("a collective risk on a lattice: times EGTtools", other * 50 / spent, 1)


def assert_among(share, result):
    """Another program's final share of cooperators could be that of one of our replicates."""
    runs = result.replicate_frequency.sel(strategy="C")
    assert abs(share - runs.mean()) < SIGMAS * runs.std(ddof=1), (share, runs.mean().item())


def chains():

    def ours(game, size, beta):
        return stationary_distribution(fermi_log_fixation(game, size, beta))

    ours(GAMES[0], 100, 1.0)
    with one_core(), warnings.catch_warnings(action="ignore"):
        spent = Counter()
        for game in GAMES:
            spent["ours"] += seconds(ours, game, 100, 1.0)
            spent["peer"] += seconds(peer.stationary_distribution, game, 100, 1.0)
        yield Figure(
            "rare mutations, arrays to arrays: times EGTtools", spent["peer"] / spent["ours"], 20
        )

        line = "method=markov payoff=matrix payoff.rows=[[0,-1,2],[2,0,-1],[-1,1,0]] mutation=0.01"
        result, own = ours(line)
        start = time.process_time()
        expected = peer.full_chain(result.payoff_matrix.values, 100, 1.0, 0.01)
        other = time.process_time() - start
        np.testing.assert_allclose(result.state_probability, expected, atol=1e-9)
        yield Figure("the full chain of 3 strategies at N = 100: seconds", own)
        yield Figure("that: times EGTtools with a sparse eigen-solver", other / own, 1)

        sweep = "experiment=peer-punishment beta=logspace(-2,0,50)"
        result, own = ours(sweep)
        table = peer_punishment(all_counts(5, 4))
        start = time.process_time()
        expected = [peer.group_distribution(table, 5, 100, beta) for beta in result.beta.values]
        other = time.process_time() - start
        # EGTtools cuts its sums short, which costs it the sixth digit.
        np.testing.assert_allclose(result.frequency, expected, atol=1e-5)
        yield Figure("a group game with rare mutations: times EGTtools", other / own, 1)


def peer_punishment(groups):
    """Shape (strategy, group), as EGTtools takes it."""
    x, y, z, w = groups.T
    others = np.maximum(4 - z, 1)
    contributor = 3 * (x + w - 1) / others - 1
    playing = [contributor, 3 * (x + w) / others - 0.7 * w, 1 + 0 * z, contributor - 0.7 * y]
    return np.ascontiguousarray(np.where(z < 4, playing, 1.0))
