"""One asynchronous update of a well-mixed population, as the kernel runs it, in probabilities."""

from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from guilt.fitness import well_mixed
from guilt.fitness.bounds import payoff_bounds
from guilt.game.counts import Counts
from guilt.game.roles import RoleGame
from guilt.kernel.state import Floats
from guilt.process.placement import zealot_counts
from guilt.process.process import ROUNDING
from guilt.process.rules import States
from guilt.process.scenario import Role, Scenario


class Changes(NamedTuple):
    """Log chances, of shape (states, q, q), that an agent leaves one strategy for another."""

    by_rule: Floats  # in an update without a mutation
    by_mutation: Floats  # in one with


def update(scenario: Scenario, counts: Counts) -> Changes:
    """In the states `counts` of shape (states, q), zealots included."""
    size, q, rule = scenario.extent.nodes, counts.shape[1], scenario.process.update_rule
    changes = Changes(*np.full((2, len(counts), q, q), -np.inf))
    fitness, roles = well_mixed.fitness(scenario, counts), scenario.roles()
    with np.errstate(divide="ignore", invalid="ignore"):
        log_ordinary = np.log1p(-zealot_counts(scenario, size) / counts.clip(1))[:, :, None]
        for role in roles:
            span, states = role.strategies, _states(scenario, role, counts, fitness)
            log_chosen, log_copies = rule.chances(states)
            if isinstance(scenario.game, RoleGame):  # a mutant is a random agent under any rule
                log_chosen = np.log(states.counts / role.size)
            is_change = (states.counts[:, :, None] > 0) & ~np.eye(log_chosen.shape[1], dtype=bool)
            is_known = is_change & (states.models > 0) if rule.imitates else is_change
            log_copies = log_copies + np.log(role.size / size) + log_ordinary[:, span]
            log_mutates = log_chosen[:, :, None] + log_ordinary[:, span] - np.log(q - len(roles))
            changes.by_rule[:, span, span] = np.where(is_known, log_copies, -np.inf)
            changes.by_mutation[:, span, span] = np.where(is_change, log_mutates, -np.inf)
    return changes


def _states(scenario: Scenario, role: Role, counts: Counts, fitness: Floats) -> States:
    """Of one role's agents."""
    process, games = scenario.process, well_mixed.games_counted(scenario)
    lowest, highest = payoff_bounds(scenario.game, scenario.extent.nodes, process)
    own = counts[:, role.strategies]
    return States(
        counts=own.astype(float),
        fitness=fitness[:, role.strategies],
        models=(own[:, None, :] - np.eye(own.shape[1])).clip(0),
        beta=process.beta,
        linear=process.selection == "linear",
        tie=ROUNDING * max(-lowest, highest) * games,
        relative_tie=ROUNDING if scenario.bonus else 0,
        largest_advantage=(highest - lowest) * games,
        prospects=partial(_prospects, scenario, role.strategies, counts),
    )


def _prospects(scenario: Scenario, span: slice, counts: Counts) -> Floats:
    q, unit = counts.shape[1], np.eye(counts.shape[1], dtype=np.int64)
    zealots = zealot_counts(scenario, scenario.extent.nodes)
    prospects = np.zeros((len(counts), q, q))
    for old, new in permutations(range(q)[span], 2):
        possible = counts[:, old] > zealots[old]
        after = counts[possible] - unit[old] + unit[new]
        prospects[possible, old, new] = well_mixed.fitness(scenario, after)[:, new]
    return prospects[:, span, span]
