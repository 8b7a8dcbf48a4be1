"""The chain over every division of the population, for any rate of mutation."""

from bisect import bisect_right
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.rates import update
from guilt.fitness import well_mixed
from guilt.game.classes import closed_classes
from guilt.game.counts import Counts, all_counts, number_of_counts, positions
from guilt.kernel.state import Floats
from guilt.process.placement import zealot_counts
from guilt.process.rules import Chances
from guilt.process.scenario import Scenario
from guilt.progress import Progress

MAX_STATES = 1_000_001
MAX_ENTRIES = 30_000_000  # of half the band; the whole takes 32 bytes for each
MAX_EXPONENT = 1e12  # β times a fitness; the exponents of all states together must fit 64 bits
_WORK_BETWEEN_REPORTS = 5e7


def entries(size: int, q: int) -> int:
    """One update changes a state's position by at most the number that share its first count."""
    return number_of_counts(size, q) * max(number_of_counts(size, q - 1), q * q)


def require_few_states(size: int, q: int) -> None:
    def is_too_large(agents: int) -> bool:
        return number_of_counts(agents, q) > MAX_STATES or entries(agents, q) > MAX_ENTRIES

    if is_too_large(size):
        largest = bisect_right(range(size), False, key=is_too_large) - 1
        states = number_of_counts(size, q)
        count = f"{states:,}" if states < 1e18 else f"over 10^{len(str(states)) - 1}"
        smaller = f", or topology.size={largest} at most" if largest >= 2 else ""
        raise InputError(
            f"method=markov with mutation or zealots has {count} states for {q} strategies and "
            f"topology.size={size}, beyond the limit of {number_of_counts(largest, q):,} for so "
            f"many strategies. Use method=simulation, or mutation=0{smaller}."
        )


def too_strong(beta: float) -> InputError:
    return InputError(
        f"beta={beta:g} times the range of fitness is beyond the limit of {MAX_EXPONENT:g} for "
        "method=markov with mutation or zealots. Lower beta."
    )


def full_chain(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """The stationary distribution, its means and the gradient of selection; and a note."""
    from scipy.sparse import coo_array

    game, size, process = scenario.game, scenario.extent.nodes, scenario.process
    zealots = zealot_counts(scenario, size)
    ordinary = all_counts(size - int(zealots.sum()), len(game.names))
    counts = ordinary + zealots
    one_update = update(scenario, counts)
    sources, targets, log_rates = _transitions(ordinary, one_update, process.mutation)
    if log_rates.min(initial=0) < -2 * MAX_EXPONENT:
        raise too_strong(process.beta)
    possible = coo_array((np.ones(len(sources)), (sources, targets)), (len(counts),) * 2)
    members, *further = closed_classes(possible)
    probability, note = np.zeros(len(counts)), ""
    if further:
        probability[:] = np.nan
        note = f"The chain has {1 + len(further)} closed classes, so its end depends on its start."
    else:
        inside = np.isin(sources, members)
        ends = np.searchsorted(members, sources[inside]), np.searchsorted(members, targets[inside])
        probability[members] = _stationary(*ends, log_rates[inside], len(members), progress)
    cooperation = None
    if game.cooperation is not None:
        moves = ((counts @ game.cooperation) * counts).sum(
            axis=1
        ) - counts @ game.cooperation.diagonal()
        cooperation = probability @ moves / (size * (size - 1))
    copies = np.exp(one_update.log_copies)
    values = {
        "frequency": probability @ ordinary / ordinary[0].sum(),
        "cooperation": cooperation,
        "state": ordinary.copy(),
        "state_probability": probability,
        "gradient": copies.sum(axis=1) - copies.sum(axis=2),
    }
    if scenario.measures:
        values["measure"] = probability[members] @ well_mixed.measures(scenario, counts[members])
    return values, note


def _transitions(
    counts: Counts, one_update: Chances, mutation: float
) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Each change of state that can happen: from where, to where, and its log probability."""
    q = counts.shape[1]
    with np.errstate(divide="ignore"):
        copied = np.log1p(-mutation) + one_update.log_copies
        mutated = np.log(mutation) - np.log(q - 1) + one_update.log_chosen[:, :, None]
    log_rates = np.logaddexp(copied, mutated)
    sources, old, new = np.nonzero((log_rates > -np.inf) & ~np.eye(q, dtype=bool))
    after = counts[sources]
    after[np.arange(len(after)), old] -= 1
    after[np.arange(len(after)), new] += 1
    return sources, positions(after), log_rates[sources, old, new]


def _stationary(
    sources: NDArray[np.intp],
    targets: NDArray[np.intp],
    log_rates: Floats,
    states: int,
    progress: Progress,
) -> Floats:
    from guilt.kernel.elimination import ZERO, Band, eliminate, substitute

    width = int(np.abs(sources - targets).max(initial=1))
    lowest = np.arange(states)
    np.minimum.at(lowest, np.maximum(sources, targets), np.minimum(sources, targets))
    shape = states, 2 * width + 1
    band = Band(
        np.zeros(shape), np.full(shape, ZERO), np.minimum.accumulate(lowest[::-1])[::-1].copy()
    )
    exponents = np.floor(log_rates / np.log(2))
    band.mantissas[sources, width + targets - sources] = np.exp(log_rates - exponents * np.log(2))
    band.exponents[sources, width + targets - sources] = exponents
    stride = max(int(_WORK_BETWEEN_REPORTS / width**2), 1)
    for first in range(states - 1, 0, -stride):
        progress(1 - first / states)
        eliminate(band, first, max(first - stride, 0))
    shares, share_exponents = np.empty(states), np.empty(states, np.int64)
    substitute(band, shares, share_exponents)
    shares = np.ldexp(shares, (share_exponents - share_exponents.max()).clip(-2000))
    return np.asarray(shares / shares.sum())
