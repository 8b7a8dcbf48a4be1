"""The closed classes of a Markov chain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def closed_classes(possible: Any) -> list[NDArray[np.intp]]:
    """The sets of states that lead to each other and nowhere else.

    `possible[i, j]`, in a dense or sparse array, is whether i can go to j.
    """
    from scipy.sparse.csgraph import connected_components

    count, labels = connected_components(possible, connection="strong")
    sources, targets = possible.nonzero()
    leaky = labels[sources[labels[sources] != labels[targets]]]
    classes = [np.flatnonzero(labels == label) for label in np.setdiff1d(np.arange(count), leaky)]
    return sorted(classes, key=lambda members: members[0])
