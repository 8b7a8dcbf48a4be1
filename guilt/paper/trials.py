"""Further simulation for the verdicts: more runs where a claim is close, and longer runs.

The figures keep the paper's protocol. What is computed here goes only into the cache and verdicts.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import xarray as xr

from guilt.methods.point import Point
from guilt.paper.verdict import Claim, Figures, Finding
from guilt.planning.plan import GridPoint, Plan, dimension
from guilt.progress import Progress, part_of
from guilt.simulation.uncertainty.precision import run_count, with_runs

MORE_RUNS, ROUNDS = 4, 3  # a close claim gets up to 4³ times the runs
LONGER, EXTENSIONS = 10, 2  # a point that does not settle gets up to 10² times the steps
LONG_ROUNDS = 1

# Computes a plan's points, under a heading. It returns None unless all were.
Compute = Callable[[str, Plan], xr.Dataset | None]


class Trial:
    """The simulated figures, as they grow. One that could not be computed drops out."""

    def __init__(self, plans: Mapping[str, Plan], figures: Figures, compute: Compute) -> None:
        self.figures, self._compute = dict(figures), compute
        self._plans = {
            name: replace(
                plans[name], grid=[replace(each, baseline=None) for each in plans[name].grid]
            )
            for name, figure in figures.items()
            if "settled" in figure
        }

    def decide(self, claims: Sequence[Claim], rounds: int, progress: Progress) -> list[Finding]:
        """Judge the claims, with more runs for those that are undecided."""
        findings = {}
        for rounds_left in range(rounds, -1, -1):
            close: dict[str, list[dict[str, Any]]] = {}
            for claim in claims:
                if claim.name in findings:
                    continue
                settings = claim.undecided_settings(self.figures) if rounds_left else []
                if not settings:
                    findings[claim.name] = claim.judge(self.figures)
                for name in claim.simulated if settings else ():
                    close.setdefault(name, []).extend(settings)
            names = sorted(close.keys() & self._plans.keys())
            for number, name in enumerate(names):
                part_of(progress, rounds - rounds_left, rounds)(number / len(names))
                grid = self._plans[name].grid
                chosen = [any(_is_in_panel(each, case) for case in close[name]) for each in grid]
                self._change(name, chosen, _with_more_runs, "more runs for close claims")
        return [findings[claim.name] for claim in claims]

    def settle(self, progress: Progress) -> None:
        """Lengthen every run, since weak drift escapes the test; then those that still drift."""
        for extension in range(EXTENSIONS):
            plans = list(self._plans.items())
            for number, (name, plan) in enumerate(plans):
                part_of(progress, extension, EXTENSIONS)(number / len(plans))
                settled = self.figures[name]["settled"].values
                chosen = [extension == 0 or not settled[each.position] for each in plan.grid]
                change = _with_more_steps if extension else _with_fewer_longer_runs
                self._change(name, chosen, change, "longer runs")

    def unsettled_points(self) -> int:
        return sum(int((self.figures[name]["settled"] == 0).sum()) for name in self._plans)

    def _change(
        self, name: str, chosen: Sequence[bool], change: Callable[[Point], Point], purpose: str
    ) -> None:
        if not any(chosen):
            return
        plan = self._plans[name]
        grid = [
            replace(each, point=change(each.point)) if is_chosen else each
            for each, is_chosen in zip(plan.grid, chosen, strict=True)
        ]
        self._plans[name] = replace(plan, grid=grid)
        figure = self._compute(f"{name}, {purpose}", self._plans[name])
        if figure is None:
            del self._plans[name], self.figures[name]
        else:
            self.figures[name] = figure


def _is_in_panel(grid_point: GridPoint, settings: Mapping[str, Any]) -> bool:
    """All values of γ grow together, as some claims average each run over them."""
    return all(
        settings.get(dimension(key), value) == value
        for key, value in grid_point.swept.items()
        if key != "gamma"
    )


def _with_more_runs(point: Point) -> Point:
    return with_runs(point, MORE_RUNS * run_count(point))


def _with_more_steps(point: Point) -> Point:
    protocol = point.protocol
    longer = {"steps": LONGER * protocol.steps, "window": LONGER * protocol.averaged_steps}
    return replace(point, protocol=protocol.model_copy(update=longer))


def _with_fewer_longer_runs(point: Point) -> Point:
    """Over several networks, the error comes mostly from their differences, not from replicates."""
    if point.extent.networks > 1:
        fewer = {"replicates": math.ceil(point.protocol.replicates / MORE_RUNS)}
        point = replace(point, protocol=point.protocol.model_copy(update=fewer))
    return _with_more_steps(point)
