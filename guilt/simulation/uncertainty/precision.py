"""`precision`: how many runs a point needs."""

import math
from dataclasses import replace

import numpy as np

from guilt.kernel.state import Floats
from guilt.process.scenario import AnyScenario, Scenario
from guilt.simulation.uncertainty.intervals import Flags, effective_runs, standard_error

_FEWEST = 10  # replicates or networks from which a standard error is believed
_GROWTH = 1.5  # the same for all points, so that they go on sharing lanes


def is_precise(levels: Floats, is_open: Flags, precision: float) -> bool:
    """Whether the standard errors meet `precision`, even if the next run were as unlike as can be.

    `levels` has the shape (network, replicate, quantity), and `is_open` is as in `intervals`.
    """
    networks, replicates, _ = levels.shape
    if (networks if networks > 1 else replicates) < _FEWEST:
        return False
    mean = levels.mean(axis=(0, 1))
    one_outlier = np.maximum(mean, 1 - mean) / effective_runs(levels, is_open)
    return bool((np.hypot(standard_error(levels), one_outlier) <= precision).all())


def run_count(scenario: Scenario) -> int:
    return scenario.extent.networks * scenario.protocol.replicates


def with_runs(scenario: AnyScenario, runs: float) -> AnyScenario:
    """With no more than so many `runs`, and no fewer than it has.

    Replicates cannot average away the differences between networks, so several networks get more.
    """
    networks, replicates = scenario.extent.networks, scenario.protocol.replicates
    if networks == 1:
        more = {"replicates": max(int(runs), replicates)}
        return replace(scenario, protocol=scenario.protocol.model_copy(update=more))
    more = {"networks": max(int(runs / replicates), networks)}
    return replace(scenario, topology=scenario.topology.model_copy(update=more))  # type: ignore[union-attr]


def grown(scenario: Scenario) -> Scenario:
    """The next size to try. At `max_runs` it has no more runs than before."""
    unit = scenario.protocol.replicates if scenario.extent.networks > 1 else 1
    wanted = math.ceil(_GROWTH * run_count(scenario) / unit) * unit
    return with_runs(scenario, min(wanted, scenario.protocol.max_runs))


def at_largest(scenario: Scenario) -> Scenario:
    """With the runs that coin tosses would need, on one network; for estimates of cost."""
    precision = scenario.protocol.precision
    if precision is None:
        return scenario
    tosses = max(0.5 / precision, _FEWEST**0.5)
    return with_runs(scenario, min(tosses * tosses, scenario.protocol.max_runs))
