"""Standard errors and 95% intervals for the mean of runs that each give a number in [0, 1].

Arrays of runs have the shape (network, replicate, quantity).
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Floats, Integers
from guilt.process.process import PRESENT

Flags = NDArray[np.bool_]

TAIL = 0.025
_REACH = 4  # standard deviations
_AGREE = 1e-12
_OTHER_OUTCOME = 0.1  # two runs that end this far apart differ by more than noise


def mean(runs: Floats) -> Floats:
    return np.asarray(_independent(runs).mean(axis=0))


def standard_error(runs: Floats) -> Floats:
    sample = _independent(runs)
    return np.asarray(_deviation(sample) / np.sqrt(len(sample)))


def open_outcomes(
    frequency: Floats, final: Integers, roles: Sequence[slice] = (slice(None),)
) -> Flags:
    """For each strategy, and last for the whole population: whether a run may end very differently.

    That is so where a run has lost the strategy, or all but one of a role's: chance may spare it in
    the next.
    """
    is_lost = (final == 0) & (frequency < PRESENT)
    has_fixated = any(((~is_lost[..., own]).sum(axis=-1) == 1).any() for own in roles)
    return np.append(is_lost.any(axis=(0, 1)) | has_fixated, has_fixated)


def interval(runs: Floats, is_open: Flags | bool) -> tuple[Floats, Floats]:
    """Student's interval, widened to allow for an outcome that no run has shown.

    Where `is_open`, or if all runs agree, that outcome may be 0 or 1. Otherwise it lies within a
    few standard deviations of the mean.
    """
    return _lower_bound(runs, is_open), 1 - _lower_bound(1 - runs, is_open)


def unbounded_interval(runs: Floats) -> tuple[Floats, Floats]:
    """Student's interval, for numbers of any size. It is NaN where the sample shows no spread."""
    sample = _independent(runs)
    has_spread = np.ptp(sample, axis=0) > _AGREE * np.abs(sample).max(axis=0)
    low, high = np.where(has_spread, [student_bound(sample), -student_bound(-sample)], np.nan)
    return low, high


def effective_runs(runs: Floats, is_open: Flags | bool) -> Floats:
    """For each quantity, how many independent chances the runs had to show a far-off outcome.

    Where chance decides the outcome, every run is one. Where the network does, its replicates are
    one between them; and that must be assumed unless replicates have been seen to part ways.
    """
    networks, replicates, quantities = runs.shape
    if networks == 1 or np.ptp(runs, axis=1).max() < _OTHER_OUTCOME:
        count = np.full(quantities, float(replicates if networks == 1 else networks))
    else:
        count = kish_runs(runs.mean(axis=1), runs.var(axis=1).mean(axis=0), replicates)
    return np.where(is_open | _all_agree(runs), count, networks * replicates)


def kish_runs(means: Floats, within: Floats, replicates: int) -> Floats:
    """Kish's effective sample size for each quantity, of so many `replicates` on each network.

    `means` has the shape (network, quantity), and `within` is the mean variance on one network. A
    quantity that never varies is taken to depend on the network as much as the others do.
    """
    if not within.any():
        return np.full(len(within), float(len(means)))
    chance = within * replicates / (replicates - 1)
    network = (means.var(axis=0, ddof=1) - chance / replicates).clip(0)
    total = network + chance
    correlation = np.full(len(total), network.sum() / total.sum())
    np.divide(network, total, out=correlation, where=total > _AGREE**2)
    return np.asarray(len(means) * replicates / (1 + (replicates - 1) * correlation))


def student_bound(sample: Floats) -> Floats:
    """The lower end of Student's interval for each column's mean; NaN for one row."""
    from scipy import special

    error = _deviation(sample) / np.sqrt(len(sample))
    return np.asarray(sample.mean(axis=0) + special.stdtrit(len(sample) - 1, TAIL) * error)


def _independent(runs: Floats) -> Floats:
    """Replicates on one network are not independent of it, so several networks are the sample."""
    return np.asarray(runs.mean(axis=1) if len(runs) > 1 else runs[0])


def _deviation(sample: Floats) -> Floats:
    return np.asarray(sample.std(axis=0, ddof=1) if len(sample) > 1 else sample[0] * np.nan)


def _all_agree(runs: Floats) -> Flags:
    return np.asarray(np.ptp(runs, axis=(0, 1)) < _AGREE)


def _lower_bound(runs: Floats, is_open: Flags | bool) -> Floats:
    sample, every = _independent(runs), runs.reshape(-1, runs.shape[-1])
    unseen = np.where(is_open | _all_agree(runs), 0, _nearby(every))
    bounds = [_with_unseen(every, unseen, effective_runs(runs, is_open))]
    if len(sample) > 1:
        bounds.append(student_bound(sample))
    if len(runs) > 1:
        bounds.append(_with_unseen(sample, _nearby(sample), len(sample)))
    return np.asarray(np.min(bounds, axis=0).clip(0, mean(runs)))


def _nearby(sample: Floats) -> Floats:
    reach = sample.mean(axis=0) - _REACH * _deviation(sample)
    return np.asarray(np.minimum(reach, sample.min(axis=0)).clip(0))


def _with_unseen(sample: Floats, unseen: Floats, count: Floats | int) -> Floats:
    """A low quantile of the mean of `count` runs like `sample` and one `unseen`, in random parts.

    That is Gaffke's bound, here from the beta distribution with the same mean and variance. For
    zeros and ones it is exactly Clopper and Pearson's.
    """
    from scipy import special

    span = sample.max(axis=0) - unseen
    with np.errstate(divide="ignore", invalid="ignore"):
        scaled, seen = (sample - unseen) / span, count / (count + 1)
        centre = seen * scaled.mean(axis=0)
        variance = (seen * (scaled**2).mean(axis=0) - centre**2) / (count + 2)
        weight = centre * (1 - centre) / variance - 1
        quantile = special.betaincinv(centre * weight, (1 - centre) * weight, TAIL)
    return np.where(span > _AGREE, unseen + span * quantile, unseen)
