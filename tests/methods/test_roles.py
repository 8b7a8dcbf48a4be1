"""Games between roles, under every method, against the exact chain over single agents."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import guilt
from guilt.process.rules import RULES
from guilt.results.summary import write_summary
from tests.exact_chain import ExactRoleChain
from tests.methods.test_simulation import process_id
from tests.reference import SIGMAS

SHAPE, SIZES = (2, 3, 2), (3, 2, 1)
MARKET = {
    "payoff": "roles",
    "payoff.earns": {
        "buyer": {"Trust": "2 * seller.Honest - seller.Cheat + 0.2 * judge.Check", "Stay": 0.3},
        "seller": {
            "Honest": "buyer.Trust",
            "Cheat": "buyer.Trust * (2 - 1.5 * judge.Check)",
            "Close": 0.4,
        },
        "judge": {"Check": "1.5 * buyer.Trust * seller.Cheat - 0.2", "Rest": 0},
    },
    "payoff.sizes": dict(zip(("buyer", "seller", "judge"), SIZES, strict=True)),
    "payoff.cooperators": ["seller.Honest", "seller.Close", "judge.Check"],
}
BONUS = {"buyer.Stay": "0.6 * share(seller.Cheat)", "seller.Honest": "count(seller.Honest) / N"}
MEASURES = {"welfare": "N * fitness", "caught": "plays(seller.Cheat) * count(judge.Check)"}
IMITATING = [name for name, rule in RULES.items() if rule.imitates]


def earns(strategies):
    trust, _, honest, cheat, close, check, _ = np.isin(range(7), strategies)
    return [
        2 * honest - 1 * cheat + 0.2 * check if trust else 0.3,
        0.4 if close else trust * (1 if honest else 2 - 1.5 * check),
        check * (1.5 * trust * cheat - 0.2),
    ]


def bonus(agent):
    count = np.bincount(agent.state, minlength=7)
    return {1: 0.6 * count[3] / 2, 2: count[2] / 6}.get(agent.strategy, 0)


def exact_measures(chain):
    welfare = chain.measure(lambda agent: 6 * (agent.payoff + agent.bonus))
    caught = chain.measure(lambda agent: (agent.strategy == 3) * agent.state.count(5))
    return np.column_stack([welfare, caught])


def exact_levels(chain):
    counts = np.array([np.bincount(state, minlength=7) for state in chain.states])
    cooperation = ((counts[:, 2] + counts[:, 4]) / 2 + counts[:, 5]) / 2
    return {"frequency": chain.frequency, "cooperation": cooperation}


def chain_of(**process):
    return ExactRoleChain(earns, SHAPE, SIZES, **process)


def assert_sampled(result, name, expected):
    assert (abs(result[name] - expected) <= SIGMAS * result[f"{name}_sem"] + 1e-12).all(), name


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("has_institution", [False, True])
def test_the_simulation_and_the_full_chain_match_the_exact_chain(rule, has_institution):
    process = {"rule": rule, "beta": 1.3, "mutation": 0.15}
    settings, own = MARKET | process, {}
    if has_institution:
        settings |= {"zealots.buyer.Trust.count": 1, "measures": MEASURES}
        own["zealots"] = {0: 0}
        if rule != "proportional":
            settings["payoff.bonus"], own["bonus"] = BONUS, bonus
    chain = chain_of(**process, **own)
    levels = exact_levels(chain) | ({"measure": exact_measures(chain)} if own else {})
    exact = guilt.run(settings, "method=markov")
    sampled = guilt.run(settings, "steps=11000", "window=10000", "replicates=200")
    for name, level in levels.items():
        np.testing.assert_allclose(exact[name], chain.stationary() @ level, err_msg=name)
        assert_sampled(sampled, name, chain.stationary() @ level)


@pytest.mark.parametrize(
    "process",
    [
        {"rule": rule, "schedule": schedule}
        for rule, schedule in product(RULES, ("async", "sync"))
        if (rule, schedule) != ("birth-death", "sync")
    ],
    ids=process_id,
)
def test_the_first_generations_follow_the_exact_chain(process):
    start = np.array([0.8, 0.2, 0.5, 0.25, 0.25, 0.5, 0.5])
    chain = chain_of(beta=2, **process)
    now = np.array([start[list(state)].prod() for state in chain.states])
    now = now @ np.linalg.matrix_power(chain.transition, 2 if "sync" in process.values() else 12)
    given = "start.buyer.Trust=0.8", "start.seller.Honest=0.5", "method=simulation", "beta=2"
    result = guilt.run(MARKET, process, *given, "steps=12", "window=1", "replicates=20000")
    for name, level in exact_levels(chain).items():
        assert_sampled(result, name, now @ level)


def invasions(chain):
    """For each uniform state and mutant: its fixation probability, mean time and measures."""
    states, measures = np.array(chain.states), exact_measures(chain)
    for residents in product(*chain.own):
        uniform = np.repeat(residents, SIZES)
        for members, own, resident in zip(chain.members, chain.own, residents, strict=True):
            for mutant in {*own} - {resident}:
                is_mutant = (states == mutant) & np.isin(range(6), members)
                mutants = np.where(((states == uniform) | is_mutant).all(1), is_mutant.sum(1), -1)
                if len(members) == 1:
                    yield residents, mutant, (1, 0, 0)
                    continue
                mixed = (mutants > 0) & (mutants < len(members))
                step, lone = chain.transition[np.ix_(mixed, mixed)], (mutants[mixed] == 1).argmax()
                if np.linalg.matrix_power(step, 10_000)[lone].sum() > 0.5:  # they coexist for ever
                    continue
                visits = np.linalg.inv(np.eye(len(step)) - step)
                fixes = visits @ chain.transition[np.ix_(mixed, mutants == len(members))][:, 0]
                time = (visits @ fixes)[lone] / fixes[lone] if fixes[lone] > 1e-12 else np.nan
                yield residents, mutant, (fixes[lone], time, visits[lone] @ measures[mixed])


@pytest.mark.filterwarnings("ignore:At 1 point the chain has no single")
@pytest.mark.parametrize(
    ("rule", "has_formulas"),
    [*product(IMITATING, [False]), ("fermi", True), ("birth-death", True)],
)
def test_a_lone_mutant_fares_as_in_the_exact_chain(rule, has_formulas):
    formulas = {"payoff.bonus": BONUS, "measures": MEASURES} if has_formulas else {}
    result = guilt.run(MARKET, {"rule": rule, "beta": 1.3} | formulas, "method=markov")
    chain = chain_of(rule=rule, beta=1.3, bonus=bonus if has_formulas else None)
    found = list(invasions(chain))
    assert len(found) > 40
    for residents, mutant, (fixation, time, sums) in found:
        (state,) = np.flatnonzero(result.state[:, list(residents)].all("strategy"))
        own = result.isel(states=state, strategy=mutant)
        np.testing.assert_allclose(own.state_fixation, fixation, atol=1e-12)
        np.testing.assert_allclose(own.state_fixation_time, time)
        if has_formulas:
            np.testing.assert_allclose(own.state_measure_until_absorbed, sums, atol=1e-10)


@pytest.mark.parametrize("rule", ["fermi", "death-birth", "birth-death"])
def test_rare_mutations_are_the_limit_of_the_full_chain(rule):
    settings = MARKET | {"rule": rule, "measures": MEASURES, "method": "markov"}
    limit, rare = guilt.run(settings), guilt.run(settings, "mutation=1e-9")
    for name in ("frequency", "cooperation", "measure"):
        np.testing.assert_allclose(limit[name], rare[name], rtol=1e-6)
    np.testing.assert_allclose(limit.frequency.groupby("role").sum(), 1)


@pytest.mark.filterwarnings("ignore:At 1 point the chain has no single")
@pytest.mark.parametrize("rule", IMITATING)
def test_sampled_fixation_matches_the_chain(rule):
    settings = MARKET | {"rule": rule, "payoff.sizes": {"buyer": 6, "seller": 4, "judge": 2}}
    residents = ["buyer.Stay", "seller.Honest", "judge.Rest"]
    trial = {"method.resident": residents, "method.mutant": "buyer.Trust", "method.trials": 4000}
    sampled = guilt.run(settings, "method=fixation", trial).squeeze()
    exact = guilt.run(settings, "method=markov")
    (state,) = np.flatnonzero(exact.state.sel(strategy=residents).all("strategy"))
    exact = exact.isel(states=state).sel(strategy="buyer.Trust")
    chance = exact.state_fixation.item()
    assert abs(sampled.fixation - chance) <= SIGMAS * (chance * (1 - chance) / 4000) ** 0.5 + 1e-12
    assert_sampled(sampled, "fixation_time", exact.state_fixation_time.item())
    assert sampled.neutral_fixation == 1 / 6
    assert sampled.state_fixation[state, 0] == sampled.fixation


def test_a_game_of_many_roles_has_the_distribution_of_its_potential():
    """Roles that do not interact are independent, and each is in detailed balance."""
    gains = np.linspace(-0.03, 0.05, 9)
    earnings = {f"r{k}": {"A": gain, "B": 0} for k, gain in enumerate(gains)}
    result = guilt.run({"payoff": "roles", "payoff.earns": earnings})
    assert result.sizes["states"] == 512
    np.testing.assert_allclose(result.frequency[::2], 1 / (1 + np.exp(-99 * gains)))


def test_replicator_dynamics_follow_the_plain_equations():
    from scipy.integrate import solve_ivp

    own = np.split(np.arange(7), [2, 5])

    def fitness(x):
        earned = np.array([0, 0.6 * x[3], 0, 0, 0, 0, 0])
        for strategies in product(*own):
            for strategy, payoff in zip(strategies, earns(strategies), strict=True):
                earned[strategy] += payoff * x[list(strategies)].prod() / x[strategy]
        return earned

    def flow(_, x):
        earned = fitness(x)
        return np.concatenate([x[role] * (earned[role] - x[role] @ earned[role]) for role in own])

    start = np.array([0.8, 0.2, 1 / 3, 1 / 3, 1 / 3, 0.5, 0.5])
    end = solve_ivp(flow, (0, 8), start, rtol=1e-11, atol=1e-13).y[:, -1]
    formulas = {"payoff.bonus.buyer.Stay": BONUS["buyer.Stay"], "measures.mean": "fitness"}
    result = guilt.run(
        MARKET, "method=replicator", "method.time=8", "start.buyer.Trust=0.8", formulas
    )
    np.testing.assert_allclose(result.frequency, end, atol=1e-7)
    np.testing.assert_allclose(result.cooperation, (end[2] + end[4] + end[5]) / 2, atol=1e-7)
    mean = end * np.repeat(SIZES, SHAPE) @ fitness(end) / 6
    np.testing.assert_allclose(result.measure, mean, atol=1e-7)


def test_a_pair_of_arrays_is_a_game_between_row_and_column():
    first, second = [[3, 0, 1], [5, 1, 2]], [[2, 4, 0], [0, 1, 7]]
    result = guilt.run(matrix=(first, second))
    assert result.role.values.tolist() == ["row"] * 2 + ["column"] * 3
    for state, (row, column) in enumerate(product(range(2), range(3))):
        assert result.state[state, [row, 2 + column]].all()
        assert result.state_payoff[state, row] == first[row][column]
        assert result.state_payoff[state, 2 + column] == second[row][column]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"topology": "sf"}, r"topology=sf has no meaning .* between roles"),
        ({"self_play": True}, "self_play=true has no meaning between roles"),
        ({"fitness": "sum"}, "fitness=sum has no meaning between roles"),
        ({"method": "simulation", "place": {"buyer.Trust": [0]}}, "place has no meaning"),
        ({"schedule": "sync", "mutation": 0.1}, "mutation with schedule=sync has no meaning"),
        ({"zealots.buyer.Trust": {"count": 1, "at": "hubs"}}, r"zealots\.buyer\.Trust\.at"),
        ({"zealots.judge.Rest.count": 1}, "no ordinary agent among 1"),
        ({"gamma": 4}, "gamma has no meaning"),
        ({"payoff.sizes.byer": 4}, "there is no role byer. Did you mean buyer"),
        ({"payoff.sizes.buyer": 0}, r"payoff\.sizes\.buyer=0 must be a whole number"),
        ({"payoff.earns.buyer.Stay": "seller.Honst"}, r"Did you mean seller\.Honest"),
        ({"payoff.earns.buyer.Stay": "share(seller.Honest)"}, r"move the term to payoff\.bonus"),
        ({"payoff.earns.buyer.Stay": "1 / seller.Honest"}, r"against seller\.Cheat"),
        ({"method": "simulation", "start.buyer.Trust": 1.2}, "sum to 1 in each role"),
        ({"method": "fixation", "method.resident": "buyer.Stay"}, "one strategy for each role"),
        ({"method": "fixation", "rule": "introspection"}, "cannot honour rule=introspection"),
        ({"topology.size": 9}, "payoff.sizes names every role"),
        ({"method": "equilibria"}, "infinite populations. Leave payoff.sizes out"),
        ({"payoff.sizes": 9}, "must give each role its agents"),
        ({"payoff.earns.buyer.Stay": "Honest"}, r"without its role\. Write seller\.Honest"),
        ({"payoff.bonus.judge": 1}, r"Write judge\.Check or judge\.Rest"),
        ({"beta": 1e12}, "rounding could decide"),
        (
            {"mutation": 0.1, "method": "markov", "payoff.sizes": {"seller": 400}},
            "states .* beyond the limit",
        ),
    ],
)
def test_what_has_no_meaning_between_roles_is_refused_by_name(settings, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.run(MARKET, settings)


def test_a_sweep_may_mix_rare_mutations_with_the_full_chain_and_is_drawn_and_listed(tmp_path):
    result = guilt.sweep(MARKET, "method=markov", "mutation=0,0.1")
    np.testing.assert_allclose(result.state_probability.sum("states"), 1)
    assert guilt.plot(result.isel(mutation=1), "frequency").axes[-1].get_title() == "cooperation"
    write_summary(result, tmp_path / "summary.csv")
    rows = pd.read_csv(tmp_path / "summary.csv").dropna(subset="state").set_index("state")
    assert len(rows) == 12
    first = rows.state_probability["buyer.Trust seller.Honest judge.Check"]
    assert first == pytest.approx(result.state_probability[0, 0].item())


def test_too_many_states_are_refused_before_any_is_worked_out():
    earnings = {f"r{k}": {"A": "1 / 0", "B": 0} for k in range(60)}
    with pytest.raises(guilt.InputError, match="beyond the limit of 255 in 4,096"):
        guilt.run({"payoff": "roles", "payoff.earns": earnings})
