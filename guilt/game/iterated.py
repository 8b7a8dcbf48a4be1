"""Exact expected payoffs of the iterated game.

Each strategy is an automaton, and the joint states of a pair form a Markov chain.
"""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from guilt.checked import Checked, Real, Whole
from guilt.errors import InputError
from guilt.game.automaton import OUTCOMES, SWAPPED, Automaton, automaton
from guilt.game.game import MAX_MATRIX, Game
from guilt.game.memory_one import outcome_shares
from guilt.game.stage import Payoff
from guilt.game.strategy import MAX_THRESHOLD, Strategy
from guilt.game.visits import MAX_TRANSITIONS, Chain, discounted_visits, visits_in_rounds


class Encounter(Checked):
    """The terms on which two players meet."""

    gamma: Payoff = Field(default=1, ge=0)
    gamma_s: Payoff = Field(default=0, ge=0)
    rounds: Whole = Field(default=10, ge=1, le=1_000_000)
    continuation: Real | None = Field(default=None, ge=0, le=1)  # in place of `rounds`
    noise: Real = Field(default=0, ge=0, le=1)
    threshold: Whole = Field(default=0, ge=0, le=MAX_THRESHOLD)


def play(
    strategies: Mapping[str, Strategy],
    outcomes: tuple[float, float, float, float],
    encounter: Encounter,
) -> Game:
    """Play every strategy against every other, with stage payoffs (R, S, T, P).

    The strategies' formulas must have been `evaluated`.
    """
    if not 2 <= len(strategies) <= MAX_MATRIX:
        raise InputError(
            f"strategies has {len(strategies)} entries. List 2 to {MAX_MATRIX:,} strategies."
        )
    without_costs = encounter.model_copy(update={"gamma": 0, "gamma_s": 0})
    events = _event_table(tuple(strategies.values()), without_costs)
    length = encounter.rounds if encounter.continuation is None else 1
    prices = np.array([*outcomes, -encounter.gamma, -encounter.gamma_s, -1])
    payoffs = (events * prices).sum(axis=-1) / length
    cooperation = events[..., :2].sum(axis=-1) / length
    return Game(payoffs, tuple(strategies), cooperation.clip(0, 1))


@lru_cache(maxsize=64)  # the events do not depend on the payoffs, so a sweep over γ plays once
def _event_table(strategies: tuple[Strategy, ...], encounter: Encounter) -> NDArray[np.float64]:
    events = np.zeros((len(strategies), len(strategies), 7))
    events[..., :4] = np.nan
    if encounter.continuation is not None:
        events[..., :4] = outcome_shares(strategies, encounter.continuation, encounter.noise)
    for own, other in np.argwhere(np.isnan(events[..., 0])):
        events[own, other] = _expected_events(strategies[own], strategies[other], encounter)
    return events


@lru_cache(maxsize=4096)  # and one over a strategy's chances plays only that strategy again
def _expected_events(own: Strategy, other: Strategy, encounter: Encounter) -> NDArray[np.float64]:
    """How often `own` expects R, S, T and P, and to pay γ and γ_s; then its states' costs."""
    noise = encounter.noise
    rounds = encounter.rounds if encounter.continuation is None else math.inf
    a = automaton(own, other, encounter.threshold, rounds)
    b = automaton(other, own, encounter.threshold, rounds)
    shape = len(a.intends_c), len(b.intends_c)
    chance = np.empty((4, *shape))
    rates = np.zeros((7, *shape))
    for outcome, (a_defects, b_defects) in enumerate(OUTCOMES):
        chance[outcome] = np.outer(a.chance(a_defects, noise), b.chance(b_defects, noise))
        rates[outcome] = chance[outcome]
        rates[4] += chance[outcome] * a.pays_guilt[outcome][:, None]
        if a_defects and own.social:
            rates[5] += chance[outcome]
    rates[6] = a.cost[:, None]
    chain = _joint_chain(a, b, chance)
    if encounter.continuation is not None:
        visits = discounted_visits(chain, encounter.continuation)
    elif own.reacts or other.reacts:
        visits = visits_in_rounds(chain, encounter.rounds, math.inf)
    else:
        visits = visits_in_rounds(chain, encounter.rounds, _busy_rounds(max(shape), noise))
    return np.asarray((rates.reshape(7, -1) * visits).sum(axis=1))


def _joint_chain(a: Automaton, b: Automaton, chance: NDArray[np.float64]) -> Chain:
    """From each outcome's `chance` in each pair of states. The two branch independently."""
    if (transitions := a.successor.size * b.successor[0].size) > MAX_TRANSITIONS:
        raise InputError(
            f"strategies: a pair has {transitions:,} joint transitions, beyond the limit of "
            f"{MAX_TRANSITIONS:,}. Use fewer states in each entry of next, or a lower threshold."
        )
    # The axes are the outcome, a's branch, b's branch, a's state and b's state.
    own, other = np.s_[:, :, None, :, None], np.s_[SWAPPED, None, :, None, :]
    states = len(a.intends_c) * len(b.intends_c)
    taken = chance[:, None, None] * a.branch_chance[own] * b.branch_chance[other]
    successor = a.successor[own] * len(b.intends_c) + b.successor[other]
    return Chain(taken.reshape(-1, states), successor.reshape(-1, states))


def _busy_rounds(states: int, noise: float) -> float:
    """Guilt only mounts: until the counts are full, and with noise for some 60 slips more."""
    slip = min(noise, 1 - noise)
    return min((states + 60) / slip, 1e300) if slip else 2 * states
