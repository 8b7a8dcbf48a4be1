"""Bonuses, zealots and measures together, under every process, against the exact chain."""

from itertools import product

import igraph
import numpy as np
import pytest

import guilt
from guilt.process.rules import RULES
from tests.exact_chain import ExactChain, ExactGroupChain
from tests.methods.test_fixation import FIXATION, assert_probability
from tests.methods.test_groups import THREE, earns
from tests.methods.test_simulation import GAME, KITE, assert_matches, process_id
from tests.reference import SIGMAS

NAMED = guilt.Game(GAME.payoffs, list("ABC"), GAME.cooperation)
PAW = igraph.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])  # degrees 2, 2, 3, 1
LONG = {"steps": 6600, "window": 6000, "replicates": 100}
PROCESSES = [
    {"rule": rule, "schedule": schedule, "fitness": fitness}
    for rule, (schedule, fitness) in product(RULES, (("async", "sum"), ("sync", "mean")))
    if (rule, schedule) != ("birth-death", "sync")
]
IMITATING = [each for each in PROCESSES if each["rule"] not in ("proportional", "introspection")]
BONUS = {
    "A": "0.9 if share(A) < 0.5 and near(A) <= 1 else 0",
    "B": "0.3 * degree - 0.4 * near(C) + count(B) / N",
}
MEASURES = {"cost": "N * bonus", "mix": "plays(B) * fitness + payoff ** 2 * near(A) + degree"}


def bonus(agent):
    is_paid = agent.count[0] / agent.N < 0.5 and agent.near[0] <= 1
    of_b = 0.3 * agent.degree - 0.4 * agent.near[2] + agent.count[1] / agent.N
    return [0.9 * is_paid, of_b, 0][agent.strategy]


def mix(agent):
    own = (agent.strategy == 1) * (agent.payoff + agent.bonus)
    return own + agent.payoff**2 * agent.near[0] + agent.degree


def exact_measures(chain):
    columns = [chain.measure(lambda agent: agent.N * agent.bonus), chain.measure(mix)]
    if isinstance(chain, ExactGroupChain):

        def quorum(agent):
            own = [np.take(agent.state, group) for group in chain.groups if agent.node in group]
            return np.mean([(each == 0).sum() ** 2 / len(each) for each in own]) * agent.payoff

        columns.append(chain.measure(quorum))
    return np.column_stack(columns)


def run(settings, in_groups, well_mixed):
    settings = settings | ({"topology": "wm", "topology.size": 4} if well_mixed else {})
    if in_groups and "measures" in settings:
        settings["measures"] = MEASURES | {"quorum": "A ** 2 / size * payoff"}
    game = {"matrix": None if in_groups else NAMED, "graph": None if well_mixed else PAW}
    return guilt.run(*(THREE if in_groups else ()), settings, **game)


def chain_of(in_groups, well_mixed, **process):
    graph = igraph.Graph.Full(4) if well_mixed else PAW
    if in_groups:
        return ExactGroupChain(earns, [1, 0, 0], graph, 3 if well_mixed else None, **process)
    return ExactChain(NAMED, graph, **process)


@pytest.mark.parametrize("process", PROCESSES, ids=process_id)
@pytest.mark.parametrize("in_groups", [False, True], ids=["pairs", "groups"])
@pytest.mark.parametrize("well_mixed", [False, True], ids=["graph", "well-mixed"])
@pytest.mark.parametrize("has", ["bonus", "zealots", "both"])
def test_every_process_matches_its_exact_chain(process, in_groups, well_mixed, has):
    process = process | {"mutation": 0.08, "beta": 1.3}
    settings, own = process | {"measures": MEASURES}, {}
    if has != "zealots":
        settings["payoff.bonus"], own["bonus"] = BONUS, bonus
    if has != "bonus":
        settings["zealots"], own["zealots"] = {"B": {"at": [1]}}, {1: 1}
    if has != "zealots" and process["rule"] == "proportional":
        with pytest.raises(guilt.InputError, match=r"proportional cannot honour payoff\.bonus"):
            run(settings, in_groups, well_mixed)
        return
    chain = chain_of(in_groups, well_mixed, **process, **own)
    stationary = chain.stationary()
    expected = stationary @ exact_measures(chain)
    result = run(settings | LONG | {"method": "simulation"}, in_groups, well_mixed)
    assert_matches(result, chain, stationary)
    assert (abs(result.measure - expected) <= SIGMAS * result.measure_sem).all()
    if well_mixed and process["schedule"] == "async":
        exact = run(settings | {"method": "markov"}, in_groups, well_mixed)
        np.testing.assert_allclose(exact.frequency, stationary @ chain.frequency)
        np.testing.assert_allclose(exact.cooperation, stationary @ chain.cooperation())
        np.testing.assert_allclose(exact.measure, expected)


@pytest.mark.parametrize("rule", ["fermi", "death-birth", "birth-death", "best"])
@pytest.mark.parametrize("in_groups", [False, True], ids=["pairs", "groups"])
def test_the_course_of_one_mutant_matches_the_exact_chain(rule, in_groups):
    settings = {"rule": rule, "payoff.bonus": BONUS, "measures": MEASURES, "method": "markov"}
    result = run(settings, in_groups, well_mixed=True)
    chain = chain_of(in_groups, True, rule=rule, bonus=bonus, fitness="mean")
    measures, states = exact_measures(chain), np.array(chain.states)
    for resident, mutant in ((0, 1), (1, 0), (2, 1), (0, 2)):
        mutants = (states == mutant).sum(axis=1)
        mixed = np.isin(states, (resident, mutant)).all(axis=1) & (mutants % 4 > 0)
        step, lone = chain.transition[np.ix_(mixed, mixed)], (mutants[mixed] == 1).argmax()
        visits = np.linalg.pinv(np.eye(len(step)) - step)
        found = result.isel(resident=resident, mutant=mutant)
        if np.linalg.matrix_power(step, 1000)[lone].sum() > 0.5:  # they coexist for ever
            assert np.isnan(found.fixation_time)
            assert not np.isfinite(found.measure_until_absorbed[1])
            continue
        fixes = visits @ chain.transition[np.ix_(mixed, mutants == 4)][:, 0]
        time = (visits @ fixes)[lone] / fixes[lone] if fixes[lone] > 1e-12 else np.nan
        np.testing.assert_allclose(found.fixation, fixes[lone], atol=1e-12)
        np.testing.assert_allclose(found.fixation_time, time)
        np.testing.assert_allclose(
            found.measure_until_absorbed, visits[lone] @ measures[mixed], atol=1e-10
        )
    uniform = np.ptp(states, axis=1) == 0
    np.testing.assert_allclose(result.measure, result.frequency.values @ measures[uniform])


@pytest.mark.parametrize("process", IMITATING, ids=process_id)
def test_fixation_on_a_graph_honours_a_bonus(process):
    pair = guilt.Game(GAME.payoffs[:2, :2], list("AB"))
    chain = ExactChain(pair, KITE, bonus=bonus, **process)
    settings = process | {"payoff.bonus": BONUS, "steps": 500}
    result = guilt.run(*FIXATION, settings, matrix=NAMED, graph=KITE)
    assert_probability(result, chain.fixation(np.isclose(chain.frequency[:, 0], 1 / 5) / 5))


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_linear_selection_honours_a_constant_bonus(rule):
    process = {"rule": rule, "selection": "linear", "beta": 0.2, "mutation": 0.08}
    chain = ExactChain(NAMED, PAW, bonus=lambda agent: [1.5, -0.5, 0][agent.strategy], **process)
    settings = process | LONG | {"payoff.bonus": {"A": 1.5, "B": -0.5}}
    assert_matches(guilt.run(settings, matrix=NAMED, graph=PAW), chain, chain.stationary())
    with pytest.raises(guilt.InputError, match=r"a fitness can fall to -7\.1"):
        guilt.run(settings | {"payoff.bonus": {"B": -5}}, matrix=NAMED, graph=PAW)


@pytest.mark.parametrize("schedule", ["async", "sync"])
@pytest.mark.parametrize(
    ("steps", "window", "starts"), [(18, 9, [12, 16]), (16, 4, [12]), (7, 2, [])]
)
def test_measures_are_taken_at_the_start_of_each_generation(schedule, steps, window, starts):
    chain = ExactChain(NAMED, PAW, beta=3, schedule=schedule, bonus=bonus)
    history = [np.full(len(chain.states), 3.0**-4)]
    for time in range(steps):
        is_idle = schedule == "sync" and time % 4
        history.append(history[-1] if is_idle else history[-1] @ chain.transition)
    course = np.array(history) @ exact_measures(chain)
    own = {"bonus": BONUS, "measures": MEASURES, "schedule": schedule, "replicates": 20_000}
    result = guilt.simulate(NAMED, PAW, beta=3, steps=steps, window=window, **own)
    expected = course[starts or [-1]].mean(axis=0)
    assert (abs(result.measure - expected) < SIGMAS * result.measure_sem).all()
    total = course[:-1:4].sum(axis=0)
    assert (abs(result.measure_total - total) < SIGMAS * result.measure_total_sem).all()
    largest_error = np.ptp(exact_measures(chain), axis=0) / 2 / 20_000**0.5
    assert (abs(result.measure_trajectory - course) < SIGMAS * largest_error).all()
