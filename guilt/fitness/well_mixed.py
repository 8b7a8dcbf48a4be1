"""Payoffs, bonuses and measures in many states of a well-mixed population at once.

A state is a row of q counts. In an infinite population it is a row of each role's shares.
"""

import numpy as np

from guilt.fitness.agent_programs import AgentPrograms
from guilt.fitness.bounds import games_when_mixed
from guilt.fitness.tables import table_of
from guilt.game.counts import Counts, all_counts
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.kernel.state import (
    BONUS,
    COUNTS,
    DEGREE,
    GROUP_SIZE,
    PAYOFF,
    POPULATION_SIZE,
    STRATEGY,
    Floats,
)
from guilt.process.scenario import Scenario

_ROWS_AT_ONCE = 100_000


def games_counted(scenario: Scenario) -> float:
    """Fitness holds the mean payoff so many times."""
    if scenario.process.averages_payoffs(well_mixed=True):
        return 1
    return games_when_mixed(scenario.game, scenario.extent.nodes, scenario.process)


def payoffs(scenario: Scenario, counts: Counts) -> Floats:
    """Shape (states, q): what an agent earns from its games, summed or averaged as fitness is."""
    game, process = scenario.game, scenario.process
    if isinstance(game, RoleGame):
        means = game.expected(counts / scenario.role_sizes())
    elif isinstance(game, GroupGame):
        from guilt.kernel.sampling import expected_payoffs

        means = np.empty(counts.shape)
        expected_payoffs(table_of(game), np.ascontiguousarray(counts), means)
    else:
        own = game.payoffs.diagonal() * (1 - process.self_play)
        games = games_when_mixed(game, scenario.extent.nodes, process)
        means = (counts @ game.payoffs.T - own) / games
    return games_counted(scenario) * means


def fitness(scenario: Scenario, counts: Counts) -> Floats:
    """Shape (states, q): the payoffs and the bonuses."""
    earned = payoffs(scenario, counts)
    return earned + MixedFormulas(scenario).bonuses(counts) if scenario.bonus else earned


class MixedFormulas:
    """A scenario's bonuses and measures. Only the strategies that are present have any."""

    def __init__(self, scenario: Scenario, is_finite: bool = True) -> None:
        self._scenario, self._is_finite = scenario, is_finite
        self._programs, self._q = AgentPrograms(scenario, is_finite), len(scenario.game.names)

    def bonuses(self, states: Counts | Floats) -> Floats:
        """Shape (states, q)."""
        bonuses = np.zeros(states.shape)
        for own, name in enumerate(self._scenario.game.names):
            if name in (self._scenario.bonus or ()):
                present = states[:, own] > 0
                bonuses[present, own] = self._programs.values(own, self._rows(states[present], own))
        return bonuses

    def measures(self, states: Counts | Floats, earned: Floats, bonuses: Floats) -> Floats:
        """Shape (states, measures), given each strategy's payoff and bonus."""
        means = np.zeros((len(states), len(self._programs.in_groups)))
        # A count of 1 is one agent, but a share of 1 is a whole role.
        agents = np.ones(self._q) if self._is_finite else self._scenario.role_sizes()
        for own in range(self._q):
            present = states[:, own] > 0
            rows = self._rows(states[present], own)
            rows[:, PAYOFF], rows[:, BONUS] = earned[present, own], bonuses[present, own]
            share = rows[:, COUNTS + own] * agents[own] / self._scenario.extent.nodes
            for measure, in_groups in enumerate(self._programs.in_groups):
                value_of = self._over_groups if in_groups else self._programs.values
                means[present, measure] += share * value_of(self._q + measure, rows)
        return means

    def _rows(self, states: Counts | Floats, own: int) -> Floats:
        """The variables of an agent of strategy `own`, whose neighbours are all the others."""
        rows, q = np.zeros((len(states), self._programs.width)), self._q
        size = self._scenario.extent.nodes if self._is_finite else 1
        rows[:, POPULATION_SIZE], rows[:, DEGREE], rows[:, STRATEGY] = size, size - 1, own
        rows[:, COUNTS : COUNTS + q] = states
        rows[:, COUNTS + q : COUNTS + 2 * q] = states - np.eye(q)[own]
        return rows

    def _over_groups(self, index: int, rows: Floats) -> Floats:
        """A formula's expectation over the other members of the agent's group."""
        game, q = self._scenario.game, self._q
        assert isinstance(game, GroupGame)
        own = rows[:1, STRATEGY].astype(int)
        expected, total = np.zeros(len(rows)), np.zeros(len(rows))
        others = all_counts(game.size - 1, q)
        at_once = max(_ROWS_AT_ONCE // len(others), 1)
        for first in range(0, len(rows), at_once):
            chances = self._chances_of(others, rows[first : first + at_once])
            state, group = np.nonzero(chances)
            in_groups = rows[first + state]
            in_groups[:, GROUP_SIZE] = game.size
            in_groups[:, COUNTS + 2 * q :] = others[group] + np.eye(q)[own]
            np.add.at(
                expected,
                first + state,
                chances[state, group] * self._programs.values(index, in_groups),
            )
            np.add.at(total, first + state, chances[state, group])
        return expected / total

    def _chances_of(self, others: Counts, rows: Floats) -> Floats:
        """Shape (rows, groups): in proportion to the chance of being with these `others`."""
        from scipy.special import gammaln, xlogy

        q = self._q
        if self._is_finite:
            near = rows[:, None, COUNTS + q : COUNTS + 2 * q]
            log_ways = gammaln(near + 1) - gammaln((near - others + 1).clip(0))
        else:
            log_ways = xlogy(others, rows[:, None, COUNTS : COUNTS + q])
        logs = (log_ways - gammaln(others + 1)).sum(axis=2)
        return np.asarray(np.exp(logs - logs.max(axis=1, keepdims=True)))


def measures(scenario: Scenario, counts: Counts) -> Floats:
    """Shape (states, measures), in a finite population."""
    formulas = MixedFormulas(scenario)
    return formulas.measures(counts, payoffs(scenario, counts), formulas.bonuses(counts))
