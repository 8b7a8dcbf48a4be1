"""Automata with costs and random transitions, and formulas for every chance."""

import json
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import guilt
from guilt import InputError, Strategy, iterated_game
from guilt.game import iterated
from tests.plans import plan, write

STUDY = Path(__file__).parents[1] / "data" / "study"
STAGE = {"R": 3, "S": 0.5, "T": 5, "P": 1}
C, D = Strategy(first_move="C"), Strategy(first_move="D")
GENEROUS = {"first_move": "C", "after": [1, "1 - c/b", 1, "1 - c/b"]}

successors = (
    st.lists(st.integers(0, 3), min_size=3, max_size=3)
    .filter(any)
    .map(
        lambda weights: {
            name: Fraction(w, sum(weights)) for name, w in zip("zxy", weights, strict=True) if w
        }
    )
)
states = st.fixed_dictionaries(
    {
        "move": st.sampled_from([0, 1, Fraction(3, 10)]),
        "cost": st.sampled_from([0, Fraction(1, 4), -2]),
        "next": st.lists(successors, min_size=4, max_size=4),
    }
)
automata = st.fixed_dictionaries(dict.fromkeys("xyz", states))


def one_round(a, b, x, y, noise):
    """The first player's expected payoff in states x and y, and the chances of the next two."""
    payoff, following = -a[x]["cost"], defaultdict(Fraction)
    for own, other in product((0, 1), repeat=2):  # 1 is D
        chance = 1
        for state, move in ((a[x], own), (b[y], other)):
            plays_c = state["move"] * (1 - noise) + (1 - state["move"]) * noise
            chance *= 1 - plays_c if move else plays_c
        payoff += chance * Fraction(STAGE["RSTP"[2 * own + other]])
        for u, p in a[x]["next"][2 * own + other].items():
            for v, q in b[y]["next"][2 * other + own].items():
                following[u, v] += chance * p * q
    return payoff, following


def payoff(a, b, **terms):
    return iterated_game({"a": a, "b": b}, **STAGE, **terms).payoffs[0, 1]


@given(automata, automata, st.sampled_from([0, Fraction(1, 10)]))
def test_payoffs_are_those_of_the_chain_written_out(a, b, noise):
    pairs = list(product(a, b))  # each starts in its first state
    rows = [one_round(a, b, *pair, noise) for pair in pairs]
    earned = np.array([row[0] for row in rows], float)
    moves = np.array([[row[1][pair] for pair in pairs] for row in rows], float)
    first, second = Strategy(states=a), Strategy(states=b)
    for rounds in (1, 3, 50):
        total = sum(np.linalg.matrix_power(moves, t)[0] @ earned for t in range(rounds))
        found = payoff(first, second, noise=noise, rounds=rounds)
        assert found == pytest.approx(total / rounds, abs=1e-12)
    discounted = 0.1 * np.linalg.solve(np.eye(9) - 0.9 * moves, earned)[0]
    assert payoff(first, second, noise=noise, continuation=0.9) == pytest.approx(
        discounted, abs=1e-12
    )
    lazy = (np.eye(9) + moves) / 2  # which has the same long-run mean, and no period
    for _ in range(60):
        lazy = lazy @ lazy
        lazy /= lazy.sum(axis=1, keepdims=True)
    assert payoff(first, second, noise=noise, continuation=1) == pytest.approx(
        lazy[0] @ earned, abs=1e-10
    )


def test_one_that_tires_pays_its_cost_for_a_geometric_time():
    keen = {"move": "C", "cost": "k", "next": [{"keen": "p", "tired": "1 - p"}] * 4}
    tiring = Strategy(states={"keen": keen, "tired": {"move": "D", "next": ["tired"] * 4}})
    terms = {"parameters": {"k": 0.5, "p": Fraction(4, 5)}}
    for length, share in [
        ({"rounds": 7}, (1 - 0.8**7) / (0.2 * 7)),
        ({"continuation": 0.9}, 0.1 / (1 - 0.9 * 0.8)),
        ({"continuation": 1}, 0),
    ]:
        expected = share * (3 - 0.5) + (1 - share) * 5
        assert payoff(tiring, C, **terms, **length) == pytest.approx(expected, 1e-14)
        expected = share * 3 + (1 - share) * 0.5  # the partner pays nothing
        assert payoff(C, tiring, **terms, **length) == pytest.approx(expected, 1e-14)


@pytest.mark.parametrize("partner", guilt.strategy_set("guilt-and-reciprocity").values())
def test_a_random_transition_is_a_random_move_drawn_earlier(partner):
    after = [0.9, 0.2, 0.7, 0]
    following = [{"C": chance, "D": 1 - chance} for chance in after]
    drawn = Strategy(states={move: {"move": move, "next": following} for move in "CD"})
    game = iterated_game(
        {"a": drawn, "b": Strategy(first_move="C", after=after), "c": partner},
        noise=0.05,
        threshold=2,
    )
    for matrix in (game.payoffs, game.payoffs.T, game.cooperation):
        assert matrix[0] == pytest.approx(matrix[1], abs=1e-14)


def test_an_extortioner_in_fractions_gets_twice_the_surplus():
    line = "strategies=fractions topology=wm continuation=1 payoff=pd"
    stage = {"payoff.R": 3, "payoff.S": 0, "payoff.T": 5, "payoff.P": 1}
    surplus = guilt.run(*line.split(), stage, config_dir=STUDY).payoff_matrix - 1
    assert surplus.loc["ZD", "A"] == pytest.approx(2 * surplus.loc["A", "ZD"].item(), 1e-14)
    assert surplus.loc["A", "ZD"] > 0.1


def test_a_formulas_parameters_are_used_and_can_be_swept():
    own = {"strategies.G": GENEROUS | {"first_move": "q"}, "payoff.b": [2, 4], "+payoff.q": [0, 1]}
    result = guilt.sweep("topology=wm", "strategies=classic", "rounds=2", own)
    forgives = 1 - 1 / result.payoff_b
    expected = result.payoff_b * (forgives + result.payoff_q) / 2
    np.testing.assert_allclose(result.payoff_matrix.sel(strategy="D", opponent="G"), expected)
    config = json.loads(result.attrs["config"])
    assert (config["strategies"]["G"]["after"], config["payoff"]["q"]) == (
        GENEROUS["after"],
        [0, 1],
    )


def test_formulas_in_yaml_and_on_the_command_line():
    text = "D: {first_move: D}\nX:\n  states:\n    a: {move: C, cost: 010, next: [a, a, a, a]}\n"
    write("study/strategies/s.yaml", text + "M: {first_move: C, after: [min(1, b), 1/2, 0, 0]}")
    line = "strategies=s rounds=1 strategies.M.first_move=(b-c)/b,1/4"
    games = [each.point.game for each in plan(line, config_dir="study").grid]
    assert [game.payoffs[1].tolist() for game in games] == [[-11, -9, -10], [-11, -9, -10.5]]


def test_a_chance_that_is_zero_on_paper_never_happens():
    """In floats it is 6e-17, which in an endless game would lead to cooperation for ever."""
    for chance, parameters in [
        ("1 - 0.7 - 0.3", {}),
        ("1 - p - q", {"p": 0.7, "q": 0.3}),
        ("rest", {"p": 0.7, "rest": "1 - p - 0.3"}),
        ("1 - p - 2/3", {"p": "1/3"}),
    ]:
        stuck = Strategy(first_move="D", after=[1, 1, chance, chance])
        assert payoff(stuck, C, continuation=1, parameters=parameters) == 5
    rare = Strategy(first_move="D", after=[1, 1, "e * (1 - 1/3)", 0])
    assert payoff(rare, C, continuation=1, parameters={"e": 1e-30}) == 3


def test_any_kind_of_number_is_a_chance():
    after = [Fraction(8, 9), Decimal("0.5"), "1/3", np.float32(0)]
    assert Strategy(first_move="C", after=after).after == (8 / 9, 0.5, 1 / 3, 0)


def test_a_sweep_plays_again_only_the_pairs_that_change(monkeypatch):
    played, join = [], iterated._joint_chain
    monkeypatch.setattr(iterated, "_joint_chain", lambda *pair: played.append(1) or join(*pair))
    iterated._event_table.cache_clear()
    iterated._expected_events.cache_clear()
    line = "strategies=classic payoff.b=2,3,4 +strategies.X={first_move:C,after:[8/9,%s,0,0]}"
    plan(line % "1/2")
    assert len(played) == 9
    plan(line % "1/b/2")
    assert len(played) == 9 + 3 * 5


def state(**keys):
    return {"states": {"a": {"move": "C", "next": list("aaaa")} | keys}}


@pytest.mark.parametrize(
    ("traits", "message"),
    [
        (
            GENEROUS | {"first_move": "b"},
            "X.first_move=b must be a chance from 0 to 1, but is 2 at payoff.b=2.",
        ),
        (GENEROUS | {"first_move": "1/(b-2)"}, "divides by zero at payoff.b=2"),
        (
            GENEROUS | {"first_move": "9/8"},
            "X.first_move=9/8 is not an option. Use C, D or a chance",
        ),
        (GENEROUS | {"first_move": "1/"}, "X.first_move=1/ ends where it needs a number"),
        (GENEROUS | {"first_move": "q"}, "add +payoff.q="),
        (GENEROUS | {"first_move": "c"}, "Write C for the move, or (c)"),
        (state(cost=True), "X.states.a.cost=True is not an option"),
        (state(cost="1e9 * b"), "must be a cost within ±1e9"),
        (state(next=[{"a": 0.9}] * 4), "X.states.a.next: the chances of a sum to 0.9."),
        (state(next=[{"a": "c/b"}] * 4), "sum to 0.5 at payoff.c=1 payoff.b=2."),
        (state(next=[{"a": -1}] * 4), "X.states.a.next: the chance of a, -1, is not an option"),
        (state(next=[{"a": 1, "b": 0}] * 4), "there is no state b"),
        (state(next=dict.fromkeys("abcd", 0.25)), "must list four entries"),
    ],
)
def test_bad_amounts_are_refused_by_their_place(traits, message):
    with pytest.raises(InputError) as refusal:
        guilt.run("topology=wm", {"strategies.X": traits})
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"c": 1}, "add parameters={'b': ...}"),
        ({"b": 2, "c": 1, "x": 0}, "no strategy's formula uses x"),
        ({"b": 2, "c": 1, "R": 0}, "R is a stage payoff"),
    ],
)
def test_parameters_from_python_are_used_or_refused(parameters, message):
    with pytest.raises(InputError) as refusal:
        payoff(Strategy(**GENEROUS), D, parameters=parameters)
    assert message in str(refusal.value)


def test_too_many_joint_transitions_are_refused():
    anywhere = {str(name): 1 / 40 for name in range(40)}
    dense = Strategy(states={name: {"move": "C", "next": [anywhere] * 4} for name in anywhere})
    with pytest.raises(InputError, match="10,240,000 joint transitions"):
        payoff(dense, D)
