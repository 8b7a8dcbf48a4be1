"""A two-player game on a network with weights or directions, laid out for the kernel."""

from functools import lru_cache
from typing import Any

import numpy as np

from guilt.kernel.graph.weighted import fill_aliases
from guilt.kernel.state import Arcs, Floats, WeightedPairs
from guilt.population.network import Network


def lay_out_weighted(
    network: Network,
    payoffs: Floats,
    cooperation: Floats,
    self_play: bool,
    is_mean: bool,
    quantum: float,
) -> WeightedPairs:
    """`quantum` is the fitness that one unit of fixed point stands for."""
    games = network.strengths + self_play
    divisors = np.where(games > 0, games, 1) if is_mean else np.ones(network.nodes)
    scaled = payoffs / (256 * quantum)
    return WeightedPairs(scaled, cooperation, *_arcs(network), 1 / divisors, games, quantum)


@lru_cache(maxsize=1)  # the same network serves every point of a sweep
def _arcs(network: Network) -> tuple[Arcs, Arcs]:
    """The incoming ones and the outgoing ones."""
    incoming = _with_aliases(network.matrix())
    return incoming, _with_aliases(network.matrix().T.tocsr()) if network.is_directed else incoming


def _with_aliases(matrix: Any) -> Arcs:
    offsets, ends = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    arcs = Arcs(offsets, ends, matrix.data, np.zeros_like(ends), np.zeros_like(ends))
    degrees = np.diff(matrix.indptr)
    means = np.repeat(matrix.sum(axis=1) / degrees.clip(1), degrees)
    fill_aliases(arcs, matrix.data / means, np.zeros_like(ends))
    return arcs
