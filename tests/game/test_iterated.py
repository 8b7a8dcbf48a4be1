from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import guilt
from guilt import InputError, Strategy, iterated_game
from tests.reference import SIX, printed_matrix, rows

SETS = {name: guilt.strategy_set(name) for name in ("6", "4-social", "4-non-social")}
payoffs = st.floats(-10, 10)
costs = st.floats(0, 10)


@given(payoffs, payoffs, payoffs, payoffs, costs, costs, st.integers(1, 1000))
def test_six_strategy_matrix_is_the_papers(R, S, T, P, gamma, gamma_s, rounds):
    terms = {"R": R, "S": S, "T": T, "P": P, "gamma": gamma, "gamma_s": gamma_s, "rounds": rounds}
    game = iterated_game(SETS["6"], **terms)
    assert game.names == SIX
    np.testing.assert_allclose(game.payoffs, printed_matrix(**terms), atol=1e-12)


@given(payoffs, payoffs, payoffs, payoffs, costs, st.integers(1, 1000))
def test_four_strategy_matrices_are_the_supplements(R, S, T, P, g, n):
    t = n - 1
    non_social = [
        [R, S, S, (S + R * t) / n],
        [T, P, P, (P + T * t) / n],
        [T - g, P - g, P - g, (P + T * t) / n - g],
        [(T - g + R * t) / n, (P - g + S * t) / n, (P - g + S * t) / n, (P - g + R * t) / n],
    ]
    social = [
        [R, S, S, (S + R * t) / n],
        [T, P, P, P],
        [T - g, P, P - g, (P + T * t) / n - g],
        [(T - g + R * t) / n, P, (P - g + S * t) / n, (P - g + R * t) / n],
    ]
    for name, printed in (("4-non-social", non_social), ("4-social", social)):
        game = iterated_game(SETS[name], R=R, S=S, T=T, P=P, gamma=g, rounds=n)
        np.testing.assert_allclose(game.payoffs, printed, atol=1e-12)


@pytest.mark.parametrize("row", rows("noisy_payoffs.csv"))
def test_noise_and_thresholds_match_the_reference(row):
    terms = {"noise": float(row["noise"]), "threshold": int(row["threshold"])}
    game = iterated_game(SETS["6"], R=3, T=4, gamma=2, gamma_s=0.5, **terms)
    expected = [float(row[name]) for name in SIX]
    np.testing.assert_allclose(game.payoffs[SIX.index(row["strategy"])], expected, atol=1e-10)


@st.composite
def strategies(draw):
    first_move = draw(st.sampled_from("CD"))
    if draw(st.integers(0, 3)) == 0:
        return Strategy(first_move=first_move)
    return Strategy(
        first_move=first_move,
        emotional=True,
        adaptive=draw(st.booleans()),
        social=draw(st.booleans()),
        threshold=draw(st.none() | st.integers(0, 4)),
    )


def play_by_the_rules(players, slips, threshold):
    """The first player's payoff and share of C, given who slips in each round."""
    stage = {"CC": 3, "CD": -1.5, "DC": 4.25, "DD": 0.5}
    intends, wrongs = [player.first_move for player in players], [0, 0]
    earned, cooperated = [0.0, 0.0], 0
    for slipped in slips:
        made = ["CD"[(move == "D") ^ slip] for move, slip in zip(intends, slipped, strict=True)]
        cooperated += made[0] == "C"
        for me, you in ((0, 1), (1, 0)):
            player = players[me]
            earned[me] += stage[made[me] + made[you]]
            if not player.emotional or made[me] == "C":
                continue
            earned[me] -= 0.3 * player.social
            if not (player.social and made[you] == "D" and not players[you].emotional):
                wrongs[me] += 1
            if wrongs[me] > (threshold if player.threshold is None else player.threshold):
                earned[me] -= 1.7
                wrongs[me] -= 1
                intends[me] = "C" if player.adaptive else intends[me]
    return np.array([earned[0], cooperated]) / len(slips)


@given(strategies(), strategies(), st.floats(0, 1), st.integers(0, 3), st.integers(1, 5))
def test_matrices_match_round_by_round_play(a, b, noise, threshold, rounds):
    expected = 0
    for slips in product(product((0, 1), repeat=2), repeat=rounds):
        count = sum(map(sum, slips))
        chance = noise**count * (1 - noise) ** (2 * rounds - count)
        expected += chance * play_by_the_rules((a, b), slips, threshold)
    stage = {"R": 3, "S": -1.5, "T": 4.25, "P": 0.5, "gamma": 1.7, "gamma_s": 0.3}
    game = iterated_game({"a": a, "b": b}, **stage, noise=noise, threshold=threshold, rounds=rounds)
    np.testing.assert_allclose([game.payoffs[0, 1], game.cooperation[0, 1]], expected, atol=1e-12)


def test_a_long_noisy_game_matches_its_closed_form():
    # DGCN intends D for a geometric number of rounds, with mean 1 / (1 − ε).
    rounds, noise = 1_000_000, 0.05
    game = iterated_game(SETS["6"], rounds=rounds, noise=noise)
    expected = 1 - noise - (1 - 2 * noise) / (1 - noise) / rounds
    assert game.cooperation[3, 0] == pytest.approx(expected, abs=1e-13)


def test_an_emotional_cooperator_differs_from_c_only_under_noise():
    pair = {"C": Strategy(first_move="C"), "GC": Strategy(first_move="C", emotional=True)}
    for noise in (0, 0.1):
        matrix = iterated_game(pair, gamma=2, noise=noise).payoffs
        np.testing.assert_allclose(matrix[0] - matrix[1], 2 * noise, atol=1e-12)


def test_a_chain_too_slow_to_solve_is_refused():
    with pytest.raises(InputError, match="Lower rounds or threshold"):
        iterated_game(SETS["6"], rounds=1_000_000, noise=0.001, threshold=900)


def test_traits_need_emotion():
    with pytest.raises(InputError, match="Set emotional: true"):
        Strategy(first_move="D", social=True)


def test_a_game_without_a_last_round_reaches_any_threshold():
    """DGDN defects throughout, and pays from the round after its threshold on."""
    game = iterated_game(SETS["6"], gamma=2, threshold=25, continuation=0.9)
    plain, guilty = (game.payoffs[SIX.index(name), 0] for name in ("D", "DGDN"))
    assert plain - guilty == pytest.approx(2 * 0.9**25)


@pytest.mark.parametrize(("continuation", "noise"), [(1, 0), (1, 1e-9), (0.9, 0), (0, 0.1)])
def test_memory_one_strategies_earn_what_the_same_automata_earn(continuation, noise):
    plans = np.random.default_rng(0).choice([0, 0, 1, 1, 0.3, 0.8], (14, 5)).tolist()
    names = ["CC", "CD", "DC", "DD"]
    short, long = {}, {}
    for number, (first, *after) in enumerate(plans):
        short[f"S{number}"] = guilt.Strategy(first_move=first, after=after)
        moves = zip(["start", *names], [first, *after], strict=True)
        states = {name: {"move": move, "next": names} for name, move in moves}
        long[f"S{number}"] = guilt.Strategy(states=states)
    games = (guilt.iterated_game(e, continuation=continuation, noise=noise) for e in (short, long))
    np.testing.assert_allclose(*(game.payoffs for game in games), atol=1e-13)
