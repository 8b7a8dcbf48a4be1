"""The arrays and numbers that the kernel works on. N agents, q strategies, R replicates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.uint32]
Bytes = NDArray[np.uint8]

STRATEGY_BITS = 255  # of a packed agent

FERMI, DEATH_BIRTH, BIRTH_DEATH, BEST, PROPORTIONAL = range(5)  # in the order of process.RULES


class Dynamics(NamedTuple):
    """The process, and the game as far as graphs and well-mixed populations share it."""

    size: int  # N
    rule: int
    sync: bool
    mean: bool  # fitness is the mean payoff, not the sum
    beta: float
    mutation: float
    tie: float  # fitnesses this close are equal but for rounding
    linear: bool  # selection
    self_play: int  # games of an agent against itself: 0 or 1
    payoff_range: float
    start: Floats  # (q,) frequencies
    placed: Integers  # rows of a node and the strategy that it then takes
    random_mutant: bool  # and one random agent takes strategy 1
    mutual: Floats  # (q, q) cooperation on an edge, both ends added up


class Clock(NamedTuple):
    """Times, in single updates."""

    end: int
    window: int  # states are averaged from here on
    samples: Integers  # ascending, from 0 to `end`
    frames: Integers  # ascending; a subset of `samples`


class Tally(NamedTuple):
    """One thread's running totals."""

    counts: Integers  # (q,)
    strategy_time: Floats  # (q,) counts, summed over the window's states
    cooperation_time: Floats  # (1,) cooperation over all edges, summed likewise
    trajectory: Integers  # (samples, q) counts, summed over this thread's replicates
    progress: Floats  # (1,) replicates done, with their fractions


class Record(NamedTuple):
    """The results on one network, shared by the threads: each replicate has its own row."""

    next_row: Integers  # (1,) the next replicate that nobody has taken
    stop: Integers  # (1,) set from outside to abandon the work
    first: int  # the number of the replicate in row 0
    duration: Integers  # (R,) updates until fixation, or to the end
    final: Integers  # (R, q) counts
    frequency: Floats  # (R, q); no rows if there is no window
    cooperation: Floats  # (R,); likewise
    neighbourhood: Floats  # (R, q, q); likewise
    frames: Bytes  # (R, frames, N)


class Block(NamedTuple):
    """Fermi updates, drawn ahead."""

    focal: Indices  # the agents that may imitate
    arcs: Indices  # to each agent's model, as positions in `Graph.neighbours`
    bins: Bytes  # the leading byte of each uniform draw


class Graph(NamedTuple):
    """A population on a graph.

    An agent is packed into one integer: its summed payoff in fixed point, with its strategy in the
    lowest byte. One load fetches both, and integer sums can be patched for ever without drifting.
    """

    offsets: Indices  # (N + 1,)
    neighbours: Indices  # (2E + 1,); the last is the sentinel, see `fermi`
    degree: int  # of every node, or 0 if they differ
    earns: Integers  # (q, q) fixed-point payoff of row against column
    yields: Integers  # (q, q) its transpose
    earns_alone: Integers  # (q,) from self-play
    quantum: float  # the payoff that one unit of fixed point stands for
    screened: bool  # whether `fermi` applies
    never: Integers  # (BINS,) gaps between packed agents at or below which nobody imitates
    always: Integers  # (BINS,) and above which everybody does
    # The rest is one thread's own.
    packed: Integers  # (N + 1,); the last is the sentinel's
    block: Block
    pending: Bytes  # (N,) under the synchronous schedule
    tree: Floats  # (2N, 2) under birth-death


class WellMixed(NamedTuple):
    """A well-mixed population, which is no more than its tally's counts."""

    payoffs: Floats  # (q, q)
    # The rest is one thread's own.
    fitness: Floats  # (q,)
    weights: Floats  # (q,)
    moves: Integers  # (q, q) under the synchronous schedule
