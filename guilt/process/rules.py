"""The update rules. Each states here what the rest of guilt may assume of it, and its chances.

The kernel draws the same updates that `chances` gives the exact chains in probabilities.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class States(NamedTuple):
    """S states of a population whose agents fall into K classes. Those of one class are alike."""

    counts: Floats  # (S, K) agents
    fitness: Floats  # (S, K)
    models: Floats  # (S, K, K) [s, i, j] is the weight of class j among the models of one of i
    beta: float
    linear: bool  # the weight of selection is 1 − β + βf, and not exp(βf)
    tie: float  # fitnesses this close are equal but for rounding
    relative_tie: float  # and so much of their size more, where no bound on them is known
    largest_advantage: float | Floats  # that one agent can have over another; or (S, K, K)
    # (S, K, K) the fitness of an agent of i, were it to join j. Rules that imitate need none.
    prospects: Callable[[], Floats] | None = None


class Chances(NamedTuple):
    """Of one update. Logarithms, as strong selection takes them far below the smallest double."""

    log_chosen: Floats  # (S, K) the agent that is updated or replaced is of this class
    log_copies: Floats  # (S, K, K) it is of class i, and takes the strategy of class j


class Rule(NamedTuple):
    chances: Callable[[States], Chances]
    imitates: bool = True  # it spreads only strategies that are present, so uniform states absorb
    uses_beta: bool = True
    weighs_candidates: bool = False  # by the weight that `selection` defines
    needs_payoff_range: bool = False
    chooses_from_all: bool = False  # one parent from the whole population, so it has no `sync`


def _fermi(states: States) -> Chances:
    return _of_random_agent(
        states, _log_met(states) - np.logaddexp(0, -states.beta * _gain(states))
    )


def _proportional(states: States) -> Chances:
    gain, largest = _gain(states), states.largest_advantage
    accepted = np.where((gain > states.tie) & (largest > 0), gain / largest, 0)
    return _of_random_agent(states, _log_met(states) + np.log(accepted))


def _best(states: States) -> Chances:
    gain = _gain(states)
    top = np.where(states.models > 0, gain, -np.inf).max(axis=2, keepdims=True)
    tie = states.tie + states.relative_tie * abs(top + states.fitness[:, :, None])
    fittest = np.where(gain >= top - tie, states.models, 0)
    taken = (top > tie) * fittest / fittest.sum(axis=2, keepdims=True)
    return _of_random_agent(states, np.log(taken))


def _death_birth(states: States) -> Chances:
    return _of_random_agent(states, _log_drawn(states, states.models, states.fitness[:, None]))


def _birth_death(states: States) -> Chances:
    log_parent = _log_drawn(states, states.counts, states.fitness)
    arcs = states.counts[:, :, None] * states.models
    replaced = np.where(arcs > 0, arcs / arcs.sum(axis=1, keepdims=True), 0)
    log_copies = log_parent[:, None, :] + np.log(replaced)
    return Chances(np.logaddexp.reduce(log_copies, axis=2), log_copies)


def _introspection(states: States) -> Chances:
    assert states.prospects is not None
    gain, others = states.prospects() - states.fitness[:, :, None], states.counts.shape[1] - 1
    return _of_random_agent(states, -np.log(others) - np.logaddexp(0, -states.beta * gain))


RULES = {
    "fermi": Rule(_fermi),
    "death-birth": Rule(_death_birth, weighs_candidates=True),
    "birth-death": Rule(_birth_death, weighs_candidates=True, chooses_from_all=True),
    "best": Rule(_best, uses_beta=False),
    "proportional": Rule(_proportional, uses_beta=False, needs_payoff_range=True),
    "introspection": Rule(_introspection, imitates=False),
}


def _of_random_agent(states: States, log_taken: Floats) -> Chances:
    """A random agent is updated. One of class i then copies class j with `log_taken`."""
    log_chosen = np.log(states.counts / states.counts.sum(axis=1, keepdims=True))
    return Chances(log_chosen, log_chosen[:, :, None] + log_taken)


def _gain(states: States) -> Floats:
    """Shape (S, K, K): by how much class j is fitter than class i."""
    return states.fitness[:, None, :] - states.fitness[:, :, None]


def _log_met(states: States) -> Floats:
    """Shape (S, K, K): the chance that a random model of an agent of class i is of class j."""
    return np.asarray(np.log(states.models / states.models.sum(axis=2, keepdims=True)))


def _log_drawn(states: States, candidates: Floats, fitness: Floats) -> Floats:
    """Along the last axis: the chance of being drawn by weight, or evenly if all weights are 0."""
    if states.linear:
        weights = 1 - states.beta + states.beta * fitness
        log_weights = np.log(np.where(weights > states.beta * states.tie + 1e-14, weights, 0))
    else:
        top = np.where(candidates > 0, fitness, -np.inf).max(axis=-1, keepdims=True)
        log_weights = states.beta * (fitness - top)
    logs = np.log(candidates) + log_weights
    logs = np.where((logs == -np.inf).all(axis=-1, keepdims=True), np.log(candidates), logs)
    return np.asarray(logs - np.logaddexp.reduce(logs, axis=-1, keepdims=True))
