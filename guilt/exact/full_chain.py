"""The chain over every division of the population, for any rate of mutation."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.exact.rates import Changes, update
from guilt.exact.stationary import MAX_EXPONENT, banded_distribution
from guilt.fitness import well_mixed
from guilt.game.classes import closed_classes
from guilt.game.counts import Counts, all_counts, number_of_counts, positions
from guilt.game.roles import RoleGame
from guilt.kernel.state import Floats
from guilt.process.placement import ordinary_counts, zealot_counts
from guilt.process.scenario import Role, Scenario
from guilt.progress import Progress

MAX_STATES = 1_000_001
MAX_ENTRIES = 30_000_000  # of half the band; the whole takes 32 bytes for each
_FULL = "method=markov with mutation, zealots or introspection"


def ordinary_roles(scenario: Scenario) -> list[Role]:
    """Without their zealots."""
    ordinary = ordinary_counts(scenario, scenario.extent.nodes)
    return [Role(span, int(ordinary[span.start])) for span, _ in scenario.roles()]


def states_and_entries(roles: Sequence[Role]) -> tuple[int, int]:
    """One update changes a state's position by at most the number that share its first count."""
    ways = [number_of_counts(size, span.stop - span.start) for span, size in roles]
    sharing = number_of_counts(roles[0].size, roles[0].strategies.stop - 1) * math.prod(ways[1:])
    return math.prod(ways), math.prod(ways) * max(sharing, roles[-1].strategies.stop ** 2)


def require_few_states(roles: Sequence[Role]) -> None:
    def is_too_large(agents: int) -> bool:
        fewer = [Role(span, min(size, agents)) for span, size in roles]
        states, entries = states_and_entries(fewer)
        return states > MAX_STATES or entries > MAX_ENTRIES

    size, q = max(role.size for role in roles), roles[-1].strategies.stop
    if is_too_large(size):
        largest = max(bisect_right(range(size), False, key=is_too_large) - 1, 0)
        states, _ = states_and_entries(roles)
        most, _ = states_and_entries([Role(span, min(own, largest)) for span, own in roles])
        count = f"{states:,}" if states < 1e18 else f"over 10^{len(str(states)) - 1}"
        smaller = f", or topology.size={largest} at most" if largest >= 2 else ""
        raise InputError(
            f"{_FULL} has {count} states for {q} strategies and topology.size={size}, beyond the "
            f"limit of {most:,} for so many strategies. Use method=simulation, or "
            f"mutation=0{smaller}."
        )


def too_strong(beta: float) -> InputError:
    return InputError(
        f"beta={beta:g} times the range of fitness is beyond the limit of {MAX_EXPONENT:g} for "
        f"{_FULL}. Lower beta."
    )


def full_chain(scenario: Scenario, progress: Progress) -> tuple[dict[str, Any], str]:
    """The stationary distribution, its means and the gradient of selection; and a note."""
    from scipy.sparse import coo_array

    size, process, roles = scenario.extent.nodes, scenario.process, ordinary_roles(scenario)
    ordinary = _all_states(roles)
    counts = ordinary + zealot_counts(scenario, size)
    changes = update(scenario, counts)
    sources, targets, log_rates = _transitions(ordinary, roles, changes, process.mutation)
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
        probability[members] = banded_distribution(*ends, log_rates[inside], len(members), progress)
    copies = np.exp(changes.by_rule)
    values = {
        "frequency": probability @ ordinary / ordinary_counts(scenario, size),
        "state": ordinary,
        "state_probability": probability,
        "gradient": copies.sum(axis=1) - copies.sum(axis=2),
    }
    if scenario.game.cooperation is not None:
        values["cooperation"] = probability @ _cooperation(scenario, counts)
    if isinstance(scenario.game, RoleGame):
        values["state_payoff"] = well_mixed.payoffs(scenario, counts)
    if scenario.measures:
        values["measure"] = probability[members] @ well_mixed.measures(scenario, counts[members])
    return values, note


def _all_states(roles: Sequence[Role]) -> Counts:
    """Shape (states, q). The last role's counts run fastest."""
    own = [all_counts(size, span.stop - span.start) for span, size in roles]
    rows = np.indices([len(each) for each in own]).reshape(len(own), -1)
    return np.hstack([each[row] for each, row in zip(own, rows, strict=True)])


def _cooperation(scenario: Scenario, counts: Counts) -> Floats:
    """Its level in each state."""
    cooperation, size = scenario.game.cooperation, scenario.extent.nodes
    assert cooperation is not None
    if isinstance(scenario.game, RoleGame):
        return np.asarray(counts / scenario.role_sizes() @ cooperation)
    moves = ((counts @ cooperation) * counts).sum(axis=1) - counts @ cooperation.diagonal()
    return np.asarray(moves / (size * (size - 1)))


def _transitions(
    counts: Counts, roles: Sequence[Role], changes: Changes, mutation: float
) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Each change of state that can happen: from where, to where, and its log probability."""
    with np.errstate(divide="ignore"):
        copied = np.log1p(-mutation) + changes.by_rule
        log_rates = np.logaddexp(copied, np.log(mutation) + changes.by_mutation)
    sources, old, new = np.nonzero(log_rates > -np.inf)
    after = counts[sources]
    after[np.arange(len(after)), old] -= 1
    after[np.arange(len(after)), new] += 1
    targets = np.zeros(len(after), np.int64)
    for span, size in roles:
        ways = number_of_counts(size, span.stop - span.start)
        targets = targets * ways + positions(after[:, span])
    return sources, targets, log_rates[sources, old, new]
