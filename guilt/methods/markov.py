"""A well-mixed population in the limit of rare mutations."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from guilt.game.game import Game
from guilt.methods.method import Cost, Method, Progress
from guilt.methods.point import Point
from guilt.methods.process import Process
from guilt.methods.variables import FIXATION, LEVELS, PAIR, Variable, labelled

_ROUNDING = 1e-12  # relative to the largest payoff
VARIABLES = {
    **LEVELS,
    **FIXATION,
    "log_fixation": Variable(PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": Variable(PAIR, "the mutant is risk-dominant against the resident"),
}


class Markov(Method):
    variables = VARIABLES
    process_keys = frozenset({"beta", "fitness"})

    def cost(self, point: Point, threads: int) -> Cost:
        return Cost(seconds=2e-3 + 1e-8 * len(point.game.names) ** 2 * point.extent.nodes)

    def load(self, point: Point) -> None:
        stationary_distribution(np.eye(2), size=2, beta=1)

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point in points:
            yield small_mutation_limit(point.game, point.extent.nodes, point.process)


METHOD = Markov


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
    return labelled(game, VARIABLES, values)


def stationary_distribution(
    payoffs: NDArray[np.float64], size: int, beta: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """log ρ of shape (resident, mutant), and the stationary distribution of shape (q,).

    Under Fermi's rule one mutant takes over with probability
    ρ = 1 / Σ_{k<N} exp(β Σ_{j≤k} (Π_resident(j) − Π_mutant(j))), where Π is the mean payoff among
    j mutants (Traulsen, Nowak and Pacheco 2006). The chain moves with probability ρ / (q − 1).
    """
    from guilt.kernel.chain import solve_chain

    q = len(payoffs)
    log_fixation, frequency = np.empty((q, q)), np.empty(q)
    solve_chain(payoffs, size, float(beta), log_fixation, np.empty((q, q)), frequency)
    return log_fixation, frequency


def risk_dominance(payoffs: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Shape (resident r, mutant m): whether A_mm + A_mr > A_rm + A_rr by more than rounding."""
    against_even_mix = payoffs + payoffs.diagonal()[:, None]
    return np.asarray(against_even_mix.T - against_even_mix > _ROUNDING * np.abs(payoffs).max())
