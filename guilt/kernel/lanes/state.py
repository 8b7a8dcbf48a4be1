"""The arrays of P points in lanes. Their tallies and records lie side by side, point by point.

The lanes come in V bands of `WIDTH`, and each band has a row for every agent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Bytes, Floats, Graph, Indices, Integers

NEAREST = 4  # neighbours that are patched without a loop
WIDTH = 32  # lanes in a row: an agent's numbers for so many points
HALF = WIDTH // 2  # and in a vector of `Patches`, whose numbers are twice as long
SLOTS = 3
FINE_BITS = 2  # of a Fermi draw, which `Slots` look at beyond its leading byte
Rough = NDArray[np.int32]
Shorts = NDArray[np.int16]
Agents = Rough | Shorts  # of one band

# A cell has one field for slot 1, and above it one for slot 2. A field's top bit says that the
# agent holds that slot, and the rest counts its co-players who do. Slot 0 is what remains.
FIELD = 8
FLAG = FIELD - 1
MOST_GAMES = 2**FLAG - 1


class Patches(NamedTuple):
    """A lane holds β times an agent's fitness, roughly, above the `bits` of its strategy."""

    bits: int
    earns: Rough  # (q, q, V · WIDTH) β times the payoff of row against column
    # Flat, by old and new strategy, point and the neighbour's strategy. In that order, the points'
    # rows do not compete for one set of the cache. The upper half of an entry is
    # what the agent then earns, and the lower half what the neighbour gains.
    table: Integers
    never: Rough  # (BINS,) gaps at or below which nobody imitates
    always: Rough  # (BINS,) and above which everybody does
    # The rest is one thread's own.
    agents: Rough  # (V, (N + NEAREST) · WIDTH)
    points: Integers  # (P,) the one in each lane
    live: Integers  # (1,) lanes in use; in the others all agents are alike


class Slots(NamedTuple):
    """A lane holds a cell. Fitness must fit 16 bits, so it has T scales: more games, coarser."""

    admits: Bytes  # (P,) whether those scales screen a point well
    games: Shorts  # (N,) of each agent
    scales: Bytes  # (N,) the finest that each agent's fitness fits
    earns: Shorts  # (P, T, q, q) β times the payoff of row against column
    brackets: Shorts  # flat, by scale and fine bin: `never` and `always`, as in `Patches`
    # The rest is one thread's own.
    agents: Shorts  # (V, (N + NEAREST) · WIDTH)
    points: Integers  # (P,) the one in each lane
    live: Integers  # (1,) lanes in use; in the others all agents are alike
    strategies: Integers  # flat, by lane and slot; a slot that is not needed repeats slot 0's
    # For each band, flat by scale, co-player's slot, own slot and lane: what is earned against
    # slot 0, and how much more against slots 1 and 2.
    terms: Shorts
    gains: Shorts  # (V, 2 · WIDTH) agents in slots 1 and 2 that the tally has yet to hear of
    bins: Shorts  # the fine bin of each update in the block


class Lanes(NamedTuple):
    """Rough fitness only screens the updates.

    One that the rounding leaves in doubt is decided from the exact payoffs, as `graph.fermi` would,
    so a point's results do not depend on the others.
    """

    graph: Graph  # its own agents are scratch space for one point at a time
    nearest: Indices  # (N · NEAREST,) where their rows begin; or spare rows, which earn nothing
    earns: Integers  # (P, q, q), as in `Pairs`
    quanta: Floats  # (P,)
    betas: Floats  # (P,)
    mutual: Floats  # (P, q, q)
    patches: Patches
    slots: Slots
    winners: Integers  # (P,) one thread's own: the strategy of each point that has fixated


Kind = Patches | Slots
