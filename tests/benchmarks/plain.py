"""The textbook numba loop that the kernel is measured against."""

import numba
import numpy as np


@numba.njit
def plain_loop(payoffs, offsets, neighbours, steps):
    """np.random, both fitnesses summed afresh and one exp at every step, no early stop."""
    agents = len(offsets) - 1
    strategy = np.random.randint(0, len(payoffs), agents)  # noqa: NPY002
    for _ in range(steps):
        a = np.random.randint(agents)  # noqa: NPY002
        b = neighbours[np.random.randint(offsets[a], offsets[a + 1])]  # noqa: NPY002
        fitness_a = fitness_b = 0.0
        for arc in range(offsets[a], offsets[a + 1]):
            fitness_a += payoffs[strategy[a], strategy[neighbours[arc]]]
        for arc in range(offsets[b], offsets[b + 1]):
            fitness_b += payoffs[strategy[b], strategy[neighbours[arc]]]
        if np.random.random() < 1 / (1 + np.exp(fitness_a - fitness_b)):  # noqa: NPY002
            strategy[a] = strategy[b]
    return strategy
