"""Any strategy as a finite automaton."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.game.strategy import Strategy, chance_of_c

OUTCOMES = ((False, False), (False, True), (True, False), (True, True))  # who defects; itself first
SWAPPED = (0, 2, 1, 3)  # each outcome as the partner sees it


class Automaton(NamedTuple):
    """It starts in state 0."""

    intends_c: NDArray[np.float64]  # (states,)
    successor: NDArray[np.intp]  # (outcomes, states)
    pays_guilt: NDArray[np.bool_]  # (outcomes, states)

    def chance(self, defects: bool, noise: float) -> NDArray[np.float64]:
        """Of making this move, in each state."""
        intended = 1 - self.intends_c if defects else self.intends_c
        return intended * (1 - noise) + (1 - intended) * noise


def automaton(strategy: Strategy, partner: Strategy, threshold: int, rounds: float) -> Automaton:
    """`threshold` is the game's, for a strategy without its own. `rounds` may be infinite."""
    if strategy.states is not None:
        names, states = list(strategy.states), strategy.states.values()
        moves = [state.move for state in states]
        successor = np.array([[names.index(name) for name in state.next] for state in states]).T
    elif strategy.after is not None and strategy.first_move is not None:
        moves = list(dict.fromkeys([strategy.first_move, *strategy.after]))  # a state for each
        successor = np.array([[moves.index(move)] * len(moves) for move in strategy.after])
    else:
        return _guilt_automaton(strategy, partner, threshold, rounds)
    intends_c = np.array([chance_of_c(move) for move in moves])
    return Automaton(intends_c, successor, np.zeros(successor.shape, bool))


def _guilt_automaton(
    strategy: Strategy, partner: Strategy, threshold: int, rounds: float
) -> Automaton:
    """State g ≤ G counts wrongdoings, and state G + 1 has paid."""
    if strategy.threshold is not None:
        threshold = strategy.threshold
    can_pay = strategy.emotional and threshold < rounds
    state = np.arange(threshold + 2 if can_pay else 1)
    adapted = strategy.adaptive & (state > threshold)
    excuses_defectors = strategy.social and not partner.emotional
    is_wrong = np.array(
        [
            [can_pay and defects and not (partner_defects and excuses_defectors)]
            for defects, partner_defects in OUTCOMES
        ]
    )
    return Automaton(
        intends_c=np.where((strategy.first_move == "C") | adapted, 1.0, 0.0),
        successor=np.where(is_wrong, np.minimum(state + 1, state[-1]), state),
        pays_guilt=is_wrong & (state >= threshold),
    )
