"""One asynchronous update of a well-mixed population, as the kernel runs it, in probabilities."""

from typing import NamedTuple

import numpy as np

from guilt.fitness.bounds import games_when_mixed, payoff_bounds
from guilt.fitness.tables import table_of
from guilt.game.counts import Counts
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING, Process


class Update(NamedTuple):
    """Logarithms, as strong selection takes probabilities far below the smallest double."""

    log_copies: Floats  # (states, old, new): an agent takes another strategy, if it does not mutate
    log_chosen: Floats  # (states, old): the agent that is updated or replaced has this strategy


def update(game: Game, counts: Counts, process: Process) -> Update:
    """In each of the states `counts`, of shape (states, q)."""
    size, q = int(counts[0].sum()), counts.shape[1]
    games = games_when_mixed(game, size, process)
    scale = 1 if process.averages_payoffs(well_mixed=True) else games
    fitness = scale * _mean_payoffs(game, counts, games, process)
    lowest, highest = payoff_bounds(game, size, process)
    tie = ROUNDING * max(-lowest, highest) * scale
    others = (counts[:, None, :] - np.eye(q)).clip(0)  # as an agent of `old` sees them
    with np.errstate(divide="ignore", invalid="ignore"):
        log_chosen = np.log(counts / size)
        if process.rule == "birth-death":
            log_parent = _log_shares(counts, fitness, process, tie)
            log_joint = log_parent[:, None, :] + np.log(others.transpose(0, 2, 1) / (size - 1))
            log_chosen = np.logaddexp.reduce(log_joint, axis=2)
        elif process.rule == "death-birth":
            log_joint = log_chosen[..., None] + _log_shares(others, fitness[:, None], process, tie)
        else:
            advantage = fitness[:, None, :] - fitness[:, :, None]
            log_taken = _log_taken(others, advantage, process, tie, (highest - lowest) * scale)
            log_joint = log_chosen[..., None] + log_taken
    is_possible = (counts[:, :, None] > 0) & (others > 0) & ~np.eye(q, dtype=bool)
    return Update(np.where(is_possible, log_joint, -np.inf), log_chosen)


def _mean_payoffs(game: Game, counts: Counts, games: float, process: Process) -> Floats:
    if not isinstance(game, GroupGame):
        own = game.payoffs.diagonal() * (1 - process.self_play)
        return np.asarray((counts @ game.payoffs.T - own) / games)
    from guilt.kernel.sampling import expected_payoffs

    expected = np.empty(counts.shape)
    expected_payoffs(table_of(game), np.ascontiguousarray(counts), expected)
    return expected


def _log_shares(
    candidates: Floats | Counts, fitness: Floats, process: Process, tie: float
) -> Floats:
    """Along the last axis: the chance of being drawn by weight, or evenly if all are zero."""
    if process.selection == "exponential":
        top = np.where(candidates > 0, fitness, -np.inf).max(axis=-1, keepdims=True)
        log_weights = process.beta * (fitness - top)
    else:
        weights = 1 - process.beta + process.beta * fitness
        log_weights = np.log(np.where(weights > process.beta * tie + 1e-14, weights, 0))
    logs = np.log(candidates) + log_weights
    logs = np.where((logs == -np.inf).all(axis=-1, keepdims=True), np.log(candidates), logs)
    return np.asarray(logs - np.logaddexp.reduce(logs, axis=-1, keepdims=True))


def _log_taken(
    others: Floats, advantage: Floats, process: Process, tie: float, largest_advantage: float
) -> Floats:
    """The chance that an agent of `old` takes `new`, under the rules that compare with itself."""
    if process.rule == "best":
        top = np.where(others > 0, advantage, -np.inf).max(axis=2, keepdims=True)
        fittest = np.where(advantage >= top - tie, others, 0)
        return np.asarray(np.log((top > tie) * fittest / fittest.sum(axis=2, keepdims=True)))
    log_met = np.log(others / others.sum(axis=2, keepdims=True))
    if process.rule == "fermi":
        return np.asarray(log_met - np.logaddexp(0, -process.beta * advantage))
    is_better = (advantage > tie) & (largest_advantage > 0)
    return np.asarray(log_met + np.log(np.where(is_better, advantage / largest_advantage, 0)))
