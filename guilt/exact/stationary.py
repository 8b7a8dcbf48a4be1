"""Stationary distributions, by eliminations that never subtract."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from guilt.exact.bands import eliminated
from guilt.game.classes import closed_classes
from guilt.kernel.state import Floats
from guilt.progress import Progress, silent

MAX_EXPONENT = 1e12  # β times a fitness; the exponents of all states together must fit 64 bits
_LARGE_LOGARITHM = 1e4  # beside one, another keeps twelve digits
_MOST_IN_LOGARITHMS = 100  # states; beyond that, the band's speed is worth its set-up


def long_run(
    names: Sequence[str],
    log_fixation: Floats,
    stalls: NDArray[np.bool_],
    progress: Progress = silent,
) -> tuple[Floats, str]:
    """The share of time that rare mutations leave to each uniform population; and a note.

    The shares are NaN if they depend on the start.
    """
    if np.isfinite(log_fixation).all():
        return stationary_distribution(log_fixation, progress), ""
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
    frequency[members] = stationary_distribution(log_fixation[np.ix_(members, members)], progress)
    if stalls.any():
        return frequency, (
            "Some strategies that the chain leaves behind can coexist for ever. It does not "
            "follow such mixtures; to check that they die out too, set mutation above 0."
        )
    return frequency, ""


def stationary_distribution(log_rates: Floats, progress: Progress = silent) -> Floats:
    """Shape (q,), for a chain that goes from i to j at the rate exp(log_rates[i, j])."""
    from guilt.kernel.chain import log_stationary

    if len(log_rates) > _MOST_IN_LOGARITHMS:
        ends = np.nonzero((log_rates > -np.inf) & ~np.eye(len(log_rates), dtype=bool))
        if log_rates[ends].min() > -MAX_EXPONENT:
            return banded_distribution(ends[0], ends[1], log_rates[ends], len(log_rates), progress)
    logs = np.empty(len(log_rates))
    log_stationary(log_rates.copy(), logs)
    if logs.min() < -_LARGE_LOGARITHM:
        # Shares are worked out relative to the first, so the commonest states must come first.
        order = np.argsort(-logs, kind="stable")
        log_stationary(log_rates[np.ix_(order, order)], logs)
        logs[order] = logs.copy()
    shares = np.exp(logs)
    return np.asarray(shares / shares.sum())


def banded_distribution(
    sources: NDArray[np.intp],
    targets: NDArray[np.intp],
    log_rates: Floats,
    states: int,
    progress: Progress,
) -> Floats:
    """Of an irreducible chain, from its transitions. It is quick if those join near states."""
    from guilt.kernel.elimination import substitute

    band = eliminated(sources, targets, log_rates, states, 1, progress)
    shares, share_exponents = np.empty(states), np.empty(states, np.int64)
    substitute(band, shares, share_exponents)
    shares = np.ldexp(shares, (share_exponents - share_exponents.max()).clip(-2000))
    return np.asarray(shares / shares.sum())
