"""The exact chain of a finite, well-mixed population."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from guilt.errors import InputError, counted
from guilt.game.counts import number_of_counts
from guilt.game.group import GroupGame, between
from guilt.methods.bounds import games_when_mixed, payoff_bounds, require_no_negative_weight
from guilt.methods.chains import full
from guilt.methods.chains.rare_mutations import small_mutation_limit
from guilt.methods.groups.checks import check_groups
from guilt.methods.groups.polynomial import GROUP_VARIABLES, group_variables
from guilt.methods.method import Cost, Method, Progress
from guilt.methods.point import Point
from guilt.methods.process import Process
from guilt.methods.variables import FIXATION, LEVELS, PAIR, Variable, labelled

VARIABLES = {
    **LEVELS,
    **FIXATION,
    **GROUP_VARIABLES,
    "log_fixation": Variable(PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": Variable(PAIR, "the mutant is risk-dominant against the resident"),
    "state": Variable(("states", "strategy"), "number of agents"),
    "state_probability": Variable(("states",), "stationary probability"),
    "gradient": Variable(("states", "strategy"), "expected change in one update without mutation"),
}


class Markov(Method):
    variables = VARIABLES
    process_keys = frozenset(Process.model_fields) - {"schedule", "start", "place"}

    def check(self, point: Point) -> None:
        game, size, process = point.game, point.extent.nodes, point.process
        if process.mutation:
            full.require_few_states(size, len(game.names))
        check_groups(point, needs_table=process.mutation > 0)
        require_no_negative_weight(point, game)
        if process.mutation and process.rule not in ("best", "proportional"):
            games = 1 if process.fitness == "mean" else games_when_mixed(game, size, process)
            if (
                process.beta * games * np.ptp(payoff_bounds(game, size, process))
                > full.MAX_EXPONENT
            ):
                raise InputError(
                    f"beta={process.beta:g} times the range of fitness is beyond the limit of "
                    f"{full.MAX_EXPONENT:g} for method=markov with mutation. Lower beta."
                )

    def cost(self, point: Point, threads: int) -> Cost:
        q, size = len(point.game.names), point.extent.nodes
        if not point.process.mutation:
            working = 0 if point.process.rule == "fermi" else 300 * size
            return Cost(2e-3 + 1e-8 * q * q * size, working)
        states, entries = number_of_counts(size, q), full.entries(size, q)
        working = 32 * entries + 100 * states * q * q
        return Cost(5e-3 + 5e-10 * entries**2 / states, working, states * (16 * q + 8))

    @classmethod
    def load(cls, points: Sequence[Point]) -> None:
        (point,) = points
        pair = between(point.game, (0, 1))
        smallest = pair.size if isinstance(pair, GroupGame) else 2
        solve = full.full_chain if point.process.mutation else small_mutation_limit
        solve(pair, smallest, point.process, lambda _: None)

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point in points:
            solve = full.full_chain if point.process.mutation else small_mutation_limit
            values, note = solve(point.game, point.extent.nodes, point.process, progress)
            result = labelled(point.game, VARIABLES, values | group_variables(point.game))
            yield result.assign_attrs(notes=note)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        if "log_fixation" not in results:
            return []
        # On bare arrays, as a loop over `guilt.run` pays for this at every call.
        is_solved = ~np.isnan(results.variables["log_fixation"].values).all(axis=(-2, -1))
        count = int(
            (is_solved & np.isnan(results.variables["frequency"].values).all(axis=-1)).sum()
        )
        if not count:
            return []
        return [
            f"At {counted(count, 'point')} the chain has no single stationary distribution, so "
            "frequency is NaN. The notes say why. Set mutation above 0."
        ]


METHOD = Markov
