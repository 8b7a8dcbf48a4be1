"""The paper's conditions for risk dominance, against the computed matrices."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import xarray as xr

from guilt.paper.measures import parameter
from guilt.paper.verdict import Claim, Evidence, Figures, never

_ROUNDING = 1e-9
_ON_GRID = "Points of figure 3's grid, in each panel, at which"


def _beats(figure: xr.Dataset, mutant: str, resident: str) -> xr.DataArray:
    return figure["risk_dominant"].sel(mutant=mutant, resident=resident, drop=True) == 1


def _symbols(figure: xr.Dataset) -> SimpleNamespace:
    keys = {
        "gamma": "gamma",
        "gamma_s": "gamma_s",
        "rounds": "rounds",
        "b": "payoff.b",
        "c": "payoff.c",
    }
    return SimpleNamespace(**{name: parameter(figure, key) for name, key in keys.items()})


def _against_defector(p: SimpleNamespace) -> Any:
    return (p.rounds - 1) * (p.b - p.c) - p.gamma - (p.rounds + 1) * p.gamma_s


def _condition(
    winner: str, loser: str, inequality: str, slack: Callable[[SimpleNamespace], Any]
) -> Claim:
    """`slack` is the inequality's larger side less its smaller."""

    def evidence(figures: Figures) -> Evidence:
        figure = figures["fig3"]
        predicted = slack(_symbols(figure))
        wrong = _beats(figure, winner, loser) != (predicted > _ROUNDING)
        wrong |= _beats(figure, loser, winner) != (predicted < -_ROUNDING)
        return never(wrong.sum("gamma"))

    return Claim(
        f"risk-{winner}-{loser}",
        f"{winner} is risk-dominant against {loser} {inequality}.",
        f"{_ON_GRID} the matrix and the condition disagree: none.",
        evidence,
    )


def _cycle(figures: Figures) -> Evidence:
    figure = figures["fig3"]
    p = _symbols(figure)
    promised = (_against_defector(p) > _ROUNDING) & (p.gamma_s > 0)
    cycles = (
        _beats(figure, "DGCN", "DGCS") & _beats(figure, "D", "DGCN") & _beats(figure, "DGCS", "D")
    )
    return never((promised & ~cycles).sum("gamma").where(promised.any("gamma")))


def _needs_costly_guilt(figures: Figures) -> Evidence:
    figure = figures["fig3"]
    p = _symbols(figure)
    wins = (
        _beats(figure, "DGCS", "D")
        & _beats(figure, "DGCS", "DGDN")
        & _beats(figure, "DGCS", "DGDS")
    )
    allowed = (p.gamma >= p.c) & (p.gamma_s <= (p.rounds - 1) * (p.b - p.c) / (p.rounds + 1))
    return never((wins & ~allowed).sum("gamma"))


def _arrows(figures: Figures) -> Evidence:
    figure = figures["fig2"]
    forward = figure["log_fixation"]
    backward = forward.rename(resident="mutant", mutant="resident")
    against = (figure["risk_dominant"] == 1) & (forward <= backward)
    return never(against.sum(["resident", "mutant"]))


CLAIMS = (
    _condition("DGCS", "DGDS", "if γ + γₛ > c", lambda p: p.gamma + p.gamma_s - p.c),
    _condition("DGCS", "C", "if γ + γₛ < c", lambda p: p.c - p.gamma - p.gamma_s),
    _condition(
        "DGCS",
        "DGDN",
        "if (Ω − 1)γ − γₛ > (Ω − 1)c",
        lambda p: (p.rounds - 1) * (p.gamma - p.c) - p.gamma_s,
    ),
    _condition("DGCS", "D", "if γ + (Ω + 1)γₛ < (Ω − 1)(b − c)", _against_defector),
    _condition("DGCN", "DGCS", "if γₛ > 0, and neutral otherwise", lambda p: p.gamma_s),
    _condition("D", "DGCN", "always", lambda _: 1),
    Claim(
        "risk-cycle",
        "DGCS gives way to DGCN, DGCN to D and D to DGCS whenever DGCS beats D (and γₛ > 0).",
        f"{_ON_GRID} the condition is met and a link of the cycle is missing: none.",
        _cycle,
    ),
    Claim(
        "risk-all-defectors",
        "To beat all defective strategies, DGCS needs γ ≥ c and γₛ ≤ (Ω − 1)(b − c)/(Ω + 1).",
        f"{_ON_GRID} it beats D, DGDN and DGDS outside these bounds: none.",
        _needs_costly_guilt,
    ),
    Claim(
        "risk-arrows",
        "The Markov diagrams' arrows follow risk dominance.",
        "Pairs in each panel of figure 2 whose stronger transition does not lead to the "
        "risk-dominant strategy: none.",
        _arrows,
    ),
)
