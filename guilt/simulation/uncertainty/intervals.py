"""Standard errors and 95% intervals for the mean of runs that each give a number in [0, 1].

Arrays of runs have the shape (network, replicate, quantity).
"""

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Floats, Integers
from guilt.process.process import PRESENT

_TAIL = 0.025
_REACH = 4  # standard deviations


def mean(runs: Floats) -> Floats:
    return np.asarray(_independent(runs).mean(axis=0))


def standard_error(runs: Floats) -> Floats:
    sample = _independent(runs)
    return np.asarray(_deviation(sample) / np.sqrt(len(sample)))


def open_outcomes(frequency: Floats, final: Integers) -> tuple[NDArray[np.bool_], bool]:
    """For which strategies, and whether for the whole population, a run may end very differently.

    That is so where a run has lost the strategy, or all but one: chance may spare it in the next.
    """
    is_lost = (final == 0) & (frequency < PRESENT)
    has_fixated = bool(((~is_lost).sum(axis=-1) == 1).any())
    return is_lost.any(axis=(0, 1)) | has_fixated, has_fixated


def interval(runs: Floats, is_open: NDArray[np.bool_] | bool) -> tuple[Floats, Floats]:
    """Student's interval, widened to allow for an outcome that no run has shown.

    Where `is_open`, or if all runs agree, that outcome may be 0 or 1. Otherwise it lies within a
    few standard deviations of the mean.
    """
    return _lower_bound(runs, is_open), 1 - _lower_bound(1 - runs, is_open)


def _independent(runs: Floats) -> Floats:
    """Replicates on one network are not independent of it, so several networks are the sample."""
    return np.asarray(runs.mean(axis=1) if len(runs) > 1 else runs[0])


def _deviation(sample: Floats) -> Floats:
    return np.asarray(sample.std(axis=0, ddof=1) if len(sample) > 1 else sample[0] * np.nan)


def _lower_bound(runs: Floats, is_open: NDArray[np.bool_] | bool) -> Floats:
    from scipy import special

    sample, every = _independent(runs), runs.reshape(-1, runs.shape[-1])
    all_agree = np.ptp(every, axis=0) < 1e-12
    bounds = [_with_unseen(every, np.where(is_open | all_agree, 0, _nearby(every)))]
    if len(sample) > 1:
        bounds.append(mean(runs) + special.stdtrit(len(sample) - 1, _TAIL) * standard_error(runs))
    if len(runs) > 1:
        bounds.append(_with_unseen(sample, _nearby(sample)))
    return np.asarray(np.min(bounds, axis=0).clip(0, mean(runs)))


def _nearby(sample: Floats) -> Floats:
    reach = sample.mean(axis=0) - _REACH * _deviation(sample)
    return np.asarray(np.minimum(reach, sample.min(axis=0)).clip(0))


def _with_unseen(sample: Floats, unseen: Floats) -> Floats:
    """A low quantile of the mean of `sample` and `unseen` under uniformly random weights.

    That is Gaffke's bound, here from the beta distribution with the same mean and variance. For
    zeros and ones it is exactly Clopper and Pearson's.
    """
    from scipy import special

    span = sample.max(axis=0) - unseen
    with np.errstate(divide="ignore", invalid="ignore"):
        scaled = (np.vstack([sample, unseen]) - unseen) / span
        centre, variance = scaled.mean(axis=0), scaled.var(axis=0) / (len(scaled) + 1)
        weight = centre * (1 - centre) / variance - 1
        quantile = special.betaincinv(centre * weight, (1 - centre) * weight, _TAIL)
    return np.where(span > 1e-12, unseen + span * quantile, unseen)
