"""The quantities that the claims are about, and the paper's loose words given one meaning each."""

import json
from typing import Any

import xarray as xr

from guilt.paper.verdict import Estimate

SMALL_SOCIAL_COSTS = [0, 0.1]  # the paper's "sufficiently small"
WIDE = 0.5  # "a wide range": more than this share of the values of γ
SIGNIFICANT = 2  # "significantly": by more than this many standard errors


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
    """The mean over the replicates. Points share their random streams, so average over γ first."""
    if "replicate" not in values.dims:
        return Estimate(values)
    by_network = values.mean("replicate")
    by_replicate = _mean_and_error(values.isel(network=0, drop=True), "replicate")
    across = _mean_and_error(by_network, "network")
    several = by_network.count("network") > 1
    return Estimate(across.value, xr.DataArray(across.error).where(several, by_replicate.error))


def _mean_and_error(sample: xr.DataArray, dim: str) -> Estimate:
    mean, count = sample.mean(dim), sample.count(dim)
    variance = ((sample - mean) ** 2).sum(dim) / (count - 1).where(count > 1)
    return Estimate(mean, (variance / count) ** 0.5)


def lead(figure: xr.Dataset, strategy: str) -> Estimate:
    """A strategy's frequency less that of its most frequent rival: positive if it dominates."""
    rivals = figure.drop_sel(strategy=strategy)
    strongest = rivals["frequency"].fillna(-1).argmax("strategy")
    rival = runs(rivals, "frequency").isel(strategy=strongest).drop_vars("strategy")
    return estimate(share(figure, strategy) - rival)


def highest(quantity: Estimate, *dims: str) -> Estimate:
    peak = quantity.value.fillna(-float("inf")).argmax(list(dims))
    error = quantity.error + 0 * quantity.value
    return Estimate(quantity.value.isel(peak, drop=True), error.isel(peak, drop=True))


def range_where_positive(quantity: Estimate) -> Estimate:
    """The share of the values of γ with a positive value.

    Its error is the share at which the value is within one standard error of zero.
    """
    known = quantity.value.notnull()
    doubtful = abs(quantity.value) < quantity.error
    return Estimate(*(x.where(known).mean("gamma") for x in (quantity.value > 0, doubtful)))


def mean_excess(first: xr.DataArray, second: xr.DataArray) -> Estimate:
    """first − second, averaged over the values of γ that both have."""
    shared = sorted({*first["gamma"].values} & {*second["gamma"].values})
    means = [estimate(each.sel(gamma=shared).mean("gamma")) for each in (first, second)]
    return means[0].minus(means[1])


def between(figure: xr.Dataset, low: float, high: float = float("inf")) -> xr.Dataset:
    """The points with low < γ < high."""
    return figure.isel(gamma=((figure["gamma"] > low) & (figure["gamma"] < high)).values)
