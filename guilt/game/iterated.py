"""Exact expected payoffs of the iterated game, from the strategies' traits.

A player's state is its count of wrongdoings and whether it has adapted. The pair's states form a
Markov chain, whose distribution is carried from round to round.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from guilt.checked import Checked, Real, Whole
from guilt.errors import InputError
from guilt.game.game import MAX_STRATEGIES, Game
from guilt.game.stage import Payoff
from guilt.game.strategy import MAX_THRESHOLD, Strategy

MAX_WORK = 2e8  # joint states × rounds, for one pair: a few seconds
_SETTLED = 1e-24  # a flow between states this small cannot reach a double's last digit


class Encounter(Checked):
    """The terms on which two players meet."""

    gamma: Payoff = Field(default=1, ge=0)
    gamma_s: Payoff = Field(default=0, ge=0)
    rounds: Whole = Field(default=10, ge=1, le=1_000_000)
    noise: Real = Field(default=0, ge=0, le=1)
    threshold: Whole = Field(default=0, ge=0, le=MAX_THRESHOLD)


def play(
    strategies: Mapping[str, Strategy],
    outcomes: tuple[float, float, float, float],
    encounter: Encounter,
) -> Game:
    """Play every strategy against every other, with stage payoffs (R, S, T, P)."""
    if not 2 <= len(strategies) <= MAX_STRATEGIES:
        raise InputError(
            f"strategies has {len(strategies)} entries. List 2 to {MAX_STRATEGIES} strategies."
        )
    events = _event_table(
        tuple(strategies.values()), encounter.rounds, encounter.noise, encounter.threshold
    )
    prices = np.array([*outcomes, -encounter.gamma, -encounter.gamma_s])
    payoffs = (events * prices).sum(axis=-1) / encounter.rounds
    cooperation = events[..., :2].sum(axis=-1) / encounter.rounds
    return Game(payoffs, tuple(strategies), cooperation.clip(0, 1))


@lru_cache(maxsize=64)  # the events do not depend on the payoffs, so a sweep over γ plays once
def _event_table(
    strategies: tuple[Strategy, ...], rounds: int, noise: float, threshold: int
) -> NDArray[np.float64]:
    players = {strategy: _Player.of(strategy, rounds, threshold) for strategy in strategies}
    states = max(len(player.intends_d) for player in players.values())
    _refuse_slow_chain(states, rounds, noise)
    events = {
        (a, b): _expected_events(players[a], players[b], rounds, noise)
        for a, b in product(players, repeat=2)
    }
    return np.array([[events[a, b] for b in strategies] for a in strategies])


def _refuse_slow_chain(states: int, rounds: int, noise: float) -> None:
    # Without noise the chain settles once the counts are full; with it, after some 60 slips more.
    slip = min(noise, 1 - noise)
    unsettled = min(rounds, (states + 60) / slip if slip else 2 * states)
    round_overhead = 2000  # in units of one state's cost
    if unsettled * (states**2 + round_overhead) > MAX_WORK:
        raise InputError(
            f"rounds={rounds} with noise={noise:g} and this threshold is beyond the limit for "
            "exact payoffs. Lower rounds or threshold."
        )


class _Player(NamedTuple):
    """A strategy as an automaton. State g ≤ G counts wrongdoings; state G + 1 has paid."""

    strategy: Strategy
    intends_d: NDArray[np.bool_]
    after_wrong: NDArray[np.intp]
    pays_for_wrong: NDArray[np.bool_]

    @classmethod
    def of(cls, strategy: Strategy, rounds: int, default_threshold: int) -> "_Player":
        threshold = default_threshold if strategy.threshold is None else strategy.threshold
        can_pay = strategy.emotional and threshold < rounds
        state = np.arange(threshold + 2 if can_pay else 1)
        adapted = strategy.adaptive & (state > threshold)
        return cls(
            strategy,
            intends_d=(strategy.first_move == "D") & ~adapted,
            after_wrong=np.minimum(state + 1, state[-1]),
            pays_for_wrong=can_pay & (state >= threshold),
        )

    def chance(self, defects: bool, noise: float) -> NDArray[np.float64]:
        return np.where(self.intends_d == defects, 1 - noise, noise)

    def does_wrong(self, defects: bool, partner: "_Player", partner_defects: bool) -> bool:
        excused = self.strategy.social and partner_defects and not partner.strategy.emotional
        return defects and self.strategy.emotional and not excused

    def next_state(self, wrong: bool) -> NDArray[np.intp]:
        return self.after_wrong if wrong else np.arange(len(self.after_wrong))


def _expected_events(a: _Player, b: _Player, rounds: int, noise: float) -> NDArray[np.float64]:
    """How often `a` expects to get R, S, T and P, to pay γ and to pay γ_s against `b`."""
    shape = len(a.intends_d), len(b.intends_d)
    chance = np.empty((4, *shape))
    successor = np.empty((4, *shape), dtype=np.intp)
    rates = np.zeros((6, *shape))
    for outcome, (a_defects, b_defects) in enumerate(product((False, True), repeat=2)):
        a_wrong = a.does_wrong(a_defects, b, b_defects)
        b_wrong = b.does_wrong(b_defects, a, a_defects)
        chance[outcome] = np.outer(a.chance(a_defects, noise), b.chance(b_defects, noise))
        successor[outcome] = np.add.outer(a.next_state(a_wrong) * shape[1], b.next_state(b_wrong))
        rates[outcome] = chance[outcome]
        rates[4] += chance[outcome] * (a_wrong & a.pays_for_wrong[:, None])
        rates[5] += chance[outcome] * (a_defects and a.strategy.social)
    visits = _expected_visits(chance.reshape(4, -1), successor.reshape(4, -1), rounds)
    return np.asarray((rates.reshape(6, -1) * visits).sum(axis=1))


def _expected_visits(
    chance: NDArray[np.float64], successor: NDArray[np.intp], rounds: int
) -> NDArray[np.float64]:
    states = chance.shape[1]
    leaving = (chance * (successor != np.arange(states))).sum(axis=0)
    distribution = np.zeros(states)
    distribution[0] = 1
    visits = np.zeros(states)
    for remaining in range(rounds, 0, -1):
        if (distribution * leaving).sum() < _SETTLED:
            return visits + remaining * distribution
        visits += distribution
        flow = (chance * distribution).ravel()
        distribution = np.bincount(successor.ravel(), flow, states).astype(np.float64, copy=False)
        distribution /= distribution.sum()
    return visits
