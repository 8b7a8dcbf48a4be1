"""What the tests of uncertainty share: cases, and rates over many seeds."""

import numpy as np

import guilt
from tests.reference import SIGMAS

MIXED = "topology=wm", "method=simulation"
HAWK_DOVE = [[-1, 2], [0, 1]]
# On one network in forty or so, a defector at the hub does not take over.
NETWORK_DECIDES = (
    *("topology=sf", "topology.size=50", "strategies=classic", "payoff.b=3", "rule=best"),
    *("schedule=sync", "place={D:hub}", "unit=generation", "steps=40"),
)


def seeds(count, *overrides, matrix=None):
    return guilt.sweep(f"seed=range({count})", *overrides, matrix=matrix)


def assert_rate_at_most(events, rate):
    """Not significantly above it."""
    assert np.mean(events) <= rate + SIGMAS * np.sqrt(rate * (1 - rate) / np.size(events))
