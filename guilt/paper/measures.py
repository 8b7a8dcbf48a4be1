"""The quantities that the claims are about, and the paper's loose words given one meaning each."""

import json
from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from guilt.paper.verdict import Estimate
from guilt.process.process import PRESENT

SMALL_SOCIAL_COSTS = [0, 0.1]  # the paper's "sufficiently small"
WIDE = 0.5  # "a wide range": more than this share of the values of γ
SIGNIFICANT = 2  # "significantly": by more than this many standard errors
_CONFIDENCE = 0.99865  # three standard errors, from many runs
_UNSEEN = 3  # runs; the "rule of three"


def parameter(figure: xr.Dataset, key: str) -> Any:
    """A setting, whether it was swept or fixed."""
    if (dim := key.replace(".", "_")) in figure.coords:
        return figure[dim]
    value = json.loads(figure.attrs["config"])
    for part in key.split("."):
        value = value[part]
    return value


def runs(figure: xr.Dataset, name: str) -> xr.DataArray:
    """A variable for each replicate, if the method has replicates."""
    return figure[f"replicate_{name}" if f"replicate_{name}" in figure else name]


def share(figure: xr.Dataset, *strategies: str) -> xr.DataArray:
    return runs(figure, "frequency").sel(strategy=list(strategies)).sum("strategy", min_count=1)


def estimate(values: xr.DataArray) -> Estimate:
    """The mean over the replicates. Points share their random streams, so average over γ first.

    The doubt covers sampling error, and an outcome so rare that no run has shown it.
    """
    if "replicate" not in values.dims:
        return Estimate(values)
    by_network = values.mean("replicate")
    networks, count = by_network.count("network"), values.count(["network", "replicate"])
    mean, error = _mean_and_error(by_network, "network")
    error = error.where(networks > 1, _mean_and_error(values, "replicate")[1].max("network"))
    freedom = networks.where(networks > 1, count) - 1
    student = freedom.copy(data=special.stdtrit(freedom.values, _CONFIDENCE))
    doubt = (((student * error) ** 2 + (_UNSEEN / count) ** 2) ** 0.5).fillna(np.inf)
    return Estimate(mean, error, doubt, doubt)


def estimate_where(figure: xr.Dataset, values: xr.DataArray, condition: xr.DataArray) -> Estimate:
    """Over the runs that meet a `condition`.

    A case that hardly any do is left out: whether it turned up at all would depend on the seed.
    """
    is_common = condition.sum(["network", "replicate"]) >= PRESENT * figure["runs"]
    return estimate(values.where(condition & is_common))


def _mean_and_error(sample: xr.DataArray, dim: str) -> tuple[xr.DataArray, xr.DataArray]:
    mean, count = sample.mean(dim), sample.count(dim)
    variance = ((sample - mean) ** 2).sum(dim) / (count - 1).where(count > 1)
    return mean, (variance / count) ** 0.5


def lead(figure: xr.Dataset, strategy: str) -> Estimate:
    """A strategy's frequency less that of its most frequent rival: positive if it dominates."""
    rivals = figure.drop_sel(strategy=strategy)
    strongest = rivals["frequency"].fillna(-1).argmax("strategy")
    rival = runs(rivals, "frequency").isel(strategy=strongest).drop_vars("strategy")
    return estimate(share(figure, strategy) - rival)


def highest(quantity: Estimate, *dims: str) -> Estimate:
    value = quantity.value
    peak = value.fillna(-np.inf).argmax(list(dims))
    top = value.isel(peak, drop=True)
    return Estimate(
        top,
        (quantity.error + 0 * value).isel(peak, drop=True),
        top - (value - quantity.less).max(dims),
        (value + quantity.more).max(dims) - top,
    )


def range_where_positive(quantity: Estimate) -> Estimate:
    """The share of the values of γ with a positive value.

    Its error is the share at which the value is within one standard error of zero.
    """
    value = quantity.value
    known = value.notnull()
    return share_of_gammas(
        (value > 0).where(known),
        surely=(value - quantity.less > 0).where(known),
        possibly=(value + quantity.more > 0).where(known),
    )._replace(error=(abs(value) < quantity.error).where(known).mean("gamma"))


def share_of_gammas(found: xr.DataArray, surely: xr.DataArray, possibly: xr.DataArray) -> Estimate:
    value = found.mean("gamma")
    return Estimate(value, 0.0, value - surely.mean("gamma"), possibly.mean("gamma") - value)


def mean_excess(first: xr.DataArray, second: xr.DataArray) -> Estimate:
    """first − second, averaged over the values of γ that both have."""
    shared = sorted({*first["gamma"].values} & {*second["gamma"].values})
    means = [estimate(each.sel(gamma=shared).mean("gamma")) for each in (first, second)]
    return means[0].minus(means[1])


def between(figure: xr.Dataset, low: float, high: float = float("inf")) -> xr.Dataset:
    """The points with low < γ < high."""
    return figure.isel(gamma=((figure["gamma"] > low) & (figure["gamma"] < high)).values)
