"""The uncertainty of what fixation trials give. Arrays have the shape (network, trial)."""

import numpy as np

from guilt.kernel.state import Floats
from guilt.simulation.uncertainty.intervals import TAIL, Flags, kish_runs, student_bound


def lower_bound(successes: Flags) -> float:
    """Clopper and Pearson's, for as many trials as count as independent.

    With several networks it is Student's over their shares, if that is lower.
    """
    from scipy import special

    (networks, count), shares = successes.shape, successes.mean(axis=1, keepdims=True)
    if networks > 1:
        count = kish_runs(shares, (shares * (1 - shares)).mean(axis=0), count).item()
    share = shares.mean()
    bound = special.betaincinv(share * count, (1 - share) * count + 1, TAIL) if share else 0.0
    return max(float(np.fmin(bound, student_bound(shares).item())), 0.0)


def mean_with_error(values: Floats, counted: Flags) -> tuple[float, float]:
    """Over the `counted` trials. Either is NaN where there are too few.

    With several networks the mean is a ratio of sums over them, and its error is that of a ratio.
    """
    chosen = values[counted]
    if len(chosen) < 2:
        return float(chosen[0]) if len(chosen) else np.nan, np.nan
    mean, error = chosen.mean(), chosen.std(ddof=1) / np.sqrt(len(chosen))
    if len(values) > 1:
        residuals = np.sum(values - mean, axis=1, where=counted)
        # A network that holds much of the sample pulls the mean to itself, and its residual down.
        leverage = counted.sum(axis=1) / len(chosen)
        if leverage.max() == 1:
            return float(mean), np.nan
        error = max(error, np.sqrt((residuals**2 / (1 - leverage)).sum()) / len(chosen))
    return float(mean), float(error)
