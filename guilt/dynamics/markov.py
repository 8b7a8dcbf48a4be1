"""A well-mixed population in the limit of rare mutations."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from guilt.dynamics.datasets import dataset
from guilt.dynamics.kernel.chain import solve_chain
from guilt.dynamics.process import Process
from guilt.game.game import Game

_ROUNDING = 1e-12  # relative to the largest payoff


def small_mutation_limit(game: Game, size: int, process: Process) -> xr.Dataset:
    """Fixation probabilities, risk dominance and the share of time spent with each strategy."""
    beta = process.beta * (1 if process.averages_payoffs(well_mixed=True) else size - 1)
    log_fixation, frequency = stationary_distribution(game.payoffs, size, beta)
    cooperation = None if game.cooperation is None else frequency @ game.cooperation.diagonal()
    values = {
        "frequency": frequency,
        "cooperation": cooperation,
        "fixation": np.exp(log_fixation),
        "log_fixation": log_fixation,
        "risk_dominant": risk_dominance(game.payoffs),
    }
    return dataset(game, values)


def stationary_distribution(
    payoffs: NDArray[np.float64], size: int, beta: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """log ρ of shape (resident, mutant), and the stationary distribution of shape (q,).

    Under Fermi's rule one mutant takes over with probability
    ρ = 1 / Σ_{k<N} exp(β Σ_{j≤k} (Π_resident(j) − Π_mutant(j))), where Π is the mean payoff among
    j mutants (Traulsen, Nowak and Pacheco 2006). The chain moves with probability ρ / (q − 1).
    """
    q = len(payoffs)
    log_fixation, frequency = np.empty((q, q)), np.empty(q)
    solve_chain(payoffs, size, float(beta), log_fixation, np.empty((q, q)), frequency)
    return log_fixation, frequency


def risk_dominance(payoffs: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Shape (resident r, mutant m): whether A_mm + A_mr > A_rm + A_rr by more than rounding."""
    against_even_mix = payoffs + payoffs.diagonal()[:, None]
    return np.asarray(against_even_mix.T - against_even_mix > _ROUNDING * np.abs(payoffs).max())
