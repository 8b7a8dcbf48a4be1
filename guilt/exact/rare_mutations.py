"""The limit of rare mutations, in which each mutant fixates or dies out before the next."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.invasion import invasions
from guilt.fitness.bounds import games_when_mixed, payoff_bounds
from guilt.fitness.tables import payoffs_in
from guilt.game.classes import closed_classes
from guilt.game.group import GroupGame, between
from guilt.process.fast_paths import FERMI_FIXATION
from guilt.process.process import ROUNDING
from guilt.process.scenario import Scenario
from guilt.progress import Progress

# The relative error of the terms that are summed into log ρ, and what it may do to a result.
_SLACK = 1e-15
_RESOLVED = 1e-6
_LARGE_LOGARITHM = 1e4  # beside one, another keeps twelve digits


def small_mutation_limit(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """Fixation probabilities, risk dominance, the share of time with each strategy; a note."""
    game = scenario.game
    log_fixation, stalls = _invasions(scenario, progress)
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


def require_resolved(scenario: Scenario) -> None:
    """Refuse selection so strong that rounding in log ρ would decide the results."""
    game, size, process = scenario.game, scenario.extent.nodes, scenario.process
    top_payoff = max(map(abs, payoff_bounds(game, size, process)))
    games = 1 if process.fitness == "mean" else games_when_mixed(game, size, process)
    reach = process.beta * games * top_payoff * size if process.update_rule.uses_beta else 0
    if reach * _SLACK < _RESOLVED:
        return
    (low, stalls), (high, _) = (
        _invasions(scenario, lambda _: None, slack) for slack in (_SLACK, -_SLACK)
    )
    # A strategy's share is greatest if it invades as well as can be, and is invaded as badly.
    shares = []
    for favoured in np.eye(len(game.names), dtype=bool):
        shares.append(_long_run(game.names, np.where(favoured, high, low), stalls)[0])
        shares.append(_long_run(game.names, np.where(favoured, low, high), stalls)[0])
    if max(np.ptp(shares, axis=0).max(), (np.exp(high) - np.exp(low)).max()) > 10 * _RESOLVED:
        enough = process.beta * _RESOLVED / (reach * _SLACK)
        raise InputError(
            f"beta={process.beta:g} is too large for method=markov at topology.size={size}: in "
            "this game, rounding would decide between nearly equal chances. "
            f"Use beta={10 ** math.floor(math.log10(enough)):g} or less, or a smaller population."
        )


def _invasions(
    scenario: Scenario, progress: Progress, slack: float = 0
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Both of shape (resident, mutant): log ρ, and whether the two can coexist for ever.

    A `slack` above 0 turns so much of each term's size against the mutant, to bound the rounding.
    """
    game, size, process = scenario.game, scenario.extent.nodes, scenario.process
    q = len(game.names)
    log_fixation, stalls = np.full((q, q), -np.log(size)), np.zeros((q, q), bool)
    if FERMI_FIXATION.supports(scenario):
        beta = process.beta * (1 if process.averages_payoffs(well_mixed=True) else size - 1)
        return fermi_log_fixation(game.payoffs, size, beta, slack), stalls
    for a, b in combinations(range(q), 2):
        progress(a / q)
        of_b, of_a = invasions(between(game, (a, b)), size, process, slack)
        log_fixation[a, b], stalls[a, b] = of_b
        log_fixation[b, a], stalls[b, a] = of_a
    return log_fixation, stalls


def _long_run(
    names: Sequence[str], log_fixation: NDArray[np.float64], stalls: NDArray[np.bool_]
) -> tuple[NDArray[np.float64], str]:
    """The stationary distribution, NaN if there is no single one; and a note."""
    if np.isfinite(log_fixation).all():
        return stationary_distribution(log_fixation), ""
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
    frequency[:] = 0
    frequency[members] = stationary_distribution(log_fixation[np.ix_(members, members)])
    if stalls.any():
        return frequency, (
            "Some strategies that the chain leaves behind can coexist for ever. It does not "
            "follow such mixtures; to check that they die out too, set mutation above 0."
        )
    return frequency, ""


def stationary_distribution(log_rates: NDArray[np.float64]) -> NDArray[np.float64]:
    """Shape (q,), for a chain that goes from i to j at the rate exp(log_rates[i, j])."""
    from guilt.kernel.chain import log_stationary

    logs = np.empty(len(log_rates))
    log_stationary(log_rates.copy(), logs)
    if logs.min() < -_LARGE_LOGARITHM:
        # Shares are worked out relative to the first, so the commonest states must come first.
        order = np.argsort(-logs, kind="stable")
        log_stationary(log_rates[np.ix_(order, order)], logs)
        logs[order] = logs.copy()
    shares = np.exp(logs)
    return np.asarray(shares / shares.sum())


def fermi_log_fixation(
    payoffs: NDArray[np.float64], size: int, beta: float, slack: float = 0
) -> NDArray[np.float64]:
    """log ρ under Fermi's rule, of shape (resident, mutant). `slack` is as in `_invasions`.

    One mutant takes over with probability
    ρ = 1 / Σ_{k<N} exp(β Σ_{j≤k} (Π_resident(j) − Π_mutant(j))), where Π is the mean payoff among
    j mutants (Traulsen, Nowak and Pacheco 2006).
    """
    from guilt.kernel.chain import fill_log_fixation

    log_fixation = np.empty(payoffs.shape)
    fill_log_fixation(payoffs, size, float(beta), float(slack), log_fixation)
    return log_fixation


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
