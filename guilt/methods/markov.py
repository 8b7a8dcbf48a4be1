"""The exact chain of a finite, well-mixed population."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from guilt.errors import InputError, counted
from guilt.exact import full_chain as full
from guilt.exact.rare_mutations import require_resolved, small_mutation_limit
from guilt.fitness.bounds import games_when_mixed, payoff_bounds, require_no_negative_weight
from guilt.fitness.group_checks import check_groups
from guilt.game.counts import number_of_counts
from guilt.game.group import GroupGame, between
from guilt.methods.method import Cost, Method
from guilt.methods.variables import (
    FIXATION,
    GROUP_VARIABLES,
    LEVELS,
    PAIR,
    Variable,
    group_variables,
    labelled,
)
from guilt.population.topologies import WellMixed
from guilt.process.fast_paths import FERMI_FIXATION
from guilt.process.process import Process
from guilt.process.scenario import Scenario
from guilt.progress import Progress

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

    def check(self, scenario: Scenario) -> None:
        game, size, process = scenario.game, scenario.extent.nodes, scenario.process
        if process.mutation:
            full.require_few_states(size, len(game.names))
        check_groups(scenario, self.name, needs_table=process.mutation > 0)
        require_no_negative_weight(scenario, game)
        if not process.mutation:
            require_resolved(scenario)
        elif process.update_rule.uses_beta:
            games = 1 if process.fitness == "mean" else games_when_mixed(game, size, process)
            if (
                process.beta * games * np.ptp(payoff_bounds(game, size, process))
                > full.MAX_EXPONENT
            ):
                raise InputError(
                    f"beta={process.beta:g} times the range of fitness is beyond the limit of "
                    f"{full.MAX_EXPONENT:g} for method=markov with mutation. Lower beta."
                )

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        q, size = len(scenario.game.names), scenario.extent.nodes
        if not scenario.process.mutation:
            working = 0 if FERMI_FIXATION.supports(scenario) else 300 * size
            return Cost(2e-3 + 1e-8 * q * q * size, working)
        states, entries = number_of_counts(size, q), full.entries(size, q)
        working = 32 * entries + 100 * states * q * q
        return Cost(5e-3 + 5e-10 * entries**2 / states, working, states * (16 * q + 8))

    def load(self, scenarios: Sequence[Scenario]) -> None:
        (scenario,) = scenarios
        pair = between(scenario.game, (0, 1))
        smallest = pair.size if isinstance(pair, GroupGame) else 2
        solve = full.full_chain if scenario.process.mutation else small_mutation_limit
        tiny = WellMixed(name="well-mixed", size=smallest)
        solve(replace(scenario, game=pair, topology=tiny), lambda _: None)

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[xr.Dataset]:
        for scenario in scenarios:
            solve = full.full_chain if scenario.process.mutation else small_mutation_limit
            values, note = solve(scenario, progress)
            result = labelled(scenario.game, VARIABLES, values | group_variables(scenario.game))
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
