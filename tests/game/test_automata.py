from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import guilt
from guilt import InputError, Strategy, iterated_game
from tests.game.test_iterated import strategies as guilt_strategies

STAGE = {"R": 3, "S": 0.5, "T": 5, "P": 1}
RECIPROCAL = guilt.strategy_set("reciprocal")
SUSPICIOUS = Strategy(first_move="D", after=[1, 0, 1, 0])
moves = st.sampled_from(["C", "D", 0.3, 1])
names = st.lists(st.sampled_from("xyz"), min_size=4, max_size=4)
states = st.fixed_dictionaries({"move": moves, "next": names})
players = st.one_of(
    guilt_strategies(),
    st.builds(Strategy, first_move=moves, after=st.lists(moves, min_size=4, max_size=4)),
    st.builds(Strategy, states=st.fixed_dictionaries(dict.fromkeys("xyz", states))),
)


class Player:
    """One that remembers all that has happened, written straight from the manual."""

    def __init__(self, strategy, partner, history):
        self.strategy, self.costs = strategy, 0
        self.move, wrongs = strategy.first_move, 0
        state = next(iter(strategy.states.values())) if strategy.states else None
        for own, other in history:
            outcome = ["CC", "CD", "DC", "DD"].index(own + other)
            if state:
                state = strategy.states[state.next[outcome]]
            elif strategy.after:
                self.move = strategy.after[outcome]
            self.costs = 0
            if strategy.emotional and own == "D":
                self.costs += 0.25 * strategy.social
                wrongs += not (strategy.social and other == "D" and not partner.emotional)
                if wrongs > (strategy.threshold or 0):
                    wrongs, self.costs = wrongs - 1, self.costs + 2
                    self.move = "C" if strategy.adaptive else self.move
        self.move = state.move if state else self.move

    def chance(self, move, noise):
        intends_c = {"C": 1, "D": 0}.get(self.move, self.move)
        plays_c = intends_c * (1 - noise) + (1 - intends_c) * noise
        return plays_c if move == "C" else 1 - plays_c


def by_every_history(a, b, noise, rounds):
    """The first player's expected payoff in each round."""
    stage = dict(zip(product("CD", repeat=2), STAGE.values(), strict=True))
    histories, expected = {(): 1.0}, []
    for _ in range(rounds):
        histories = {
            (*history, (x, y)): weight
            * Player(a, b, history).chance(x, noise)
            * Player(b, a, [pair[::-1] for pair in history]).chance(y, noise)
            for history, weight in histories.items()
            for x, y in stage
        }
        earned = {h: stage[h[-1]] - Player(a, b, h).costs for h in histories}
        expected.append(sum(histories[h] * earned[h] for h in histories))
    return np.array(expected)


def payoff(a, b, **terms):
    return iterated_game({"a": a, "b": b}, **STAGE, gamma=2, gamma_s=0.25, **terms).payoffs[0, 1]


@given(players, players, st.sampled_from([0, 0.1]))
def test_payoffs_are_the_expectation_over_every_history(a, b, noise):
    rounds = by_every_history(a, b, noise, 4)
    assert payoff(a, b, noise=noise, rounds=4) == pytest.approx(rounds.mean(), abs=1e-12)
    w = 1e-3  # the rounds that are left out weigh w⁴
    discounted = (1 - w) * rounds @ w ** np.arange(4)
    assert payoff(a, b, noise=noise, continuation=w) == pytest.approx(discounted, abs=1e-11)


@given(players, players, st.sampled_from([0, 0.1]))
def test_long_games_approach_the_limit_from_both_definitions(a, b, noise):
    limit = payoff(a, b, noise=noise, continuation=1)
    assert payoff(a, b, noise=noise, continuation=1 - 1e-13) == pytest.approx(limit, abs=1e-7)
    assert payoff(a, b, noise=noise, rounds=10**6) == pytest.approx(limit, abs=1e-2)


@pytest.mark.parametrize("w", [0, 0.5, 0.99, 1])
def test_a_periodic_pair(w):
    expected = (STAGE["S"] + w * STAGE["T"]) / (1 + w)
    assert payoff(RECIPROCAL["TFT"], SUSPICIOUS, continuation=w) == pytest.approx(expected, 1e-14)


def test_a_reducible_pair_weighs_each_end_by_its_chance():
    coin = Strategy(first_move=0.3, after=[1, 0, 1, 0])
    expected = 0.09 * 3 + 0.42 * (0.5 + 5) / 2 + 0.49 * 1
    assert payoff(coin, coin, continuation=1) == pytest.approx(expected, 1e-14)


def test_the_rarest_noise_still_decides_an_endless_game():
    tft, wsls, grim = (RECIPROCAL[name] for name in ("TFT", "WSLS", "GRIM"))
    levels = [payoff(each, each, noise=1e-100, continuation=1) for each in (tft, wsls, grim)]
    assert levels == pytest.approx([9.5 / 4, 3, 1], 1e-13)


def test_the_built_in_sets():
    pure = guilt.strategy_set("memory-one")
    assert {each.after for each in pure.values()} == set(product((0, 1), repeat=4))
    assert all(pure[name] == RECIPROCAL[name] for name in ("TFT", "WSLS", "GRIM"))
    assert guilt.strategy_set("guilt-and-reciprocity") == guilt.strategy_set() | RECIPROCAL


@pytest.mark.parametrize(
    ("traits", "message"),
    [
        ({"first_move": "C", "after": [1, 0]}, "must list four entries"),
        ({"first_move": "C", "after": [1, 0, 2, 0]}, "after=2 is not an option"),
        ({"after": [1, 0, 1, 0]}, "first_move needs a value"),
        ({"first_move": 0.5}, "needs after"),
        ({"first_move": "C", "after": [1] * 4, "emotional": True}, "no meaning"),
        ({"states": {"a": {"move": "C", "next": list("aaab")}}}, "there is no state b"),
        ({"states": {"a": {"move": "X!", "next": list("aaaa")}}}, "states.a.move=X!"),
        ({"states": {"a": {"move": "C"}}}, "states.a.next needs a value"),
        ({"states": {}}, "1 to 50 names"),
    ],
)
def test_bad_strategies_are_refused(traits, message):
    with pytest.raises(InputError, match=message):
        Strategy(**traits)
