"""The arrays of a population with a behaviour. One type serves every topology and game."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Dynamics, Floats, Formulas, GroupTable, Indices, Integers, Tally

# The places in `Agents.status`.
HOOK, AGENT, TIME, STATES, DEFERS, STALE, FREE, FAULT, CULPRIT = range(9)
START, UPDATE, GENERATION, COOPERATION = range(4)  # the hooks, in the order of their names
# The places in `Agents.moves`.
COOPERATIVE, ALL, LEVEL = range(3)


class Ties(NamedTuple):
    """Node i has the neighbours ``ends[begins[i]:begins[i] + degrees[i]]``."""

    begins: Integers
    degrees: Integers
    ends: Indices
    weights: Floats  # beside `ends`; none if all are 1


class Agents(NamedTuple):
    is_mixed: bool
    in_groups: bool
    rewires: bool
    has_own_cooperation: bool
    payoffs: Floats  # (q, q)
    earns: Floats  # (q, q) rounded so that their sums are exact, and so the same in any order
    cooperation: Floats  # (q, q)
    formulas: Formulas  # of a group game on a graph
    first_ties: Ties
    scalars: Integers  # for each trait without a shape: if it is whole, its place, and its stride
    stretches: Integers  # for each trait: if it is whole, and where it begins and ends
    initial: Floats  # for each trait
    # The rest is one thread's own.
    ties: Ties  # the same as `first_ties`, unless it rewires
    followers: Ties  # the same as `ties`, unless it is directed
    room: Integers  # (N,) for neighbours, at a node's present place
    table: GroupTable  # of a well-mixed group game
    packed: Integers  # (N,) strategies
    pending: Integers  # (N,) under the synchronous schedule
    earned: Floats  # (N,) from games, or NaN if that must be worked out again; (q,) if well-mixed
    members: Floats  # (q,) of one group
    reals: Floats  # the traits
    wholes: Integers
    status: Integers
    moves: Floats
    stream: NDArray[np.uint64]  # (1,)


class Society(NamedTuple):
    agents: Agents
    model: Any  # the `self` of the behaviour's methods


class World(NamedTuple):
    """The `world` of the behaviour's methods."""

    size: int
    strategies: int
    beta: float
    time: int
    agents: Agents
    dynamics: Dynamics
    tally: Tally
