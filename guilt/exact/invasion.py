"""The fate of one mutant among residents, under any asynchronous rule.

With two strategies the number of mutants k is a birth-death chain. If it rises with probability
T⁺(k) and falls with T⁻(k), one mutant takes over with ρ = 1 / Σ_{k<N} Π_{j≤k} T⁻(j)/T⁺(j).
"""

from typing import NamedTuple

import numpy as np

from guilt.exact.rates import update
from guilt.game.counts import Counts, all_counts
from guilt.kernel.state import Floats
from guilt.process.scenario import Scenario


class Invasion(NamedTuple):
    log_fixation: float
    can_stall: bool  # the two may coexist for ever, so that the population is never uniform again


class Course(NamedTuple):
    """From one mutant until one strategy is left."""

    fixation_time: float  # mean updates, if the mutant takes over; NaN if it cannot
    updates: Floats  # (N − 1,) the mean number that are made with 1, 2, … mutants


class Ladder(NamedTuple):
    """For 1 to N − 1 mutants, the log chances that one update adds one, and removes one."""

    log_up: Floats
    log_down: Floats

    @classmethod
    def of(cls, scenario: Scenario, rungs: Counts, resident: int = 0, mutant: int = 1) -> "Ladder":
        """`rungs` are the counts of all strategies, with 1, 2, … mutants."""
        changes = update(scenario, rungs).by_rule
        return cls(changes[:, resident, mutant].copy(), changes[:, mutant, resident].copy())

    def reversed(self) -> "Ladder":
        """With the mutant and the resident exchanged."""
        return Ladder(self.log_down[::-1].copy(), self.log_up[::-1].copy())


def mixtures(size: int) -> Counts:
    """The counts of residents and mutants on each rung of a `Ladder`."""
    return all_counts(size, 2)[1:-1]


def course(ladder: Ladder) -> Course:
    """A mutant that takes over visits every number, and stays as long as it would otherwise."""
    from guilt.kernel.chain import fill_sojourns

    log_stay, log_reach = np.empty((2, len(ladder.log_up)))
    fill_sojourns(*ladder, log_stay, log_reach)
    with np.errstate(over="ignore", invalid="ignore"):
        time = np.exp(log_stay).sum() if (ladder.log_up > -np.inf).all() else np.nan
        return Course(time, np.where(log_reach > -np.inf, np.exp(log_reach + log_stay), 0))


def until_absorbed(updates: Floats, measures: Floats) -> Floats:
    """Each measure's sum, given its value in each state and the mean updates made there."""
    with np.errstate(over="ignore", invalid="ignore"):  # nothing, for ever, is nothing
        return np.asarray(np.sum(updates[:, None] * measures, axis=0, where=measures != 0))


def invasion(ladder: Ladder, slack: float) -> Invasion:
    """A `slack` above 0 turns so much of each term against the mutant, to bound the rounding."""
    log_up, log_down = ladder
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
