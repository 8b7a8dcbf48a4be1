"""The fate of one mutant among residents, under any asynchronous rule.

With two strategies the number of mutants k is a birth-death chain. If it rises with probability
T⁺(k) and falls with T⁻(k), one mutant takes over with ρ = 1 / Σ_{k<N} Π_{j≤k} T⁻(j)/T⁺(j).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.game.game import Game
from guilt.methods.process import ROUNDING, Process

Floats = NDArray[np.float64]


class Invasion(NamedTuple):
    log_fixation: float
    can_stall: bool  # the two may coexist for ever, so that the population is never uniform again


def invasion(game: Game, resident: int, mutant: int, size: int, process: Process) -> Invasion:
    log_up, log_down = _log_rates(game, resident, mutant, size, process)
    barriers = np.flatnonzero(log_up == -np.inf)
    if len(barriers):
        return Invasion(-np.inf, bool((log_down[: barriers[0] + 1] == -np.inf).any()))
    terms = np.append(0, np.cumsum(log_down - log_up))
    return Invasion(float(-terms.max() - np.log(np.exp(terms - terms.max()).sum())), False)


def _log_rates(
    game: Game, resident: int, mutant: int, size: int, process: Process
) -> tuple[Floats, Floats]:
    """log T⁺ and log T⁻ for k = 1 … N − 1, but for a factor that the two have in common."""
    mutants = np.arange(1, size)
    residents = size - mutants
    games = size - 1 + process.self_play
    scale = 1 if process.averages_payoffs(well_mixed=True) else games

    def fitness(own: int, fellows: NDArray[np.int64], other: int) -> Floats:
        against_own = (fellows - 1 + process.self_play) * game.payoffs[own, own]
        total = against_own + (size - fellows) * game.payoffs[own, other]
        return np.asarray(total * (scale / games))

    f, g = fitness(mutant, mutants, resident), fitness(resident, residents, mutant)
    tie = ROUNDING * np.abs(game.payoffs).max() * scale
    if process.rule in ("best", "proportional"):  # only the fitter of the two is ever copied
        return np.where(f - g > tie, 0.0, -np.inf), np.where(g - f > tie, 0.0, -np.inf)
    log_f, log_g = log_weight(f, process, tie), log_weight(g, process, tie)
    if process.rule == "death-birth":
        up = np.log(residents) + _log_share(log_f, mutants, log_g, residents - 1)
        return up, np.log(mutants) + _log_share(log_g, residents, log_f, mutants - 1)
    all_zero = (log_f == -np.inf) & (log_g == -np.inf)
    return np.where(all_zero, 0, log_f), np.where(all_zero, 0, log_g)


def log_weight(fitness: Floats, process: Process, tie: float) -> Floats:
    if process.selection == "exponential":
        return process.beta * fitness
    weight = 1 - process.beta + process.beta * fitness
    with np.errstate(divide="ignore"):
        return np.log(np.where(weight > process.beta * tie + 1e-14, weight, 0))


def _log_share(
    log_own: Floats, own: NDArray[np.int64], log_other: Floats, others: NDArray[np.int64]
) -> Floats:
    """The chance that one of `own` is drawn by weight, or uniformly if all weights are zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        odds_against = np.log(others / own) + (log_other - log_own)
        odds_against = np.where(np.isnan(odds_against), np.log(others / own), odds_against)
    return np.asarray(-np.logaddexp(0, odds_against))
