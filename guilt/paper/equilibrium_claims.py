"""What the supplement says of equilibria: figure S5 and its table."""

import numpy as np
import xarray as xr

from guilt.paper.measures import between, parameter
from guilt.paper.verdict import Claim, Estimate, Evidence, Figures, above, below, never

# The supplement's seven "stable equilibria" at γ = 0, as D's share; the rest is DGDN.
SEVEN_POINTS = (0.538587, 0.610009, 0.560917, 0.574551, 0.440507, 0.464016, 0.573832)


def _all_unstable(figures: Figures) -> Evidence:
    stability = between(figures["figS5"], 0)["stability"]
    return never(stability.isin(["stable", "neutral"]).sum("point"))


def _not_unstable_at_zero(figures: Figures) -> xr.Dataset:
    figure = figures["figS5"].sel(gamma=0)
    return figure.isel(point=figure["stability"].isin(["stable", "neutral"]).values)


def _only_defectors(figures: Figures) -> Evidence:
    others = _not_unstable_at_zero(figures)["equilibrium"].drop_sel(strategy=["D", "DGDN"])
    return below(Estimate(others.sum("strategy").max("point")), 1e-9)


def _seven_are_at_rest(figures: Figures) -> Evidence:
    pair = ["D", "DGDN"]
    payoffs = figures["figS5"]["payoff_matrix"].sel(gamma=0, strategy=pair, opponent=pair)
    gaps = [
        abs(np.subtract(*(payoffs.transpose("strategy", "opponent").values @ [d, 1 - d])))
        for d in SEVEN_POINTS
    ]
    return below(Estimate(xr.DataArray(gaps, {"D": list(SEVEN_POINTS)})), 1e-9)


def _some_stable_at_zero(figures: Figures) -> Evidence:
    return below(Estimate(figures["figS5"]["leading_eigenvalue"].sel(gamma=0).min("point")))


def _more_at_low_gamma(figures: Figures) -> Evidence:
    figure = figures["figS5"]
    count = figure["component"].max("point") + 1
    low = figure["gamma"] < parameter(figure, "payoff.c")
    return above(Estimate(count.where(low) - count.where(~low).median("gamma")))


CLAIMS = (
    Claim(
        "equilibria-unstable",
        "For γ > 0, all equilibria are unstable.",
        "Rest points that are not unstable, at each γ > 0: none.",
        _all_unstable,
    ),
    Claim(
        "equilibria-stable-at-zero",
        "At γ = 0, a few equilibria are stable.",
        "The lowest leading eigenvalue of a rest point: below 0. Zero is neutral, not stable.",
        _some_stable_at_zero,
    ),
    Claim(
        "equilibria-D-DGDN",
        "Those equilibria consist solely of D and DGDN.",
        "The largest share of other strategies in a rest point that is not unstable: 0.",
        _only_defectors,
    ),
    Claim(
        "equilibria-seven",
        "The seven mixtures of D and DGDN in the supplement's table are equilibria.",
        "The gap between D's and DGDN's payoffs at each: 0.",
        _seven_are_at_rest,
    ),
    Claim(
        "equilibria-count",
        "The number of equilibria is significantly higher at low γ.",
        "The number at each γ < c less the median at γ ≥ c, with a continuum as one: above 0.",
        _more_at_low_gamma,
    ),
)
