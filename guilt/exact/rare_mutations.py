"""The limit of rare mutations, in which each mutant fixates or dies out before the next."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.invasion import Ladder, course, invasion, mixtures, until_absorbed
from guilt.exact.risk_dominance import risk_dominance
from guilt.exact.stationary import long_run
from guilt.fitness import well_mixed
from guilt.fitness.bounds import payoff_bounds
from guilt.game.game import MAX_STRATEGIES, Game
from guilt.game.group import between
from guilt.kernel.state import Floats
from guilt.process.fast_paths import FERMI_FIXATION
from guilt.process.scenario import Scenario
from guilt.progress import Progress

# The relative error of the terms that are summed into log ρ, and what it may do to a result.
SLACK = 1e-15
RESOLVED = 1e-6


class _Pairs(NamedTuple):
    """Each has the shape (resident, mutant)."""

    log_fixation: Floats
    stalls: NDArray[np.bool_]  # whether the two can coexist for ever
    time: Floats  # updates
    until_absorbed: Floats  # with a last dimension for the measures
    mean_bonus: Floats  # the mutant's, over all mixtures of the two


def small_mutation_limit(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """Fixation probabilities and times, the share of time with each strategy, and more; a note."""
    game, size = scenario.game, scenario.extent.nodes
    pairs = _pairs(scenario, progress)
    frequency, note = long_run(game.names, pairs.log_fixation, pairs.stalls, progress)
    cooperation = None if game.cooperation is None else frequency @ game.cooperation.diagonal()
    values = {
        "frequency": frequency,
        "cooperation": cooperation,
        "fixation": np.exp(pairs.log_fixation),
        "neutral_fixation": 1 / size,
        "log_fixation": pairs.log_fixation,
        "fixation_time": pairs.time / (size if scenario.protocol.unit == "generation" else 1),
        "risk_dominant": risk_dominance(
            game, pairs.mean_bonus / well_mixed.games_counted(scenario)
        ),
    }
    if len(game.names) > MAX_STRATEGIES:  # they would take several times as long as all the rest
        del values["fixation_time"]
    if scenario.measures:
        alone = [_with(scenario, own, own - 1) for own in range(len(game.names))]
        uniform = [well_mixed.measures(each, np.array([[size, 0]]))[0] for each in alone]
        values["measure"] = frequency @ np.array(uniform)
        neutral = course(_neutral_ladder(scenario)).updates.sum()
        for own, values_alone in enumerate(uniform):
            pairs.until_absorbed[own, own] = np.where(values_alone, neutral, 0) * values_alone
        values["measure_until_absorbed"] = pairs.until_absorbed
    return values, note


def require_resolved(scenario: Scenario) -> None:
    """Refuse selection so strong that rounding in log ρ would decide the results."""
    game, size, process = scenario.game, scenario.extent.nodes, scenario.process
    top_payoff = max(map(abs, payoff_bounds(game, size, process)))
    top_fitness = well_mixed.games_counted(scenario) * top_payoff
    if scenario.bonus:  # of which nothing is known, so a few states stand for all
        residents = np.eye(len(game.names), dtype=np.int64)
        lone_mutants = (size - 1) * residents + np.roll(residents, 1, axis=0)
        top_fitness += np.abs(well_mixed.MixedFormulas(scenario).bonuses(lone_mutants)).max()
    reach = process.beta * top_fitness * size if process.update_rule.uses_beta else 0
    if reach * SLACK < RESOLVED:
        return
    if len(game.names) > MAX_STRATEGIES or _rounding_decides(scenario):
        enough = process.beta * RESOLVED / (reach * SLACK)
        raise InputError(
            f"beta={process.beta:g} is too large for method=markov at topology.size={size}: in "
            "this game, rounding would decide between nearly equal chances. "
            f"Use beta={10 ** math.floor(math.log10(enough)):g} or less, or a smaller population."
        )


def _rounding_decides(scenario: Scenario) -> bool:
    game = scenario.game
    (low, stalls, *_), (high, *_) = (
        _pairs(scenario, lambda _: None, slack) for slack in (SLACK, -SLACK)
    )
    # A strategy's share is greatest if it invades as well as can be, and is invaded as badly.
    shares = []
    for favoured in np.eye(len(game.names), dtype=bool):
        shares.append(long_run(game.names, np.where(favoured, high, low), stalls)[0])
        shares.append(long_run(game.names, np.where(favoured, low, high), stalls)[0])
    return bool(
        max(np.ptp(shares, axis=0).max(), (np.exp(high) - np.exp(low)).max()) > 10 * RESOLVED
    )


def _pairs(scenario: Scenario, progress: Progress, slack: float = 0) -> _Pairs:
    """A `slack` above 0 turns so much of each term against the mutant, to bound the rounding."""
    game, size, q = scenario.game, scenario.extent.nodes, len(scenario.game.names)
    pairs = _Pairs(
        log_fixation=np.full((q, q), -np.log(size)),
        stalls=np.zeros((q, q), bool),
        time=np.zeros((q, q)),
        until_absorbed=np.zeros((q, q, len(scenario.measures or ()))),
        mean_bonus=np.zeros((q, q)),
    )
    if FERMI_FIXATION.supports(scenario):
        from guilt.kernel.chain import fill_fermi_times

        beta = float(scenario.process.beta * well_mixed.games_counted(scenario))
        if q <= MAX_STRATEGIES:
            fill_fermi_times(game.payoffs, size, beta, np.empty(size), pairs.time)
        return pairs._replace(log_fixation=fermi_log_fixation(game.payoffs, size, beta, slack))
    pairs.time[:] = course(_neutral_ladder(scenario)).fixation_time
    for a, b in combinations(range(q), 2):
        progress(a / q)
        _add_pair(pairs, scenario, a, b, slack)
    return pairs


def _neutral_ladder(scenario: Scenario) -> Ladder:
    """Of a mutant that differs in nothing from the residents, as on the results' diagonals."""
    neutral = replace(scenario, game=Game(np.ones((2, 2))), bonus=None)
    return Ladder.of(neutral, mixtures(scenario.extent.nodes))


def _add_pair(pairs: _Pairs, scenario: Scenario, a: int, b: int, slack: float) -> None:
    pair, counts = _with(scenario, a, b), mixtures(scenario.extent.nodes)
    ladder = Ladder.of(pair, counts)
    if scenario.bonus:
        bonuses = well_mixed.MixedFormulas(pair).bonuses(counts)
        pairs.mean_bonus[b, a], pairs.mean_bonus[a, b] = bonuses.mean(axis=0)
    measures = (
        well_mixed.measures(pair, counts) if scenario.measures else np.zeros((len(counts), 0))
    )
    for at, own, values in (
        ((a, b), ladder, measures),
        ((b, a), ladder.reversed(), measures[::-1]),
    ):
        pairs.log_fixation[at], pairs.stalls[at] = invasion(own, slack)
        pairs.time[at], updates = course(own)
        pairs.until_absorbed[at] = until_absorbed(updates, values)


def _with(scenario: Scenario, first: int, second: int) -> Scenario:
    return replace(scenario, game=between(scenario.game, (first, second)))


def fermi_log_fixation(payoffs: Floats, size: int, beta: float, slack: float = 0) -> Floats:
    """log ρ under Fermi's rule, of shape (resident, mutant). `slack` is as in `_pairs`.

    One mutant takes over with probability
    ρ = 1 / Σ_{k<N} exp(β Σ_{j≤k} (Π_resident(j) − Π_mutant(j))), where Π is the mean payoff among
    j mutants (Traulsen, Nowak and Pacheco 2006).
    """
    from guilt.kernel.chain import fill_log_fixation

    log_fixation = np.empty(payoffs.shape)
    fill_log_fixation(payoffs, size, float(beta), float(slack), log_fixation)
    return log_fixation
