"""From a claim's evidence to its verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from guilt.plots.sweep import setting

Figures = Mapping[str, xr.Dataset]
HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"
UNDECIDED, UNTESTED = "undecided", "not tested"
_LISTED = 8  # cases


class Estimate(NamedTuple):
    """A quantity in each case that a claim covers. Where it is exact, the rest is 0."""

    value: xr.DataArray
    error: xr.DataArray | float = 0.0  # standard
    # How far the truth could lie from the value, beyond reasonable doubt.
    less: xr.DataArray | float = 0.0
    more: xr.DataArray | float = 0.0

    def minus(self, other: "Estimate") -> "Estimate":
        """In the cases that both cover, taking the two as independent."""
        return Estimate(
            self.value - other.value,
            (self.error**2 + other.error**2) ** 0.5,
            (self.less**2 + other.more**2) ** 0.5,
            (self.more**2 + other.less**2) ** 0.5,
        )


class Evidence(NamedTuple):
    """Margins are positive where the criterion is met."""

    estimate: Estimate
    margin: xr.DataArray
    least_margin: xr.DataArray
    greatest_margin: xr.DataArray


def above(estimate: Estimate, bound: float = 0) -> Evidence:
    margin = estimate.value - bound
    return Evidence(estimate, margin, margin - estimate.less, margin + estimate.more)


def below(estimate: Estimate, bound: float = 0) -> Evidence:
    margin = bound - estimate.value
    return Evidence(estimate, margin, margin - estimate.more, margin + estimate.less)


def significant(estimate: Estimate, errors: float) -> Evidence:
    """The claim is that the quantity exceeds so many standard `errors`.

    That is a statement about the runs that were made, so it fails if all show the same shortfall.
    """
    error = estimate.error + 0 * estimate.value
    margin = estimate.value - errors * error.fillna(0)
    greatest = (margin + estimate.more).where((error != 0) | (margin > 0), 0)
    return Evidence(estimate, margin, margin - estimate.less, greatest)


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
    undecided: int = 0  # cases
    undecided_at: str = ""
    in_long_runs: str = ""  # the verdict, if the claim rests on simulation

    @property
    def measurement(self) -> str:
        if not self.cases:
            return ""
        text = f"{self.measured:.3g}" + (f" ± {self.error:.2g}" if self.error > 0 else "")
        if self.cases == 1:
            return text
        text += f" at worst ({self.at}); holds in {self.held} of {self.cases} cases"
        return f"{text}, undecided in {self.undecided}" if self.undecided else text


class _Case(NamedTuple):
    settings: dict[str, Any]
    place: str
    verdict: str
    value: float
    error: float
    margin: float


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    criterion: str
    evidence: Callable[[Figures], Evidence]
    simulated: tuple[str, ...] = ()  # the figures that it rests on, unless they are exact

    def judge(self, figures: Figures) -> Finding:
        """It holds if every case does, and in part if one does and another does not."""
        words = self.name, self.statement, self.criterion
        cases = self._cases(figures)
        if not cases:
            return Finding(*words, np.nan, np.nan, "", 0, 0, "", UNTESTED)
        held, failed, undecided = (
            [case for case in cases if case.verdict == verdict]
            for verdict in (HOLDS, FAILS, UNDECIDED)
        )
        if held and failed:
            verdict = IN_PART
        elif undecided:
            verdict = UNDECIDED
        else:
            verdict = HOLDS if held else FAILS
        worst = min(cases, key=lambda case: case.margin)
        return Finding(
            *words,
            measured=worst.value,
            error=worst.error,
            at=worst.place,
            cases=len(cases),
            held=len(held),
            exceptions=_listed(failed),
            verdict=verdict,
            undecided=len(undecided),
            undecided_at=_listed(undecided),
        )

    def undecided_settings(self, figures: Figures) -> list[dict[str, Any]]:
        """By dimension, what each case holds fixed that stands in the way of a verdict."""
        if self.judge(figures).verdict != UNDECIDED:
            return []
        return [case.settings for case in self._cases(figures) if case.verdict == UNDECIDED]

    def _cases(self, figures: Figures) -> list[_Case]:
        try:
            (value, error, _, _), *margins = self.evidence(figures)
        except (KeyError, ValueError):  # overrides took away a setting that the claim is about
            return []
        margin, least, greatest, value, error = xr.broadcast(
            *xr.align(*margins, value, error + 0 * value)
        )
        cases = []
        for index in map(tuple, np.argwhere(margin.notnull().values)):
            settings = {str(dim): at.item() for dim, at in margin[index].coords.items()}
            verdict = UNDECIDED
            if least.values[index] > 0:
                verdict = HOLDS
            elif greatest.values[index] <= 0:
                verdict = FAILS
            place = ", ".join(setting(str(dim), settings[str(dim)]) for dim in margin.dims)
            numbers = (float(each.values[index]) for each in (value, error, margin))
            cases.append(_Case(settings, place, verdict, *numbers))
        return cases


def _listed(cases: Sequence[_Case]) -> str:
    places = [case.place for case in cases[:_LISTED]]
    return "; ".join([*places, "…"] if len(cases) > _LISTED else places)
