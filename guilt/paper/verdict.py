"""From a claim's evidence to its verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from guilt.plots.sweep import setting

Figures = Mapping[str, xr.Dataset]
HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested"
_LISTED_EXCEPTIONS = 8


class Estimate(NamedTuple):
    """A quantity in each case that a claim covers, and its standard error: 0 where it is exact."""

    value: xr.DataArray
    error: xr.DataArray | float = 0.0

    def minus(self, other: "Estimate") -> "Estimate":
        """In the cases that both cover, taking the two as independent."""
        return Estimate(self.value - other.value, (self.error**2 + other.error**2) ** 0.5)


class Evidence(NamedTuple):
    estimate: Estimate
    margin: xr.DataArray  # positive where the claim holds


def above(estimate: Estimate, bound: float = 0, errors: float = 0) -> Evidence:
    """The claim is that the quantity exceeds `bound`, by so many standard `errors`."""
    # With a single replicate there is no error to clear.
    clearance = errors * (estimate.error + 0 * estimate.value).fillna(0)
    return Evidence(estimate, estimate.value - clearance - bound)


def below(estimate: Estimate, bound: float = 0) -> Evidence:
    return Evidence(estimate, bound - estimate.value)


def never(counts: xr.DataArray) -> Evidence:
    return below(Estimate(counts), 1)


class Finding(NamedTuple):
    """A row of claims.csv. The measured value is that of the least favourable case."""

    name: str
    claim: str
    criterion: str
    measured: float
    error: float
    at: str
    cases: int
    held: int
    exceptions: str
    verdict: str

    @property
    def measurement(self) -> str:
        if not self.cases:
            return ""
        text = f"{self.measured:.3g}" + (f" ± {self.error:.2g}" if self.error > 0 else "")
        if self.cases == 1:
            return text
        return f"{text} at worst ({self.at}); holds in {self.held} of {self.cases} cases"


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    criterion: str
    evidence: Callable[[Figures], Evidence]

    def judge(self, figures: Figures) -> Finding:
        """It holds if every case does, and does not if none does."""
        words = self.name, self.statement, self.criterion
        untested = Finding(*words, np.nan, np.nan, "", 0, 0, "", UNTESTED)
        try:
            (value, error), margin = self.evidence(figures)
        except (KeyError, ValueError):  # overrides took away a setting that the claim is about
            return untested
        margin, value, error = xr.broadcast(*xr.align(margin, value, error + 0 * value))
        cases = [tuple(case) for case in np.argwhere(margin.notnull().values)]
        if not cases:
            return untested

        def place(case: tuple[int, ...]) -> str:
            point = margin[case]
            return ", ".join(setting(str(dim), point[dim].item()) for dim in margin.dims)

        failed = [case for case in cases if not margin.values[case] > 0]
        worst = min(cases, key=lambda case: float(margin.values[case]))
        exceptions = "; ".join(map(place, failed[:_LISTED_EXCEPTIONS]))
        return Finding(
            *words,
            measured=float(value.values[worst]),
            error=float(error.values[worst]),
            at=place(worst),
            cases=len(cases),
            held=len(cases) - len(failed),
            exceptions=exceptions + ("; …" if len(failed) > _LISTED_EXCEPTIONS else ""),
            verdict=FAILS if len(failed) == len(cases) else IN_PART if failed else HOLDS,
        )
