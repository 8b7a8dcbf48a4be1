"""The exact chain of a finite population: well-mixed, or on a small graph."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from guilt.errors import InputError, counted
from guilt.exact import full_chain as full
from guilt.exact import graph_chain, role_chain
from guilt.exact.absorption import MAX_ENTRIES
from guilt.exact.graph_states import MAX_NODES, states_of
from guilt.exact.rare_mutations import require_resolved, small_mutation_limit
from guilt.exact.stationary import MAX_EXPONENT
from guilt.fitness.bounds import payoff_bounds, require_bounded_fitness
from guilt.fitness.group_checks import check_groups
from guilt.fitness.well_mixed import games_counted
from guilt.game.game import Game
from guilt.game.group import GroupGame, between
from guilt.game.roles import RoleGame
from guilt.methods.method import UPDATE_KEYS, Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import (
    FIXATION,
    GROUP_VARIABLES,
    LEVELS,
    PAIR,
    group_variables,
    labelled,
)
from guilt.population.topologies import Star, WellMixed
from guilt.process.fast_paths import FERMI_BETWEEN_ROLES, FERMI_FIXATION
from guilt.process.placement import places_of, zealot_counts, zealot_seats
from guilt.process.process import Process
from guilt.process.scenario import Scenario
from guilt.progress import Progress, silent

VARIABLES = {
    **LEVELS,
    **FIXATION,
    **GROUP_VARIABLES,
    "log_fixation": Variable(PAIR, "natural logarithm of the fixation probability"),
    "risk_dominant": Variable(PAIR, "the mutant is risk-dominant against the resident"),
    "measure_until_absorbed": Variable((*PAIR, "quantity"), "sum over updates, from one mutant"),
    "state_fixation_time": Variable(("states", "strategy"), "mean steps until a mutant fixates"),
    "state_measure_until_absorbed": Variable(
        ("states", "strategy", "quantity"), "sum over updates"
    ),
    "state_probability": Variable(("states",), "stationary probability"),
    "gradient": Variable(("states", "strategy"), "expected change in one update without mutation"),
}

OF_CHAINS = ("log_fixation", "gradient", "state_fixation_time")  # each solved chain has one

_ABSORBS = (
    "With zealots of one strategy and no mutation, the chain ends with their population like them, "
    "though that may take astronomically long. A small mutation shows the lasting state."
)


class Markov(Method):
    variables = VARIABLES
    process_keys = UPDATE_KEYS | {"mutation", "zealots", "measures", "place"}
    protocol_keys = frozenset({"unit"})
    on_graphs = True

    def check(self, scenario: Scenario) -> None:
        game, size, process = scenario.game, scenario.extent.nodes, scenario.process
        if not scenario.is_well_mixed:
            _check_graphs(scenario)
            return
        if process.place:
            raise InputError("method=markov honours place only on a graph. Leave it out.")
        if process.zealots:
            zealot_seats(scenario, size)
        scenario = _without_idle_zealots(scenario)
        is_full = _needs_full_chain(scenario)
        if is_full:
            full.require_few_states(full.ordinary_roles(scenario))
        check_groups(scenario, self.name, needs_table=is_full)
        require_bounded_fitness(scenario)
        if not is_full and isinstance(game, RoleGame):
            role_chain.require_resolved(scenario)
        elif not is_full:
            require_resolved(scenario)
        elif process.update_rule.uses_beta:
            fitness_range = games_counted(scenario) * np.ptp(payoff_bounds(game, size, process))
            if process.beta * fitness_range > MAX_EXPONENT:
                raise full.too_strong(process.beta)

    def cautions(self, scenario: Scenario) -> list[str]:
        if not scenario.process.zealots:
            return []
        zealots = zealot_counts(scenario, scenario.extent.nodes)
        kinds = max(np.count_nonzero(zealots[span]) for span, _ in scenario.roles())
        return [_ABSORBS] if kinds == 1 and scenario.process.absorbs else []

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        game, q, size = scenario.game, len(scenario.game.names), scenario.extent.nodes
        if not scenario.is_well_mixed:
            return _cost_on_graphs(scenario)
        if _needs_full_chain(scenario):
            states, entries = full.states_and_entries(full.ordinary_roles(scenario))
            working = 32 * entries + 120 * states * q * q
            return Cost(5e-3 + 5e-10 * entries**2 / states, working, states * (24 * q + 8))
        states, classes = (len(game.states), q) if isinstance(game, RoleGame) else (q, 2)
        is_quick = FERMI_FIXATION.supports(scenario) or FERMI_BETWEEN_ROLES.supports(scenario)
        each_pair = 2e-8 * size if is_quick else 3e-4 + 3e-7 * size
        working = 120 * states**2 + (8 if is_quick else 125 * classes**2) * size
        return Cost(2e-3 + states * q * each_pair + 2e-10 * states**3, working, 40 * states * q)

    def load(self, scenarios: Sequence[Scenario]) -> None:
        (scenario,) = scenarios
        if not scenario.is_well_mixed:
            two = Star(name="star", size=2)
            graph_chain.graph_limit(
                Scenario(Game(np.eye(2)), two, Process(), scenario.protocol), silent
            )
            return
        has_roles = isinstance(scenario.game, RoleGame)
        pair = Game(np.eye(2)) if has_roles else between(scenario.game, (0, 1))
        tiny = WellMixed(name="well-mixed", size=pair.size if isinstance(pair, GroupGame) else 2)
        process = scenario.process.model_copy(update={"zealots": None})
        solve = full.full_chain if _needs_full_chain(scenario) else small_mutation_limit
        solve(Scenario(pair, tiny, process, scenario.protocol), silent)

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        for scenario in map(_without_idle_zealots, scenarios):
            if not scenario.is_well_mixed:
                values, note = graph_chain.graph_limit(scenario, progress)
                note = "\n".join(filter(None, (scenario.population_notes(), note)))
            elif _needs_full_chain(scenario):
                values, note = full.full_chain(scenario, progress)
            elif isinstance(scenario.game, RoleGame):
                values, note = role_chain.role_limit(scenario, progress)
            else:
                values, note = small_mutation_limit(scenario, progress)
            yield labelled(scenario, VARIABLES, values | group_variables(scenario.game), notes=note)

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        # On bare arrays, as a loop over `guilt.run` pays for this at every call.
        arrays, is_solved = results.variables, np.False_
        for name in arrays.keys() & set(OF_CHAINS):
            is_solved |= ~np.isnan(arrays[name].values).all(axis=(-2, -1))
        if not is_solved.any():
            return []
        count = int((is_solved & np.isnan(arrays["frequency"].values).all(axis=-1)).sum())
        if not count:
            return []
        return [
            f"At {counted(count, 'point')} the chain has no single stationary distribution, so "
            "frequency is NaN. The notes say why. Set mutation above 0, on a graph with "
            "method=simulation."
        ]


METHOD = Markov


def _check_graphs(scenario: Scenario) -> None:
    process, nodes = scenario.process, scenario.extent.nodes
    if _needs_full_chain(scenario):
        setting = f"mutation={process.mutation:g}" if process.mutation else "zealots"
        setting = setting if process.update_rule.imitates else f"rule={process.rule}"
        raise InputError(
            f"method=markov cannot honour {setting} on a graph, where it follows one mutant at a "
            "time. Use method=simulation."
        )
    if nodes > MAX_NODES:
        raise graph_chain.too_large(nodes)
    for network in scenario.networks():
        if states_of(network) is None:
            raise graph_chain.too_large(nodes)
        places_of(scenario, network)
    check_groups(scenario, "markov", needs_table=False)
    require_bounded_fitness(scenario)


def _cost_on_graphs(scenario: Scenario) -> Cost:
    states, q = states_of(scenario.networks()[0]), len(scenario.game.names)
    assert states is not None
    chains, classes = scenario.extent.networks * (q * (q - 1) // 2 + 1), len(states.sizes)
    band = 32 * min(states.count * states.width, MAX_ENTRIES)
    return Cost(
        chains * (3e-3 + 5e-6 * states.count * classes), band + 300 * states.count * classes
    )


def _needs_full_chain(scenario: Scenario) -> bool:
    """Rare mutations lead from one uniform population to the next only if those absorb."""
    return _has_zealots(scenario) or not scenario.process.absorbs


def _has_zealots(scenario: Scenario) -> bool:
    return bool(scenario.process.zealots and zealot_counts(scenario, scenario.extent.nodes).any())


def _without_idle_zealots(scenario: Scenario) -> Scenario:
    """A sweep over their number may start from none."""
    if not scenario.process.zealots or _has_zealots(scenario):
        return scenario
    return replace(scenario, process=scenario.process.model_copy(update={"zealots": None}))
