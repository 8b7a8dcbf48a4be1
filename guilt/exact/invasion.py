"""The fate of one mutant among residents, under any asynchronous rule.

With two strategies the number of mutants k is a birth-death chain. If it rises with probability
T⁺(k) and falls with T⁻(k), one mutant takes over with ρ = 1 / Σ_{k<N} Π_{j≤k} T⁻(j)/T⁺(j).
"""

from typing import NamedTuple

import numpy as np

from guilt.exact.rates import update
from guilt.game.counts import all_counts
from guilt.game.game import Game
from guilt.kernel.state import Floats
from guilt.process.process import Process


class Invasion(NamedTuple):
    log_fixation: float
    can_stall: bool  # the two may coexist for ever, so that the population is never uniform again


def invasions(pair: Game, size: int, process: Process, slack: float) -> tuple[Invasion, Invasion]:
    """Of the second strategy among the first, and of the first among the second.

    A `slack` above 0 turns so much of each term's size against the mutant, to bound the rounding.
    """
    log_copies = update(pair, all_counts(size, 2)[1:-1], process).log_copies
    to_second, to_first = log_copies[:, 0, 1], log_copies[:, 1, 0]
    return _invasion(to_second, to_first, slack), _invasion(to_first[::-1], to_second[::-1], slack)


def _invasion(log_up: Floats, log_down: Floats, slack: float) -> Invasion:
    barriers = np.flatnonzero(log_up == -np.inf)
    if len(barriers):
        return Invasion(-np.inf, bool((log_down[: barriers[0] + 1] == -np.inf).any()))
    # From where the mutants can no longer fall, all terms are zero.
    ratios = log_down - log_up
    ratios = ratios[np.logical_and.accumulate(ratios > -np.inf)]
    terms = np.append(0, _running_sums(ratios + slack * np.abs(ratios)))
    return Invasion(float(-terms.max() - np.log(np.exp(terms - terms.max()).sum())), False)


def _running_sums(terms: Floats) -> Floats:
    """With what each addition rounded away added back, so that errors do not grow with N."""
    sums = np.cumsum(terms)
    before = np.append(0, sums)[:-1]
    added = sums - before
    return np.asarray(sums + np.cumsum((before - (sums - added)) + (terms - added)))
