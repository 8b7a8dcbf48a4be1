"""Every way to divide some agents among q strategies."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]


def number_of_counts(agents: int, q: int) -> int:
    return math.comb(agents + q - 1, q - 1)


@lru_cache(maxsize=8)
def all_counts(agents: int, q: int) -> Counts:
    """Shape (ways, q), in descending lexicographic order. It is shared: do not change it."""
    counts, left = np.zeros((1, 0), np.int64), np.array([agents])
    for _ in range(q - 1):
        parent = np.repeat(np.arange(len(left)), left + 1)
        first_child = np.cumsum(left + 1) - (left + 1)
        passed_on = np.arange(len(parent)) - first_child[parent]
        counts, left = np.column_stack([counts[parent], left[parent] - passed_on]), passed_on
    return np.ascontiguousarray(np.column_stack([counts, left]))


def positions(counts: Counts) -> NDArray[np.int64]:
    """The row of each of these in `all_counts`."""
    q = counts.shape[1]
    position = np.zeros(len(counts), np.int64)
    after = np.zeros(len(counts), np.int64)
    # ways[t] divide fewer than t agents among the strategies after this one.
    ways = np.arange(counts[:1].sum() + 1)
    for strategy in range(q - 2, -1, -1):
        after += counts[:, strategy + 1]
        position += ways[after]
        ways = np.cumsum(ways)
    return position
