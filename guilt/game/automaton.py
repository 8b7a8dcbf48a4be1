"""Any strategy as a finite automaton."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.game.strategy import State, Strategy, chance_of_c

OUTCOMES = ((False, False), (False, True), (True, False), (True, True))  # who defects; itself first
SWAPPED = (0, 2, 1, 3)  # each outcome as the partner sees it


class Automaton(NamedTuple):
    """It starts in state 0. After an outcome it takes one of the branches, to that successor."""

    intends_c: NDArray[np.float64]  # (states,)
    cost: NDArray[np.float64]  # (states,)
    successor: NDArray[np.intp]  # (outcomes, branches, states)
    branch_chance: NDArray[np.float64]  # (outcomes, branches, states)
    pays_guilt: NDArray[np.bool_]  # (outcomes, states)

    def chance(self, defects: bool, noise: float) -> NDArray[np.float64]:
        """Of making this move, in each state."""
        intended = 1 - self.intends_c if defects else self.intends_c
        return intended * (1 - noise) + (1 - intended) * noise


def automaton(strategy: Strategy, partner: Strategy, threshold: int, rounds: float) -> Automaton:
    """Of a strategy that holds no formulas.

    `threshold` is the game's, for a strategy without its own. `rounds` may be infinite.
    """
    if strategy.states is not None:
        return _automaton_of_states(strategy.states)
    if strategy.after is None or strategy.first_move is None:
        return _guilt_automaton(strategy, partner, threshold, rounds)
    moves = list(dict.fromkeys([strategy.first_move, *strategy.after]))  # a state for each
    successor = np.array([[moves.index(move)] * len(moves) for move in strategy.after])
    intends_c = np.array([chance_of_c(move) for move in moves])
    return _without_branches(intends_c, successor, np.zeros(successor.shape, bool))


def _automaton_of_states(states: dict[str, State]) -> Automaton:
    position = {name: number for number, name in enumerate(states)}
    branches = max(len(chances) for state in states.values() for chances in state.chances_of_next)
    successor = np.zeros((len(OUTCOMES), branches, len(states)), np.intp)
    branch_chance = np.zeros(successor.shape)
    for number, state in enumerate(states.values()):
        for outcome, chances in enumerate(state.chances_of_next):
            successor[outcome, : len(chances), number] = [position[name] for name in chances]
            branch_chance[outcome, : len(chances), number] = list(chances.values())
    return Automaton(
        intends_c=np.array([chance_of_c(state.move) for state in states.values()]),
        cost=np.array([state.cost or 0 for state in states.values()], float),
        successor=successor,
        branch_chance=branch_chance / branch_chance.sum(axis=1, keepdims=True),
        pays_guilt=np.zeros((len(OUTCOMES), len(states)), bool),
    )


def _without_branches(
    intends_c: NDArray[np.float64], successor: NDArray[np.intp], pays_guilt: NDArray[np.bool_]
) -> Automaton:
    """One whose states cost nothing, and whose `successor` after each outcome is certain."""
    branches = successor[:, None]
    return Automaton(
        intends_c, np.zeros(len(intends_c)), branches, np.ones(branches.shape), pays_guilt
    )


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
    return _without_branches(
        intends_c=np.where((strategy.first_move == "C") | adapted, 1.0, 0.0),
        successor=np.where(is_wrong, np.minimum(state + 1, state[-1]), state),
        pays_guilt=is_wrong & (state >= threshold),
    )
