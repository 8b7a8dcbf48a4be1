"""The arrays of P points in lanes. Their tallies and records lie side by side, point by point."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Floats, Graph, Indices, Integers

NEAREST = 4  # neighbours that are patched without a loop
WIDTH = 16  # lanes in a vector
MAX_LANES = 64  # the bits of a mask
Rough = NDArray[np.int32]


class Lanes(NamedTuple):
    """A lane holds β times an agent's fitness, roughly, above the `bits` of its strategy.

    That only screens the updates. One that the rounding leaves in doubt is decided from the exact
    payoffs, as `graph.fermi` would, so a point's results do not depend on the others.
    """

    graph: Graph  # its own agents are scratch space for one point at a time
    bits: int
    stride: int  # lanes for each agent
    nearest: Indices  # (N · NEAREST,) their rows in `rough`; or spare rows, which earn nothing
    rough_earns: Rough  # (q, q, stride) of row against column
    rough_alone: Rough  # (q, stride) from self-play
    # Flat, by old and new strategy, point and the neighbour's strategy. In that order, the points'
    # rows do not compete for one set of the cache. The upper half of an entry is
    # what the agent then earns, and the lower half what the neighbour gains.
    patches: Integers
    never: Rough  # (BINS,) gaps at or below which nobody imitates
    always: Rough  # (BINS,) and above which everybody does
    earns: Integers  # (P, q, q), as in `Pairs`
    earns_alone: Integers  # (P, q)
    quanta: Floats  # (P,)
    betas: Floats  # (P,)
    mutual: Floats  # (P, q, q)
    # The rest is one thread's own.
    rough: Rough  # ((N + NEAREST) · stride,)
    points: Integers  # (P,) the one in each lane. Those that have fixated are moved to the end.
    live: Integers  # (1,) how many have not
