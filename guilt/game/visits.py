"""How often a pair of automata is expected to be in each joint state, starting from state 0.

Nothing here subtracts one probability from another, so rare states are as exact as common ones.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.game.classes import closed_classes

Floats = NDArray[np.float64]

MAX_WORK = 2e8  # joint states × rounds, for one pair: a few seconds
MAX_REACHED = 2500  # joint states, for a game without a last round
MAX_TRANSITIONS = 4_000_000  # joint states × ways to go on from each
_ROUND_OVERHEAD = 2000  # in units of one state's work
_SETTLED = 1e-24  # a flow between states this small cannot reach a double's last digit


class Chain(NamedTuple):
    """Both have the shape (ways to go on, joint states). Each outcome is one way, or several."""

    chance: Floats
    successor: NDArray[np.intp]


def visits_in_rounds(chain: Chain, rounds: int, busy_rounds: float) -> Floats:
    """They sum to `rounds`. After about `busy_rounds`, the chain has stopped moving."""
    states = chain.chance.shape[1]
    stepping = min(rounds, busy_rounds) * (chain.chance.size / 4 + _ROUND_OVERHEAD)
    doubling = math.log2(rounds + 1) * (states**3 / 100 + 2 * _ROUND_OVERHEAD)
    if busy_rounds == math.inf and doubling < min(stepping, MAX_WORK):
        return _by_doubling(_matrix(chain, np.arange(states)), rounds)
    if stepping > MAX_WORK:
        raise InputError(
            f"rounds={rounds} with these strategies, noise and threshold is beyond the limit for "
            "exact payoffs. Lower rounds or threshold."
        )
    return _round_by_round(chain, rounds)


def discounted_visits(chain: Chain, continuation: float) -> Floats:
    """(1 − w) Σ w^t P^t, or its limit at w = 1. They sum to 1."""
    reached = _reached(chain)
    transitions = _matrix(chain, reached)
    visits = np.zeros(chain.chance.shape[1])
    if continuation < 1:
        # That sum is where a chain stays that goes back to the start whenever the game ends.
        transitions *= continuation
        transitions[:, 0] += 1 - continuation
        visits[reached] = _stationary(transitions)
    else:
        visits[reached] = _long_run(transitions)
    return visits


def _round_by_round(chain: Chain, rounds: int) -> Floats:
    chance, successor = chain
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


def _by_doubling(transitions: Floats, rounds: int) -> Floats:
    """`power` is P^n and `total` the sum of all lower powers, for n = 1, 2, 4 and so on."""
    power, total = transitions, np.eye(len(transitions))
    distribution, visits = total[0], np.zeros(len(transitions))
    while rounds:
        if rounds % 2:
            visits += distribution @ total
            distribution = distribution @ power
        total, power = total + power @ total, power @ power
        power /= power.sum(axis=1, keepdims=True)
        rounds //= 2
    return visits


def _reached(chain: Chain) -> NDArray[np.intp]:
    reached, seen = [0], {0}
    for state in reached:  # which grows meanwhile
        for successor in chain.successor[chain.chance[:, state] > 0, state].tolist():
            if successor not in seen:
                seen.add(successor)
                reached.append(successor)
        if len(reached) > MAX_REACHED:
            raise InputError(
                f"With continuation, a pair of strategies may reach up to {MAX_REACHED:,} joint "
                "states, and one here reaches more. Lower threshold, or use rounds."
            )
    return np.array(reached)


def _matrix(chain: Chain, states: NDArray[np.intp]) -> Floats:
    """The transitions among `states`, which nothing leaves."""
    position = np.zeros(chain.chance.shape[1], np.intp)
    position[states] = np.arange(len(states))
    transitions = np.zeros((len(states), len(states)))
    for chance, successor in zip(*chain, strict=True):
        transitions[position[states], position[successor[states]]] += chance[states]
    return transitions


def _long_run(transitions: Floats) -> Floats:
    """Each closed class's own distribution, weighted by the chance of ending up in it."""
    classes = closed_classes(transitions > 0)
    weights = np.ones(1)
    if len(classes) > 1:
        # Go back to the start on entering a class. Each is then entered as often as it is likely.
        restarting = transitions.copy()
        for members in classes:
            restarting[members] = 0
            restarting[members, 0] = 1
        entries = _stationary(restarting)
        weights = np.array([entries[members].sum() for members in classes])
    visits = np.zeros(len(transitions))
    for members, weight in zip(classes, weights / weights.sum(), strict=True):
        visits[members] = weight * _stationary(transitions[np.ix_(members, members)])
    return visits


def _stationary(transitions: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's elimination. Every state must lead to state 0."""
    rates, size = transitions.copy(), len(transitions)
    leaving = np.ones(size)
    for last in range(size - 1, 0, -1):
        leaving[last] = rates[last, :last].sum()
        sources, targets = np.flatnonzero(rates[:last, last]), np.flatnonzero(rates[last, :last])
        onward = rates[last, targets] / leaving[last]
        rates[np.ix_(sources, targets)] += np.outer(rates[sources, last], onward)
    shares = np.zeros(size)
    shares[0] = 1
    for state in range(1, size):
        shares[state] = shares[:state] @ rates[:state, state]
        shares[:state] *= leaving[state]  # dividing the new share instead could overflow
        shares /= shares.sum()
    return shares
