"""Fixation and the limit of rare mutations on a small graph, from each pair's absorbing chain."""

from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.absorption import Absorption, Transitions, UnresolvedError
from guilt.exact.graph_rates import Steps, steps
from guilt.exact.graph_states import MAX_STATES, GraphStates, states_of
from guilt.exact.rare_mutations import RESOLVED, SLACK
from guilt.exact.risk_dominance import risk_dominance
from guilt.exact.stationary import long_run
from guilt.fitness.bounds import payoff_bounds
from guilt.game.game import Game
from guilt.game.group import between
from guilt.kernel.state import Floats
from guilt.population.network import Network
from guilt.process.placement import places_of
from guilt.process.scenario import Scenario
from guilt.progress import Progress, part_of

_UNIFORM_START = (
    "Mutants start at a random node here. Under birth-death on this irregular graph, those of "
    "method=simulation arise where agents are replaced most, so its limit differs."
)
_PLACED_START = (
    "The mutants that place names always arise at its nodes, which shapes frequency even without "
    "selection. The diagonal of fixation holds the chance of a neutral one there."
)


class _Course(NamedTuple):
    """From each state of a pair's chain."""

    log_fixation: Floats  # (states, 2) that this strategy takes over
    log_timed: Floats  # (states, 2) that, times the mean updates that it then takes
    can_stall: NDArray[np.bool_]  # (states,) the two may coexist for ever
    until_absorbed: Floats  # (states, measures)


class _Limit(NamedTuple):
    """On one network. The first three have the dimensions (resident, mutant)."""

    log_fixation: Floats
    log_timed: Floats
    until_absorbed: Floats  # with a last dimension for the measures
    frequency: Floats
    measure: Floats
    note: str


def too_large(nodes: int) -> InputError:
    return InputError(
        f"method=markov cannot solve this graph of {nodes:,} nodes. It takes any of up to "
        f"{MAX_STATES.bit_length() - 1}, and larger ones whose nodes are mostly interchangeable, "
        "such as stars. Use method=fixation, or method=weak-selection."
    )


def graph_limit(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """Fixation probabilities and times, the share of time with each strategy, and more; a note.

    Each is a mean over the networks, and the times are over all the mutants that take over.
    """
    from scipy.special import logsumexp

    game, networks = scenario.game, scenario.networks()
    limits = [
        _limit(scenario, network, part_of(progress, number, len(networks)))
        for number, network in enumerate(networks)
    ]
    log_fixation, log_timed, until_absorbed, frequency, measure, notes = zip(*limits, strict=True)
    sizes = np.array([network.nodes for network in networks])
    units = np.log(sizes if scenario.protocol.unit == "generation" else 1 + 0 * sizes)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        log_total = logsumexp(log_fixation, axis=0)
        time = np.exp(logsumexp(log_timed - units[:, None, None], axis=0) - log_total)
    log_mean, shares = log_total - np.log(len(sizes)), np.mean(frequency, axis=0)
    is_placed = bool(scenario.process.place)
    if not is_placed:
        np.fill_diagonal(log_mean, np.log(np.mean(1 / sizes)))
    values = {
        "frequency": shares,
        "cooperation": None if game.cooperation is None else shares @ game.cooperation.diagonal(),
        "fixation": np.exp(log_mean),
        "neutral_fixation": None if is_placed else np.mean(1 / sizes),
        "log_fixation": log_mean,
        "fixation_time": time,
        "risk_dominant": None if scenario.bonus else risk_dominance(game, np.zeros(time.shape)),
    }
    if scenario.measures:
        values["measure"] = np.mean(measure, axis=0)
        values["measure_until_absorbed"] = np.mean(until_absorbed, axis=0)
    is_uneven = scenario.process.update_rule.chooses_from_all and any(map(_is_uneven, networks))
    start = _PLACED_START if is_placed else _UNIFORM_START * is_uneven
    return values, "\n".join(filter(None, dict.fromkeys([*notes, start])))


def _is_uneven(network: Network) -> bool:
    """Whether neutral births replace some nodes more often than others."""
    matrix = network.matrix()
    return not np.allclose(matrix @ (1 / matrix.sum(axis=0).clip(1e-300)), 1)


def _limit(scenario: Scenario, network: Network, progress: Progress) -> _Limit:
    game, q, states = scenario.game, len(scenario.game.names), states_of(network)
    assert states is not None
    bounds, places = payoff_bounds(game, network, scenario.process), places_of(scenario, network)
    log_fixation, log_timed = np.empty((2, q, q))
    stalls, uniform = np.zeros((q, q), bool), np.zeros((q, len(scenario.measures or ())))
    until_absorbed = np.zeros((q, *uniform.shape))

    def add(course: _Course, resident: int, mutant: int, side: int) -> None:
        """The mutant is strategy `side` of the pair whose `course` this is."""
        starts, chances = _starts(states, places.get(mutant), side)
        at, log_chances = (resident, mutant), np.log(chances)
        log_fixation[at] = np.logaddexp.reduce(log_chances + course.log_fixation[starts, side])
        log_timed[at] = np.logaddexp.reduce(log_chances + course.log_timed[starts, side])
        stalls[at] = resident != mutant and course.can_stall[starts].any()
        until_absorbed[at] = chances @ course.until_absorbed[starts]

    pairs = list(combinations(range(q), 2))
    for number, (first, second) in enumerate(pairs):
        watch = part_of(progress, number, len(pairs) + 1)
        own = steps(replace(scenario, game=between(game, (first, second))), states, bounds, watch)
        course = _resolved_course(scenario, states, own, watch)
        uniform[[first, second]] = own.measures[[0, -1]]
        add(course, first, second, 1)
        add(course, second, first, 0)
    watch = part_of(progress, len(pairs), len(pairs) + 1)
    course = _resolved_course(scenario, states, _neutral(scenario, states, watch), watch)
    for strategy, values in enumerate(uniform):
        with np.errstate(invalid="ignore"):  # nothing, for ever, is nothing
            alike = np.where(values, course.until_absorbed * values, 0)
        add(course._replace(until_absorbed=alike), strategy, strategy, 1)
    frequency, note = long_run(game.names, log_fixation, stalls)
    return _Limit(log_fixation, log_timed, until_absorbed, frequency, frequency @ uniform, note)


def _neutral(scenario: Scenario, states: GraphStates, progress: Progress) -> Steps:
    """Of a mutant that differs in nothing from the residents. Its one measure counts updates."""
    process = scenario.process.model_copy(update={"beta": 0})
    pair = replace(
        scenario, game=Game(np.zeros((2, 2))), process=process, bonus=None, measures=None
    )
    found = steps(pair, states, (0, 0), progress)
    return found._replace(measures=np.ones((states.count, int(bool(scenario.measures)))))


def _starts(
    states: GraphStates, nodes: tuple[int, ...] | None, side: int
) -> tuple[NDArray[np.intp], Floats]:
    """The states with a mutant at a random node, or with mutants at `nodes`; and their chances."""
    if nodes is None:
        mutants, chances = (
            np.eye(len(states.sizes), dtype=np.int64),
            states.sizes / states.sizes.sum(),
        )
    else:
        mutants, chances = (
            np.array([[np.isin(own, nodes).sum() for own in states.classes]]),
            np.ones(1),
        )
    return states.position(mutants if side else states.sizes - mutants), chances


def _resolved_course(
    scenario: Scenario, states: GraphStates, own: Steps, progress: Progress
) -> _Course:
    process = scenario.process
    reach = process.beta * own.top_fitness * states.sizes.sum() * process.update_rule.uses_beta
    try:
        if reach * SLACK > RESOLVED:
            raise UnresolvedError
        return _course(states, own, progress)
    except UnresolvedError:
        raise InputError(
            f"beta={process.beta:g} is too large for method=markov on this graph: the fixation "
            "probabilities would lose their accuracy. Lower beta, or use method=fixation."
        ) from None


def _course(states: GraphStates, own: Steps, progress: Progress) -> _Course:
    sources, old, classes = np.nonzero(own.log_chances > -np.inf)
    log_chances, after = own.log_chances[sources, old, classes], states.mutants[sources]
    after[np.arange(len(after)), classes] += 1 - 2 * old
    targets, ends = states.position(after), [0, states.count - 1]
    can_end = _can_reach(sources, targets, np.isin(range(states.count), ends))
    can_stall = _can_reach(sources, targets, ~can_end)
    is_inner = can_end.copy()
    is_inner[ends] = False

    def log_flow(is_chosen: NDArray[np.bool_]) -> Floats:
        """From each inner state, by the chosen transitions."""
        total = np.full(states.count, -np.inf)
        np.logaddexp.at(total, sources[is_chosen], log_chances[is_chosen])
        return total[is_inner]

    log_fixation, log_timed = np.full((2, states.count, 2), -np.inf)
    log_fixation[ends, [0, 1]] = 0
    sums = np.zeros(own.measures.shape)
    if is_inner.any():
        stays, number = is_inner[sources] & is_inner[targets], np.cumsum(is_inner) - 1
        inner = number[sources[stays]], number[targets[stays]], log_chances[stays]
        is_odd = states.mutants[is_inner].sum(axis=1) % 2 == 1
        chain = Absorption(Transitions(*inner, log_flow(~is_inner[targets]), is_odd), progress)
        wins = np.column_stack([log_flow(targets == end) for end in ends])
        log_fixation[is_inner] = chain.log_totals(wins)
        log_timed[is_inner] = chain.log_totals(log_fixation[is_inner])
        if sums.size:
            signed = np.hstack([own.measures[is_inner], -own.measures[is_inner]])
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                gains, losses = np.hsplit(np.exp(chain.log_totals(np.log(signed.clip(0)))), 2)
                sums[is_inner] = gains - losses
    sums[np.ix_(can_stall, own.measures[~can_end].any(axis=0))] = np.nan
    return _Course(log_fixation, log_timed, can_stall, sums)


def _can_reach(
    sources: NDArray[np.intp], targets: NDArray[np.intp], is_goal: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    reached, count = is_goal.copy(), 0
    while reached.sum() > count:
        count = reached.sum()
        reached[sources[reached[targets]]] = True
    return reached
