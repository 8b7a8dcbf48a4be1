"""One asynchronous update of two strategies on a small graph, in probabilities."""

from typing import NamedTuple

import numpy as np

from guilt.exact.graph_states import Agents, GraphStates
from guilt.fitness.agent_programs import AgentPrograms
from guilt.fitness.tables import payoffs_in
from guilt.game.group import GroupGame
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
from guilt.process.process import ROUNDING
from guilt.process.rules import States
from guilt.process.scenario import Scenario
from guilt.progress import Progress

_ENTRIES_AT_ONCE = 400_000


class Steps(NamedTuple):
    """For every state."""

    log_chances: Floats  # (states, 2, classes) that an agent of this strategy and class switches
    measures: Floats  # (states, measures)
    top_fitness: float


def steps(
    pair: Scenario, states: GraphStates, bounds: tuple[float, float], progress: Progress
) -> Steps:
    """`pair` has two strategies, and `bounds` are the least and most that its whole game pays."""
    at_once = max(_ENTRIES_AT_ONCE // len(states.class_of_kind) ** 2, 1)
    programs = AgentPrograms(pair) if pair.bonus or pair.measures else None
    parts = []
    for first in range(0, states.count, at_once):
        progress(0)
        agents = states.agents(states.mutants[first : first + at_once])
        parts.append(_steps(pair, states, agents, bounds, programs))
    log_chances, measures, tops = zip(*parts, strict=True)
    return Steps(np.concatenate(log_chances), np.concatenate(measures), max(tops))


def _steps(
    pair: Scenario,
    states: GraphStates,
    agents: Agents,
    bounds: tuple[float, float],
    programs: AgentPrograms | None,
) -> Steps:
    process, is_mean = pair.process, pair.process.averages_payoffs(well_mixed=False)
    totals, games = _totals(pair, agents)
    fitness = totals / np.where(games > 0, games, 1) if is_mean else totals
    measures = np.zeros((len(fitness), 0))
    if programs:
        bonuses, measures = _formulas(programs, agents, fitness)
        fitness = fitness + bonuses
    counted = np.ones(games.shape) if is_mean else games
    own = States(
        counts=agents.counts,
        fitness=fitness,
        models=agents.models,
        beta=process.beta,
        linear=process.selection == "linear",
        tie=ROUNDING * max(map(abs, bounds)) * counted.max(),
        relative_tie=ROUNDING if pair.bonus else 0,
        largest_advantage=np.ptp(bounds) * np.maximum(counted[:, :, None], counted[:, None]),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        log_copies = process.update_rule.chances(own).log_copies
        is_change = (agents.models > 0) & (
            agents.strategies[:, :, None] != agents.strategies[:, None]
        )
        log_switches = _log_sum(np.where(is_change, log_copies, -np.inf))
    log_chances = np.full((len(fitness), 2, len(states.sizes)), -np.inf)
    log_chances[np.arange(len(fitness))[:, None], agents.strategies, states.class_of_kind] = (
        log_switches
    )
    return Steps(log_chances, measures, float(np.abs(fitness).max()))


def _log_sum(logs: Floats) -> Floats:
    top = logs.max(axis=-1).clip(-np.finfo(float).max)
    return np.asarray(top + np.log(np.exp(logs - top[..., None]).sum(axis=-1)))


def _totals(pair: Scenario, agents: Agents) -> tuple[Floats, Floats]:
    """Each of shape (S, K): an agent's summed payoffs, and the games that it plays."""
    game, plays = pair.game, np.eye(2)[agents.strategies]
    met = agents.models @ plays
    if not isinstance(game, GroupGame):
        met += pair.process.self_play * plays
        return (met * game.payoffs[agents.strategies]).sum(axis=2), met.sum(axis=2)
    hosted, present = np.zeros(met.shape), agents.counts > 0
    hosted[present] = payoffs_in(game, (met + plays)[present].astype(np.int64))
    return ((hosted + agents.models @ hosted) * plays).sum(axis=2), met.sum(axis=2) + 1


def _formulas(programs: AgentPrograms, agents: Agents, payoffs: Floats) -> tuple[Floats, Floats]:
    """The bonuses, of shape (S, K), and the measures, of shape (S, M)."""
    plays, present = np.eye(2)[agents.strategies], agents.counts > 0
    near, size = agents.neighbours @ plays, agents.counts[0].sum()
    rows = np.zeros((*payoffs.shape, programs.width))
    rows[..., POPULATION_SIZE], rows[..., DEGREE] = size, near.sum(axis=2)
    rows[..., STRATEGY], rows[..., PAYOFF] = agents.strategies, payoffs
    rows[..., COUNTS : COUNTS + 2] = agents.counts[:, None] @ plays
    rows[..., COUNTS + 2 : COUNTS + 4] = near
    for strategy in range(2):
        own = present & (agents.strategies == strategy)
        rows[own, BONUS] = programs.values(strategy, rows[own])
    measures = np.zeros((len(rows), len(programs.in_groups)))
    for measure, in_groups in enumerate(programs.in_groups):
        # An agent is in the group that it hosts, and in those of its neighbours.
        places = np.eye(present.shape[1]) + (agents.neighbours if in_groups else 0)
        shares = places / places.sum(axis=-1, keepdims=True) * agents.counts[:, :, None] / size
        state, kind, host = np.nonzero(shares)
        members = rows[state, kind]
        members[:, COUNTS + 4 :] = (near + plays)[state, host]
        members[:, GROUP_SIZE] = members[:, COUNTS + 4 :].sum(axis=1)
        values = shares[state, kind, host] * programs.values(2 + measure, members)
        measures[:, measure] = np.bincount(state, values, len(rows))
    return rows[..., BONUS], measures
