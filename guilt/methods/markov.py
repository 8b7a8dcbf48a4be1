"""The exact chain of a finite, well-mixed population."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from guilt.errors import counted
from guilt.exact import full_chain as full
from guilt.exact.rare_mutations import require_resolved, small_mutation_limit
from guilt.fitness.bounds import payoff_bounds, require_bounded_fitness
from guilt.fitness.group_checks import check_groups
from guilt.fitness.well_mixed import games_counted
from guilt.game.counts import number_of_counts
from guilt.game.group import GroupGame, between
from guilt.methods.method import UPDATE_KEYS, Cost, Method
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
from guilt.process.placement import zealot_counts, zealot_seats
from guilt.process.scenario import Scenario
from guilt.progress import Progress

VARIABLES = {
    **LEVELS,
    **FIXATION,
    **GROUP_VARIABLES,
    "log_fixation": Variable(PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": Variable(PAIR, "the mutant is risk-dominant against the resident"),
    "measure_until_absorbed": Variable((*PAIR, "quantity"), "sum over updates, from one mutant"),
    "state": Variable(("states", "strategy"), "number of ordinary agents"),
    "state_probability": Variable(("states",), "stationary probability"),
    "gradient": Variable(("states", "strategy"), "expected change in one update without mutation"),
}

_ABSORBS = (
    "With zealots of one strategy and no mutation, the chain ends with all agents like them, "
    "though that may take astronomically long. A small mutation shows the lasting state."
)


class Markov(Method):
    variables = VARIABLES
    process_keys = UPDATE_KEYS | {"mutation", "zealots", "measures"}
    protocol_keys = frozenset({"unit"})

    def check(self, scenario: Scenario) -> None:
        game, size, process = scenario.game, scenario.extent.nodes, scenario.process
        zealot_seats(scenario, size)
        is_full = _needs_full_chain(scenario)
        if is_full:
            full.require_few_states(_ordinary(scenario), len(game.names))
        check_groups(scenario, self.name, needs_table=is_full)
        require_bounded_fitness(scenario)
        if not is_full:
            require_resolved(scenario)
        elif process.update_rule.uses_beta:
            fitness_range = games_counted(scenario) * np.ptp(payoff_bounds(game, size, process))
            if process.beta * fitness_range > full.MAX_EXPONENT:
                raise full.too_strong(process.beta)

    def cautions(self, scenario: Scenario) -> list[str]:
        kinds = np.count_nonzero(zealot_counts(scenario, scenario.extent.nodes))
        return [_ABSORBS] if kinds == 1 and scenario.process.absorbs else []

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        q, size = len(scenario.game.names), _ordinary(scenario)
        if not _needs_full_chain(scenario):
            if FERMI_FIXATION.supports(scenario):
                return Cost(2e-3 + 2e-8 * q * q * size, 8 * size)
            return Cost(2e-3 + q * q * (3e-4 + 3e-7 * size), 500 * size)
        states, entries = number_of_counts(size, q), full.entries(size, q)
        working = 32 * entries + 100 * states * q * q
        return Cost(5e-3 + 5e-10 * entries**2 / states, working, states * (16 * q + 8))

    def load(self, scenarios: Sequence[Scenario]) -> None:
        (scenario,) = scenarios
        pair = between(scenario.game, (0, 1))
        tiny = WellMixed(name="well-mixed", size=pair.size if isinstance(pair, GroupGame) else 2)
        process = scenario.process.model_copy(update={"zealots": None})
        solve = full.full_chain if _needs_full_chain(scenario) else small_mutation_limit
        solve(replace(scenario, game=pair, topology=tiny, process=process), lambda _: None)

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[xr.Dataset]:
        for scenario in scenarios:
            solve = full.full_chain if _needs_full_chain(scenario) else small_mutation_limit
            values, note = solve(scenario, progress)
            result = labelled(scenario, VARIABLES, values | group_variables(scenario.game))
            yield result.assign_attrs(notes=note)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        # On bare arrays, as a loop over `guilt.run` pays for this at every call.
        arrays, is_solved = results.variables, np.False_
        if "log_fixation" in arrays:
            is_solved = ~np.isnan(arrays["log_fixation"].values).all(axis=(-2, -1))
        if "gradient" in arrays:
            is_solved |= ~np.isnan(arrays["gradient"].values).all(axis=(-2, -1))
        if not is_solved.any():
            return []
        count = int((is_solved & np.isnan(arrays["frequency"].values).all(axis=-1)).sum())
        if not count:
            return []
        return [
            f"At {counted(count, 'point')} the chain has no single stationary distribution, so "
            "frequency is NaN. The notes say why. Set mutation above 0."
        ]


METHOD = Markov


def _ordinary(scenario: Scenario) -> int:
    size = scenario.extent.nodes
    return size - int(zealot_counts(scenario, size).sum()) if scenario.process.zealots else size


def _needs_full_chain(scenario: Scenario) -> bool:
    """Rare mutations lead from one uniform population to the next only if those absorb."""
    return not scenario.process.absorbs or _ordinary(scenario) < scenario.extent.nodes
