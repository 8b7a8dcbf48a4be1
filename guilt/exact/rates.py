"""One asynchronous update of a well-mixed population, as the kernel runs it, in probabilities."""

import numpy as np

from guilt.fitness.bounds import games_when_mixed, payoff_bounds
from guilt.fitness.tables import table_of
from guilt.game.counts import Counts
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING, Process
from guilt.process.rules import Chances, States


def update(game: Game, counts: Counts, process: Process) -> Chances:
    """In each of the states `counts`, of shape (states, q)."""
    size, q = int(counts[0].sum()), counts.shape[1]
    games = games_when_mixed(game, size, process)
    scale = 1 if process.averages_payoffs(well_mixed=True) else games
    fitness = scale * _mean_payoffs(game, counts, games, process)
    lowest, highest = payoff_bounds(game, size, process)
    tie = ROUNDING * max(-lowest, highest) * scale
    others = (counts[:, None, :] - np.eye(q)).clip(0)  # as an agent of `old` sees them
    states = States(
        counts=counts.astype(float),
        fitness=fitness,
        models=others,
        beta=process.beta,
        linear=process.selection == "linear",
        tie=tie,
        largest_advantage=(highest - lowest) * scale,
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        log_chosen, log_copies = process.update_rule.chances(states)
    is_change = (counts[:, :, None] > 0) & (others > 0) & ~np.eye(q, dtype=bool)
    return Chances(log_chosen, np.where(is_change, log_copies, -np.inf))


def _mean_payoffs(game: Game, counts: Counts, games: float, process: Process) -> Floats:
    if not isinstance(game, GroupGame):
        own = game.payoffs.diagonal() * (1 - process.self_play)
        return np.asarray((counts @ game.payoffs.T - own) / games)
    from guilt.kernel.sampling import expected_payoffs

    expected = np.empty(counts.shape)
    expected_payoffs(table_of(game), np.ascontiguousarray(counts), expected)
    return expected
