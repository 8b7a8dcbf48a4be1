"""Risk dominance: which of two strategies is fitter, on average over their mixtures."""

import numpy as np
from numpy.typing import NDArray

from guilt.fitness.tables import payoffs_in
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING


def risk_dominance(game: Game, bonus: Floats) -> NDArray[np.bool_]:
    """Shape (resident r, mutant m): whether m leads by more than rounding.

    Between two players that is A_mm + A_mr > A_rm + A_rr. In groups, every mixture of the two among
    the other members counts once. ``bonus[r, m]`` is added to the mean payoff of m against r.
    """
    if isinstance(game, GroupGame):
        q, own = len(game.names), np.arange(1, game.size + 1)[:, None]
        unit = np.eye(q, dtype=np.int64)
        groups = (
            own * unit[:, None, None] + (game.size - own) * unit[None, :, None]
        )  # (i, j, own, q)
        payoffs = payoffs_in(game, groups.reshape(-1, q)).reshape(groups.shape)
        means = np.einsum("ijki->ij", payoffs) / game.size
    else:
        payoffs = game.payoffs
        means = (payoffs + payoffs.diagonal()[:, None]) / 2
    fitness = means.T + bonus
    return np.asarray(
        fitness - fitness.T > ROUNDING * (np.abs(payoffs).max() + np.abs(bonus).max())
    )
