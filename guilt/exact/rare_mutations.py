"""The limit of rare mutations, in which each mutant fixates or dies out before the next."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.exact.invasion import invasions
from guilt.fitness.tables import payoffs_in
from guilt.game.classes import closed_classes
from guilt.game.game import Game
from guilt.game.group import GroupGame, between
from guilt.process.process import ROUNDING, Process
from guilt.progress import Progress


def small_mutation_limit(
    game: Game, size: int, process: Process, progress: Progress
) -> tuple[dict[str, Any], str]:
    """Fixation probabilities, risk dominance, the share of time with each strategy; a note."""
    note = ""
    if process.rule == "fermi" and not process.self_play and not isinstance(game, GroupGame):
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
        "risk_dominant": _group_risk_dominance(game)
        if isinstance(game, GroupGame)
        else risk_dominance(game.payoffs),
    }
    return values, note


def _invasions(
    game: Game, size: int, process: Process, progress: Progress
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Both of shape (resident, mutant): log ρ, and whether the two can coexist for ever."""
    q = len(game.names)
    log_fixation, stalls = np.full((q, q), -np.log(size)), np.zeros((q, q), bool)
    for a, b in combinations(range(q), 2):
        progress(a / q)
        of_b, of_a = invasions(between(game, (a, b)), size, process)
        log_fixation[a, b], stalls[a, b] = of_b
        log_fixation[b, a], stalls[b, a] = of_a
    return log_fixation, stalls


def _long_run(
    names: Sequence[str], log_fixation: NDArray[np.float64], stalls: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], str]:
    """The stationary distribution, NaN if there is no single one; and a note."""
    from guilt.kernel.chain import stationary_of

    frequency = np.full(len(names), np.nan)
    classes = closed_classes(log_fixation > -np.inf)
    for resident in np.concatenate(classes).tolist():
        for mutant in np.flatnonzero(stalls[resident]).tolist():
            return frequency, (
                f"A mutant {names[mutant]} among {names[resident]} can neither take over nor die "
                "out, so rare mutations do not lead from one uniform population to the next."
            )
    if len(classes) > 1:
        listed = " | ".join(", ".join(names[i] for i in members) for members in classes)
        return frequency, (
            f"With rare mutations the chain has {len(classes)} closed classes ({listed}), "
            "so where it ends depends on where it starts."
        )
    (members,) = classes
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


def _group_risk_dominance(game: GroupGame) -> NDArray[np.bool_]:
    """Whether m earns more than r, summed over every mixture of the two among the other members."""
    q, own = len(game.names), np.arange(1, game.size + 1)[:, None]
    unit = np.eye(q, dtype=np.int64)
    groups = own * unit[:, None, None] + (game.size - own) * unit[None, :, None]  # (i, j, own, q)
    payoffs = payoffs_in(game, groups.reshape(-1, q)).reshape(groups.shape)
    means = np.einsum("ijki->ij", payoffs) / game.size
    return np.asarray(means.T - means > ROUNDING * np.abs(payoffs).max())
