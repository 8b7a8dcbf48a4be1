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


def invasions(pair: Game, size: int, process: Process) -> tuple[Invasion, Invasion]:
    """Of the second strategy among the first, and of the first among the second."""
    log_copies = update(pair, all_counts(size, 2)[1:-1], process).log_copies
    to_second, to_first = log_copies[:, 0, 1], log_copies[:, 1, 0]
    return _invasion(to_second, to_first), _invasion(to_first[::-1], to_second[::-1])


def _invasion(log_up: Floats, log_down: Floats) -> Invasion:
    barriers = np.flatnonzero(log_up == -np.inf)
    if len(barriers):
        return Invasion(-np.inf, bool((log_down[: barriers[0] + 1] == -np.inf).any()))
    terms = np.append(0, np.cumsum(log_down - log_up))
    return Invasion(float(-terms.max() - np.log(np.exp(terms - terms.max()).sum())), False)
