"""Rare mutations between roles: each role is uniform, and one changes at a time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.invasion import Ladder, course, invasion, mixtures, until_absorbed
from guilt.exact.rare_mutations import RESOLVED, SLACK
from guilt.exact.stationary import long_run
from guilt.fitness import well_mixed
from guilt.game.roles import RoleGame
from guilt.kernel.state import Floats, Integers
from guilt.process.fast_paths import FERMI_BETWEEN_ROLES
from guilt.process.scenario import Scenario
from guilt.progress import Progress


class _Mutants(NamedTuple):
    """Each has the shape (state, mutant's strategy). A resident stands for a neutral mutant."""

    log_fixation: Floats
    stalls: NDArray[np.bool_]  # whether it can coexist with the residents for ever
    time: Floats  # updates
    until_absorbed: Floats  # with a last dimension for the measures


def require_resolved(scenario: Scenario) -> None:
    """Refuse selection so strong that rounding in log ρ could decide the results."""
    game, process = _game_of(scenario), scenario.process
    fitness = well_mixed.fitness(scenario, _uniform(scenario)) if scenario.bonus else game.payoffs
    reach = np.abs(fitness).max() * max(game.sizes) * process.update_rule.uses_beta
    if process.beta * reach * SLACK > RESOLVED:
        enough = RESOLVED / SLACK / reach / 2
        raise InputError(
            f"beta={process.beta:g} is too large for method=markov between these roles: rounding "
            f"could decide between nearly equal chances. Use beta={enough:.1g} or less."
        )


def role_limit(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """Fixation probabilities and times, the share of time in each state, and more; and a note."""
    game, onward = _game_of(scenario), _onward(_game_of(scenario))
    is_quick = FERMI_BETWEEN_ROLES.supports(scenario)
    mutants = _under_fermi(scenario) if is_quick else _by_ladders(scenario, onward, progress)
    states = np.arange(len(game.states))[:, None]
    log_rates, stalls = np.full((len(states),) * 2, -np.inf), np.zeros((len(states),) * 2, bool)
    log_rates[states, onward], stalls[states, onward] = mutants.log_fixation, mutants.stalls
    names = [game.state_name(state) for state in game.states.tolist()]
    probability, note = long_run(names, log_rates, stalls, progress)
    frequency = probability @ game.indicators()
    unit = scenario.extent.nodes if scenario.protocol.unit == "generation" else 1
    values = {
        "frequency": frequency,
        "cooperation": None if game.cooperation is None else frequency @ game.cooperation,
        "state_probability": probability,
        "state_fixation": np.exp(mutants.log_fixation),
        "state_fixation_time": mutants.time / unit,
    }
    if scenario.measures:
        values["measure"] = probability @ well_mixed.measures(scenario, _uniform(scenario))
        values["state_measure_until_absorbed"] = mutants.until_absorbed
    return values, note


def _game_of(scenario: Scenario) -> RoleGame:
    assert isinstance(scenario.game, RoleGame)
    return scenario.game


def _uniform(scenario: Scenario) -> Integers:
    """Shape (states, q): the counts."""
    return _game_of(scenario).indicators() * scenario.role_sizes()


def _onward(game: RoleGame) -> Integers:
    """Shape (states, q): the state after a mutant of that strategy has taken over its role."""
    strides = len(game.states) // np.cumprod(game.shape)
    steps = np.arange(len(game.names)) - game.states[:, game.role_of]
    return np.asarray(np.arange(len(game.states))[:, None] + steps * strides[game.role_of])


def _under_fermi(scenario: Scenario) -> _Mutants:
    """A mutant's advantage Δ is constant, so ρ = (1 − exp(−βΔ)) / (1 − exp(−βZΔ))."""
    from guilt.kernel.chain import fill_constant_times

    game, sizes = _game_of(scenario), scenario.role_sizes()
    residents = np.take_along_axis(game.payoffs, game.states[:, game.role_of], axis=1)
    lead = scenario.process.beta * (game.payoffs - residents)
    with np.errstate(invalid="ignore"):
        ratio = np.where(lead, np.expm1(-abs(lead)) / np.expm1(-abs(lead) * sizes), 1 / sizes)
    times = np.empty(lead.shape)
    fill_constant_times(lead, sizes, np.empty(sizes.max()), times)
    return _Mutants(
        log_fixation=np.log(ratio) + lead.clip(None, 0) * (sizes - 1),
        stalls=np.zeros(lead.shape, bool),
        time=times * scenario.extent.nodes / sizes,
        until_absorbed=np.zeros((*lead.shape, 0)),
    )


def _by_ladders(scenario: Scenario, onward: Integers, progress: Progress) -> _Mutants:
    game, uniform, sizes = _game_of(scenario), _uniform(scenario), scenario.role_sizes()
    shape, count = uniform.shape, len(scenario.measures or ())
    mutants = _Mutants(
        np.zeros(shape), np.zeros(shape, bool), np.zeros(shape), np.zeros((*shape, count))
    )
    neutral = replace(scenario, game=game.with_payoffs(np.ones(shape)), bonus=None)
    for state, mutant in np.argwhere(onward >= np.arange(len(onward))[:, None]).tolist():
        progress(state / len(onward))
        resident = int(game.states[state, game.role_of[mutant]])
        is_neutral = mutant == resident
        if is_neutral:
            span = scenario.roles()[game.role_of[mutant]].strategies
            mutant = span.start + (resident == span.start)
        rungs = np.tile(uniform[state], (sizes[mutant] - 1, 1))
        rungs[:, [resident, mutant]] = mixtures(int(sizes[mutant]))
        ladder = Ladder.of(neutral if is_neutral else scenario, rungs, resident, mutant)
        measured = np.tile(uniform[state], (len(rungs), 1)) if is_neutral else rungs
        measures = well_mixed.measures(scenario, measured) if count else np.zeros((len(rungs), 0))
        if is_neutral:
            _add(mutants, (state, resident), ladder, measures)
        else:
            _add(mutants, (state, mutant), ladder, measures)
            _add(mutants, (onward[state, mutant], resident), ladder.reversed(), measures[::-1])
    return mutants


def _add(mutants: _Mutants, at: tuple[int, int], ladder: Ladder, measures: Floats) -> None:
    mutants.log_fixation[at], mutants.stalls[at] = invasion(ladder, 0)
    mutants.time[at], updates = course(ladder)
    mutants.until_absorbed[at] = until_absorbed(updates, measures)
