"""The variables that the methods return: each one's dimensions and meaning."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from guilt.game.game import Game

_RUN = ("network", "replicate")
_PAIR = ("resident", "mutant")
STRATEGY_DIMS = ("strategy", "opponent", "neighbour", *_PAIR)

VARIABLES: dict[str, tuple[tuple[str, ...], str]] = {
    "payoff_matrix": (("strategy", "opponent"), "payoff per round"),
    "frequency": (("strategy",), "frequency"),
    "frequency_sem": (("strategy",), "standard error of the frequency"),
    "cooperation": ((), "share of moves that are C"),
    "cooperation_sem": ((), "standard error of cooperation"),
    "replicate_frequency": ((*_RUN, "strategy"), "frequency in one replicate"),
    "replicate_cooperation": (_RUN, "cooperation in one replicate"),
    "trajectory": (("step", "strategy"), "frequency over time"),
    "neighbourhood": (("strategy", "neighbour"), "share of neighbours"),
    "replicate_neighbourhood": ((*_RUN, "strategy", "neighbour"), "share of neighbours"),
    "typical_network": ((), "network of the typical replicate"),
    "typical_replicate": ((), "number of the typical replicate"),
    "typical_frequency": (("strategy",), "final frequency in the typical replicate"),
    "population": (("node",), "final strategy, as a position in `strategy`"),
    "population_history": (("frame", "node"), "strategy, as a position in `strategy`"),
    "edges": (("edge", "end"), "the nodes that an edge joins"),
    "fixation": (_PAIR, "fixation probability"),
    "log_fixation": (_PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": (_PAIR, "the mutant is risk-dominant against the resident"),
    "fixation_low": (_PAIR, "lower end of the 95% interval"),
    "fixation_high": (_PAIR, "upper end of the 95% interval"),
    "fixation_time": (_PAIR, "mean steps until the mutant fixates"),
    "fixation_time_sem": (_PAIR, "standard error of the fixation time"),
    "trials_fixed": (_PAIR, "trials in which the mutant took over"),
    "trials_lost": (_PAIR, "trials in which the mutant died out"),
    "trials_unfinished": (_PAIR, "trials that hit the step limit"),
    "equilibrium": (("point", "strategy"), "rest point, or corner of a continuum"),
    "stability": (("point",), "stable, neutral or unstable"),
    "leading_eigenvalue": (("point",), "largest real part of an eigenvalue"),
    "component": (("point",), "the set of rest points that it belongs to"),
}


def dataset(
    game: Game,
    values: Mapping[str, Any],
    coords: Mapping[str, Any] | None = None,
    clock: str = "step",
) -> xr.Dataset:
    """Label a method's `values`. Those that are None are left out."""
    variables = {}
    for name, value in {"payoff_matrix": game.payoffs, **values}.items():
        if value is not None:
            dims, meaning = VARIABLES[name]
            dims = tuple(clock if dim == "step" else dim for dim in dims)
            variables[name] = xr.Variable(dims, value, {"long_name": meaning})
    labels = {
        dim: list(game.names) if dim in STRATEGY_DIMS else range(size)
        for variable in variables.values()
        for dim, size in variable.sizes.items()
        if dim not in ("node", "edge", "end")
    }
    return xr.Dataset(variables, {**labels, **(coords or {})})
