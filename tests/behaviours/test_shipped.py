"""The ready-made behaviours, and through them the world, against exact chains and closed forms."""

import pkgutil
from itertools import product

import igraph
import numpy as np
import pytest
from scipy.special import expit

import guilt
from tests.exact_chain import ExactChain, ExactGroupChain
from tests.gallery.studies import study
from tests.methods.test_groups import THREE, earns
from tests.methods.test_institutions import (
    BONUS,
    LONG,
    MEASURES,
    NAMED,
    PAW,
    bonus,
    exact_measures,
)
from tests.methods.test_simulation import assert_matches
from tests.methods.test_ties import DIRECTED, TIES, WEIGHTED
from tests.plans import composed, options_of
from tests.reference import SIGMAS

pytestmark = pytest.mark.filterwarnings("ignore:Not settled")
GRAPHS = {"paw": PAW, "weighted": WEIGHTED, "directed": DIRECTED, "mixed": igraph.Graph.Full(4)}
POPULATIONS = [
    *((name, False) for name in GRAPHS),
    *(pytest.param(name, True, marks=pytest.mark.slow) for name in ("paw", "mixed")),
]
SCHEDULES = [
    {"schedule": "async", "fitness": "sum"},
    {"schedule": "sync", "fitness": "mean"},
]


def run_and_chain(population, in_groups, process, settings, next_strategy, **of_chain):
    """`next_strategy(chain, state, agent)` gives the chances of an agent's next strategy."""
    graph, is_mixed = GRAPHS[population], population == "mixed"
    where = {"topology": "wm", "topology.size": 4} if is_mixed else {}
    where |= TIES if graph.is_weighted() else {}
    given = {"matrix": None if in_groups else NAMED, "graph": None if is_mixed else graph}
    result = guilt.run(*(THREE if in_groups else ()), process, settings, where, **given)
    kind = type("Chain", (ExactGroupChain if in_groups else ExactChain,), {"_next": next_strategy})
    game = (earns, [1, 0, 0], graph, 3 if is_mixed else None) if in_groups else (NAMED, graph)
    return result, kind(*game, **process, **of_chain)


def aspires(chain, state, agent):
    change = 0 if agent in chain.zealots else expit(0.7 - chain._fitness(state)[agent])
    return np.where(np.arange(3) == state[agent], 1 - change, change / 2)


@pytest.mark.parametrize("process", SCHEDULES, ids=["async", "sync"])
@pytest.mark.parametrize(("population", "in_groups"), POPULATIONS)
def test_aspiration_with_a_bonus_a_zealot_and_measures(population, in_groups, process):
    measures = MEASURES | ({"quorum": "A ** 2 / size * payoff"} if in_groups else {})
    zealot = {"zealots.B.count": 1} if population == "mixed" else {"zealots.B.at": [3]}
    settings = {"behaviour": "aspiration", "behaviour.level": 0.7, "payoff.bonus": BONUS}
    settings |= LONG | zealot | {"measures": measures}
    result, chain = run_and_chain(
        population, in_groups, process, settings, aspires, bonus=bonus, zealots={3: 1}
    )
    assert_matches(result, chain, chain.stationary())
    expected = chain.stationary() @ exact_measures(chain)
    assert (abs(result.measure - expected) <= SIGMAS * result.measure_sem).all()
    np.testing.assert_allclose(result.neighbourhood.sum("neighbour"), 1)


def conforms(chain, state, agent):
    around = chain.neighbours[agent]
    counts = np.bincount(np.take(state, around).astype(int), minlength=3)
    met = chain.ties[around, agent] / chain.ties[:, agent].sum().clip(1e-300)
    chances = [expit(counts[state[each]] - len(around) / 2) for each in around]
    return chain._takes(state, agent, zip(around, met * chances, strict=True))


@pytest.mark.parametrize("share", [0, 1])
@pytest.mark.parametrize("process", SCHEDULES, ids=["async", "sync"])
@pytest.mark.parametrize(("population", "in_groups"), POPULATIONS)
def test_conformity_after_a_few_steps(population, in_groups, process, share):
    """Without conformists, it is Fermi's rule."""
    settings = {"behaviour": "conformity", "behaviour.share": share, "start": [0.5, 0.3, 0.2]}
    settings |= {"steps": 3, "window": 1, "unit": "generation", "replicates": 5000}
    rule = conforms if share else ExactChain._next
    result, chain = run_and_chain(population, in_groups, process, settings, rule)
    agents, start = len(chain.neighbours), np.take([0.5, 0.3, 0.2], chain.states).prod(axis=1)
    times = range(2 * agents + 1, 3 * agents + 1) if process["schedule"] == "async" else [3]
    window = np.mean([start @ np.linalg.matrix_power(chain.transition, t) for t in times], axis=0)
    assert_matches(result, chain, window)
    assert result.measure.sel(quantity="conformist") == share


def test_partner_switching_matches_the_chain_of_its_graphs():
    """Strategies stay, so a state is a set of ties. Agents 0 and 1 defect."""
    ring, steps = igraph.Graph.Ring(5), 6
    chances = {frozenset(map(frozenset, ring.get_edgelist())): 1.0}

    def around(ties, agent):
        return [other for other in range(5) if {agent, other} in ties]

    for _ in range(steps):
        later = {}
        for (ties, chance), i in product(chances.items(), range(5)):
            for j in around(ties, i):
                for k in around(ties, j):
                    moves = j < 2 and k != i and {i, k} not in ties
                    new = ties - {frozenset((i, j))} | {frozenset((i, k))} if moves else ties
                    ways = 5 * len(around(ties, i)) * len(around(ties, j))
                    later[new] = later.get(new, 0) + chance / ways
        chances = later
    level = sum(
        p * sum(len(around(ties, a)) for a in (2, 3, 4)) / 10 for ties, p in chances.items()
    )
    result = guilt.run(
        "behaviour=partner-switching", "behaviour.chance=1", "strategies=classic", "start={C:1}",
        "place={D:[0,1]}", f"steps={steps}", "window=1", "replicates=20000", graph=ring,
    )  # fmt: skip
    assert abs(level - 0.6) > 0.02
    assert abs(result.cooperation - level) < SIGMAS * result.cooperation_sem


@pytest.mark.slow
def test_partner_switching_study(full):
    result = study(
        "partner-switching",
        full,
        "behaviour.chance=0,0.9 topology.size=200 topology.networks=10 replicates=2",
    )
    still, moving = result.isel(behaviour_chance=0), result.isel(behaviour_chance=-1)
    assert still.cooperation_high < moving.cooperation_low
    assert still.measure.item() == 0 < moving.measure_low.item()


def test_random_learners_expect_the_best_mean_payoff():
    """The other action's mean is lower by 2, which its value's noise never bridges."""
    learners = "behaviour.exploration=1 behaviour.discount=0,0.5 behaviour.rate=0.02"
    protocol = "topology.side=6 unit=generation steps=6000 window=2000 replicates=20"
    line = f"behaviour=q-learning {learners} {protocol}"
    result = guilt.sweep(*line.split(), matrix=[[3, 0], [5, 2]]).sel(quantity="expectation")
    expected = 3.5 / (1 - result.behaviour_discount)
    assert (abs(result.measure - expected) < SIGMAS * result.measure_sem).all()


@pytest.mark.slow
def test_q_learning_study(full):
    """Without a future, slow learners find D better, so only exploration cooperates: ε/2."""
    result = study("q-learning", full, "behaviour.rate=0.1,0.9 behaviour.discount=0,0.3")
    assert result.cooperation[0, 0] == pytest.approx(0.01, abs=SIGMAS * (0.01 / 800_000) ** 0.5)
    assert result.cooperation_low[1, 1] > result.cooperation_high[0, 0]


def test_aspiration_study(full):
    """Under weak selection, C leads where R + S > T + P, whatever the level and the graph."""
    result = study("aspiration", full, "beta=0.5 behaviour.level=0,2 payoff.S=0,1")
    lead = (result.cooperation - 0.5) / result.cooperation_sem
    assert (lead.sel(payoff_S=0) < -SIGMAS).all() and (lead.sel(payoff_S=1) > SIGMAS).all()


@pytest.mark.slow
def test_conformity_study(full):
    result = study("conformity", full, "behaviour.share=0,0.6 topology.side=30")
    assert result.cooperation_high.sel(behaviour_share=0) < result.cooperation_low.sel(
        behaviour_share=0.6
    )


@pytest.mark.slow
def test_stern_judging_leads_the_norms(full):
    result = study("reputation", full, "topology.size=20,35 steps=4e5 window=3.6e5").sel(
        topology_size=20
    )
    (stern, shunning), (standing, scoring) = result.cooperation.values
    assert stern > standing > max(shunning, scoring)


def test_image_scoring_among_discriminators_has_its_closed_form():
    """A donor is good if it gave, so g = (1 − 2χ)(1 − ε)g + χ."""
    norm = "behaviour.giving_to_bad=true behaviour.refusing_bad=false behaviour.exploration=0"
    line = f"behaviour=reputation {norm} topology=wm start={{Discriminator:1}} steps=1e5 window=9e4"
    result, good = guilt.run(*line.split()), 0.01 / (1 - 0.98 * 0.92)
    assert abs(result.measure - good) < SIGMAS * result.measure_sem
    assert abs(result.cooperation - 0.92 * good) < SIGMAS * result.cooperation_sem


@pytest.mark.parametrize("option", sorted({*options_of("behaviour")} - {"own", "none"}))
def test_each_option_has_its_class_defaults(option):
    keys = dict(composed(behaviour=option)["behaviour"])
    kind = pkgutil.resolve_name(keys.pop("_target_"))
    defaults = {key: getattr(kind, key) for key in kind.__annotations__}
    assert keys == defaults | {"name": option, "compile": True}
