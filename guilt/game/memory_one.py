"""All pairs of memory-one strategies at once, in a game without a last round.

A pair's state is the last round's outcome, so every chain has the same four states.
"""

from collections.abc import Sequence

import numpy as np

from guilt.game.automaton import SWAPPED
from guilt.game.strategy import Strategy, chance_of_c
from guilt.game.visits import Floats


def outcome_shares(strategies: Sequence[Strategy], continuation: float, noise: float) -> Floats:
    """Shape (q, q, 4): the shares of R, S, T and P.

    They are NaN for a pair whose chain has several closed classes, or whose strategies are not
    both memory-one.
    """
    plans = np.full((len(strategies), 5), np.nan)  # the chance of C: after each outcome, and first
    for plan, each in zip(plans, strategies, strict=True):
        if each.after is not None and each.first_move is not None and not each.social:
            plan[:] = [chance_of_c(move) for move in (*each.after, each.first_move)]
    intended = np.stack([plans, 1 - plans], axis=-1)
    moves = intended * (1 - noise) + intended[..., ::-1] * noise
    theirs, shares = moves[:, [*SWAPPED, 4], None, :], []
    for own in moves:
        outcomes = (own[..., None] * theirs).reshape(-1, 5, 4)
        # When the game ends, it starts again.
        transitions = continuation * outcomes[:, :4] + (1 - continuation) * outcomes[:, 4:]
        shares.append(_stationary(transitions))
    return np.array(shares)


def _stationary(transitions: Floats) -> Floats:
    """Of each chain, by whichever of its states all the others lead to."""
    found = np.full(transitions.shape[:2], np.nan)
    for first in range(4):
        open_chains, order = np.flatnonzero(np.isnan(found[:, 0])), np.roll(range(4), -first)
        found[np.ix_(open_chains, order)] = _eliminated(
            transitions[np.ix_(open_chains, order, order)]
        )
    return found


def _eliminated(rates: Floats) -> Floats:
    """As Grassmann, Taksar and Heyman do it. NaN unless every state leads to state 0."""
    shares, leaving = np.zeros((2, *rates.shape[:2]))
    with np.errstate(invalid="ignore"):
        for last in (3, 2, 1):
            leaving[:, last] = rates[:, last, :last].sum(axis=1)
            onward = rates[:, last, :last] / leaving[:, last, None]
            rates[:, :last, :last] += rates[:, :last, last, None] * onward[:, None]
        shares[:, 0] = np.where((leaving[:, 1:] > 0).all(axis=1), 1, np.nan)
        for state in (1, 2, 3):
            shares[:, state] = (shares[:, :state] * rates[:, :state, state]).sum(axis=1)
            shares[:, :state] *= leaving[:, state, None]
            shares /= shares.sum(axis=1, keepdims=True)
    return np.asarray(shares)
