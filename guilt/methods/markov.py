"""A well-mixed population in the limit of rare mutations."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from guilt.errors import counted
from guilt.game.classes import closed_classes
from guilt.game.game import Game
from guilt.methods.chains.invasion import invasion
from guilt.methods.linear_selection import require_no_negative_weight
from guilt.methods.method import Cost, Method, Progress
from guilt.methods.point import Point
from guilt.methods.process import ROUNDING, Process
from guilt.methods.variables import FIXATION, LEVELS, PAIR, Variable, labelled

VARIABLES = {
    **LEVELS,
    **FIXATION,
    "log_fixation": Variable(PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": Variable(PAIR, "the mutant is risk-dominant against the resident"),
}


class Markov(Method):
    variables = VARIABLES
    process_keys = frozenset({"beta", "fitness", "rule", "selection", "self_play"})

    def check(self, point: Point) -> None:
        require_no_negative_weight(point, point.game)

    def cost(self, point: Point, threads: int) -> Cost:
        return Cost(seconds=2e-3 + 1e-8 * len(point.game.names) ** 2 * point.extent.nodes)

    def load(self, point: Point) -> None:
        stationary_distribution(np.eye(2), size=2, beta=1)

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point in points:
            yield small_mutation_limit(point.game, point.extent.nodes, point.process, progress)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        if "log_fixation" not in results:
            return []
        is_solved = results["log_fixation"].notnull().any(PAIR)
        count = int((is_solved & results["frequency"].isnull().all("strategy")).sum())
        if not count:
            return []
        return [
            f"At {counted(count, 'point')} the chain has no single stationary distribution, so "
            "frequency is NaN. The notes say why. Set mutation above 0."
        ]


METHOD = Markov


def small_mutation_limit(
    game: Game, size: int, process: Process, progress: Progress = lambda _: None
) -> xr.Dataset:
    """Fixation probabilities, risk dominance and the share of time spent with each strategy."""
    note = ""
    if process.rule == "fermi" and not process.self_play:
        beta = process.beta * (1 if process.averages_payoffs(well_mixed=True) else size - 1)
        log_fixation, frequency = stationary_distribution(game.payoffs, size, beta)
    else:
        log_fixation, stalls = _invasions(game, size, process, progress)
        frequency, note = _long_run(game.names, log_fixation, stalls)
    cooperation = None if game.cooperation is None else frequency @ game.cooperation.diagonal()
    values = {
        "frequency": frequency,
        "cooperation": cooperation,
        "fixation": np.exp(log_fixation),
        "log_fixation": log_fixation,
        "risk_dominant": risk_dominance(game.payoffs),
    }
    return labelled(game, VARIABLES, values).assign_attrs(notes=note)


def _invasions(
    game: Game, size: int, process: Process, progress: Progress
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Both of shape (resident, mutant): log ρ, and whether the two can coexist for ever."""
    q = len(game.names)
    log_fixation, stalls = np.full((q, q), -np.log(size)), np.zeros((q, q), bool)
    for resident, mutant in permutations(range(q), 2):
        progress(resident / q)
        fate = invasion(game, resident, mutant, size, process)
        log_fixation[resident, mutant], stalls[resident, mutant] = fate
    return log_fixation, stalls


def _long_run(
    names: Sequence[str], log_fixation: NDArray[np.float64], stalls: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], str]:
    """The stationary distribution, NaN if there is no single one; and a note."""
    from guilt.kernel.chain import stationary_of

    frequency = np.full(len(names), np.nan)
    classes = closed_classes(log_fixation > -np.inf)
    if len(classes) > 1:
        listed = " | ".join(", ".join(names[i] for i in members) for members in classes)
        return frequency, (
            f"With rare mutations the chain has {len(classes)} closed classes ({listed}), "
            "so where it ends depends on where it starts."
        )
    (members,) = classes
    for resident in members:
        for mutant in np.flatnonzero(stalls[resident]).tolist():
            return frequency, (
                f"A mutant {names[mutant]} among {names[resident]} can neither take over nor die "
                "out, so rare mutations do not lead from one uniform population to the next."
            )
    shares = np.empty(len(members))
    stationary_of(log_fixation[np.ix_(members, members)], shares)
    frequency[:] = 0
    frequency[members] = shares
    if stalls.any():
        return frequency, (
            "Some strategies that the chain leaves behind can coexist for ever. It does not "
            "follow such mixtures; to check that they die out too, set mutation above 0."
        )
    return frequency, ""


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
    return np.asarray(against_even_mix.T - against_even_mix > ROUNDING * np.abs(payoffs).max())
