"""The states of two strategies on a small graph, whose interchangeable nodes are only counted."""

import math
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.exact.absorption import MAX_ENTRIES
from guilt.kernel.state import Floats, Integers
from guilt.population.network import Network

MAX_NODES = 2000
MAX_STATES = 2**18
_MOST_TO_ITERATE = 40  # nodes


class Agents(NamedTuple):
    """S states, in which the agents of one class and strategy make one of K kinds."""

    counts: Floats  # (S, K)
    strategies: Integers  # (S, K) 0 or 1
    models: Floats  # (S, K, K) [s, i, j] is the weight of kind j among the neighbours of one of i
    neighbours: Floats  # (S, K, K) their number


class GraphStates:
    """A state is the number of agents of strategy 1 in each class. States go by their sums."""

    def __init__(self, weights: Floats, classes: list[NDArray[np.intp]]) -> None:
        self.classes, self.sizes = classes, np.array(list(map(len, classes)))
        # The weight from one node to another of each class. A node alone has none within its own.
        self._weights = weights[np.ix_([own[0] for own in classes], [own[-1] for own in classes])]
        self.class_of_kind = np.repeat(np.arange(len(classes)), np.minimum(self.sizes, 2))
        self.count = math.prod((self.sizes + 1).tolist())
        self.strides = self.count // np.cumprod(self.sizes + 1)

    @property
    def width(self) -> int:
        """About how far apart two states can be that an update joins."""
        return int(1.1 * reduce(np.convolve, [np.ones(size + 1) for size in self.sizes]).max())

    @cached_property
    def mutants(self) -> Integers:
        """Shape (states, classes)."""
        every = np.indices(self.sizes + 1).reshape(len(self.sizes), -1).T
        return np.asarray(every[np.argsort(every.sum(axis=1), kind="stable")])

    @cached_property
    def _positions(self) -> NDArray[np.intp]:
        return np.argsort(self.mutants @ self.strides)

    def position(self, mutants: Integers) -> NDArray[np.intp]:
        return np.asarray(self._positions[mutants @ self.strides])

    def agents(self, mutants: Integers) -> Agents:
        """In the states `mutants`. A class of one node is one kind, and any other is two."""
        of = self.class_of_kind
        is_alone, is_second = self.sizes[of] == 1, np.diff(of, prepend=-1) == 0
        own = mutants[:, of]
        counts = np.where(is_alone, 1, np.where(is_second, own, self.sizes[of] - own))
        others = (counts[:, None, :] - np.eye(len(of))).clip(0) * (counts[:, :, None] > 0)
        weights = self._weights[np.ix_(of, of)]
        strategies = np.where(is_alone, own, is_second)
        return Agents(counts.astype(float), strategies, others * weights, others * (weights > 0))


@lru_cache(maxsize=16)
def states_of(network: Network) -> GraphStates | None:
    """None if they are too many to solve."""
    if network.nodes > MAX_NODES:
        return None
    weights, classes, count = network.matrix().toarray(), [], 1
    left = np.arange(network.nodes)
    while len(left):
        is_twin = _are_twins(weights, left[0], left) & _are_twins(weights.T, left[0], left)
        classes.append(left[is_twin])
        left, count = left[~is_twin], count * (int(is_twin.sum()) + 1)
        if count > MAX_STATES:
            return None
    states = GraphStates(weights, classes)
    is_narrow = states.count * states.width <= MAX_ENTRIES
    return states if is_narrow or network.nodes <= _MOST_TO_ITERATE else None


def _are_twins(weights: Floats, node: int, others: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Whether each of the `others` has the node's row, once the two have changed places."""
    rows, every = weights[others], np.arange(len(others))
    rows[every, others], rows[:, node] = weights[others, node], 0
    return np.asarray((rows == weights[node]).all(axis=1))
