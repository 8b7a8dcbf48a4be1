"""Random settings in place of a grid: `samples` points within the keys' intervals."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.errors import InputError
from guilt.planning.sweeps import MAX_POINTS

SAMPLE = "sample"  # the dimension


class Interval(NamedTuple):
    low: float  # whole numbers stand for all from one to the other
    high: float
    is_logarithmic: bool


class Sampling(Checked):
    samples: Whole | None = Field(default=None, ge=1, le=MAX_POINTS)


class _Seed(Checked):
    seed: Whole = Field(ge=0)


def checked_interval(text: str, low: float, high: float, tags: set[str]) -> Interval:
    if tags - {"log"} or not (0 if tags else -np.inf) < low < high < np.inf:
        raise InputError(
            f"{text} is no interval. Write interval(low,high) with low below high, or "
            "tag(log,interval(low,high)) with both above 0. int() rounds both down."
        )
    return Interval(low, high, bool(tags))


def drawn(intervals: Mapping[str, Interval], samples: Any, seed: Any) -> dict[str, list[float]]:
    """Each key's values, from a scrambled Sobol sequence. More samples keep the earlier ones."""
    from scipy.stats import qmc

    count = Sampling(samples=samples).samples
    if count is None:
        raise InputError(
            f"{next(iter(intervals))} has an interval, which needs samples. Add samples=1000, or "
            "list values with a,b,c or range(start,stop,step)."
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # of powers of two
        shares = qmc.Sobol(len(intervals), rng=_Seed(seed=seed).seed).random(count).T
    # By name, so that the order of the overrides changes nothing.
    by_key = dict(zip(sorted(intervals), shares, strict=True))
    return {key: _within(interval, by_key[key]) for key, interval in intervals.items()}


def _within(interval: Interval, shares: Any) -> list[float]:
    low, high, is_logarithmic = interval
    is_whole = isinstance(low, int) and isinstance(high, int)
    high += is_whole
    values = low * (high / low) ** shares if is_logarithmic else low + (high - low) * shares
    return list((np.floor(values).astype(int) if is_whole else values).tolist())


def explained(error: InputError, sampled: Iterable[str]) -> InputError:
    """A refusal that quotes a drawn value, which the user never typed, says where it is from."""
    for key in sampled:
        if f"{key}=" in str(error):
            return InputError(
                f"{error} That value was drawn from {key}'s interval: narrow it, or write "
                "int(interval(low,high)) for whole numbers."
            )
    return error
