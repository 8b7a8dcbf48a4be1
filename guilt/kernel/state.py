"""The arrays and numbers that the kernel works on. N agents, q strategies, R replicates."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Indices = NDArray[np.uint32]
Bytes = NDArray[np.uint8]

STRATEGY_BITS = 255  # of a packed agent

RULE_NAMES = ("fermi", "death-birth", "birth-death", "best", "proportional", "introspection")
FERMI, DEATH_BIRTH, BIRTH_DEATH, BEST, PROPORTIONAL, INTROSPECTION = range(len(RULE_NAMES))


# The variables of a bonus or a measure begin with these. Then come three rows of q: the counts in
# the population, among the neighbours, and in a group. A behaviour's traits follow.
POPULATION_SIZE, DEGREE, PAYOFF, BONUS, STRATEGY, GROUP_SIZE, COUNTS = range(7)


class Formulas(NamedTuple):
    """Numbered formulas, as `machine_code` has compiled them."""

    address: int
    numbers: Floats


class NoInstitution(NamedTuple):
    """In place of an `Institution`, so that no code for one is compiled."""

    measures: int = 0


class Institution(NamedTuple):
    """Bonuses, zealots, and M measures of the user's own."""

    formulas: Formulas  # q bonuses, and then the measures
    has_bonus: bool
    bonus_needs_counts: bool
    measures: int
    group_measures: int  # bit m is set if measure m differs between an agent's groups
    zealots: Integers  # (q,) how many
    seats: Integers  # rows of a strategy, its zealots' number, and their stretch of `candidates`
    candidates: Integers  # nodes; zealots without any are drawn at random
    reserved: Integers  # nodes that no random zealot takes
    measured: Floats  # (R, samples + 2, M) at each sample; summed over all, and over the window
    # The rest is one thread's own.
    marks: Bytes  # (N,) on a graph; see `institution`
    near: Indices  # (N, q) neighbours of each strategy; no rows if no formula needs them
    variables: Floats
    present: Floats  # (M,) the measures at `measured_at`
    measured_at: Integers  # (1,) a time
    fault: Floats  # the variables at which a formula failed, and then its number plus 1


class Dynamics(NamedTuple):
    """The process, and the game as far as graphs and well-mixed populations share it."""

    size: int  # N
    rule: int
    sync: bool
    mean: bool  # fitness is the mean payoff, not the sum
    beta: float
    mutation: float
    absorbs: bool  # nothing changes once all agents have one strategy
    tie: float  # fitnesses this close are equal but for rounding
    relative_tie: float  # and so much of their size more, where no bound on them is known
    linear: bool  # selection
    self_play: int  # games of an agent against itself: 0 or 1
    games: float  # of each agent, when well-mixed
    payoff_range: float
    start: Floats  # (q,) frequencies
    placed: Integers  # rows of a node and the strategy that it then takes
    random_mutant: int  # and one random agent takes this strategy, unless it is −1
    mutual: Floats  # (q, q) cooperation on an edge, both ends added up
    institution: Any


class Clock(NamedTuple):
    """Times, in single updates."""

    end: int
    window: int  # states are averaged from here on
    samples: Integers  # ascending, from 0 to `end`
    trend: Floats  # (samples,) the weights with which counts are summed into `Record.drift`
    midway: int  # the sample at which `Record.midway` is taken
    frames: Integers  # ascending; a subset of `samples`


class Tally(NamedTuple):
    """One thread's running totals."""

    counts: Integers  # (q,)
    strategy_time: Floats  # (q,) counts, summed over the window's states
    cooperation_time: Floats  # (1,) cooperation over all edges, summed likewise
    trajectory: Integers  # (samples, q) counts, summed over this thread's replicates
    progress: Floats  # (1,) replicates done, with their fractions


class Record(NamedTuple):
    """The results on one network, shared by the threads: each replicate has its own row.

    With several points in lanes, q, 1 and N here and in `Tally` are that many times as long.
    """

    next_row: Integers  # (1,) the next replicate that nobody has taken
    stop: Integers  # (1,) set from outside to abandon the work
    first: int  # the number of the replicate in row 0
    duration: Integers  # (R,) updates until fixation, or to the end
    final: Integers  # (R, q) counts
    midway: Integers  # (R, q) counts
    drift: Floats  # (R, q)
    frequency: Floats  # (R, q); no rows if there is no window
    cooperation: Floats  # (R, 1); likewise
    neighbourhood: Floats  # (R, q, q); likewise
    frames: Bytes  # (R, frames, N)


class Block(NamedTuple):
    """Updates on a graph, drawn ahead."""

    focal: Indices  # the agents that are updated
    models: Indices  # a random neighbour of each; or node N, which stands for a mutation
    bins: Bytes  # the leading byte of each uniform draw


class Pairs(NamedTuple):
    """A two-player game on a graph.

    Each agent's summed payoff is kept in fixed point above its strategy's byte, in `Graph.packed`.
    One load fetches both, and integer sums can be patched for ever without drifting.
    """

    earns: Integers  # (q, q) fixed-point payoff of row against column
    yields: Integers  # (q, q) its transpose
    earns_alone: Integers  # (q,) from self-play
    quantum: float  # the payoff that one unit of fixed point stands for


class Arcs(NamedTuple):
    """Those that come into each node, or those that leave it. See `graph.weighted.draw`."""

    offsets: Indices  # (N + 1,)
    ends: Indices  # (A,) the node at the other end
    weights: Floats  # (A,)
    cutoffs: Indices  # (A,) a 32-bit fraction from this on chooses the arc's alias
    aliases: Indices  # (A,) another node's number


class WeightedPairs(NamedTuple):
    """A two-player game on a graph with weights or directions. Fitness is kept as in `Pairs`."""

    earns: Floats  # (q, q) payoffs, in units of 256 quanta
    cooperation: Floats  # (q, q)
    incoming: Arcs
    outgoing: Arcs
    scales: Floats  # (N,) 1; or 1 over `games`, if fitness is the mean
    games: Floats  # (N,) the incoming weights, and self-play
    quantum: float


class Groups(NamedTuple):
    """A group game on a graph, in which each node hosts a group.

    A group points to a row of `payoffs`. Small groups share a table of all groups of their size, in
    which each strategy's count is a digit of the row's number. A large one has a row of its own,
    which is worked out again whenever a member switches.
    """

    kinds: Integers  # (N,) a small group's row of `digits`; a large one's row of `counts`, inverted
    digits: Integers  # (sizes, q) how far one member of each strategy moves the row
    first_rows: Integers  # (N,)
    cooperates: Floats  # (q,) 1 or 0
    # The rest is one thread's own.
    payoffs: Floats  # rows of q, flat
    rows: Indices  # (N,) where each group's row begins
    counts: Floats  # (large groups, q)
    formulas: Formulas
    fault: Integers  # (q,) the counts of a group in which a payoff was not finite


class Tree(NamedTuple):
    """For birth-death; see `graph.tree`."""

    masses: Floats  # (2N,)
    levels: Floats  # (2N,); or none, if the weights fit a double's range as they are
    centre: float  # of β · fitness


class Graph(NamedTuple):
    """A population on a graph, playing `Pairs`."""

    offsets: Indices  # (N + 1,)
    neighbours: Indices  # (2E,)
    degree: int  # of every node, or 0 if they differ
    side: int  # of a periodic lattice with four neighbours, or else 0
    game: Any
    logits: Floats  # (BINS + 1,) the edges of the bins of a Fermi draw u, as logit(u)
    never: Integers  # (BINS,) gaps between packed agents at or below which nobody imitates
    always: Integers  # (BINS,) and above which everybody does
    # The rest is one thread's own.
    packed: Integers  # (N + 1,) with the strategy in the lowest byte; the last is `fermi.SENTINEL`
    block: Block
    pending: Bytes  # (N,) under the synchronous schedule
    chances: Floats  # one for each neighbour of an agent
    unlike: Indices  # (N,) neighbours with another strategy, for `graph.contests`
    tree: Tree


class FermiGraph(Graph):
    """One to which `graph.fermi` applies."""

    __slots__ = ()


class LargeFermiGraph(FermiGraph):
    """One whose agents do not fit in the processor's cache."""

    __slots__ = ()


class ContestGraph(Graph):
    """One to which `graph.contests` applies. Its `never` and `always` bracket the noise."""

    __slots__ = ()


class GroupGraph(Graph):
    """One that plays `Groups`."""

    __slots__ = ()


class WeightedGraph(Graph):
    """One that plays `WeightedPairs`. Its `neighbours` are the incoming arcs."""

    __slots__ = ()


class GroupTable(NamedTuple):
    """A group game of one size n: every way to fill the other places, and the payoffs then."""

    others: Integers  # (M, q) counts that sum to n − 1
    payoffs: Floats  # (M, q)
    ways: Floats  # (q, n), one thread's own


class WellMixed(NamedTuple):
    """A well-mixed population, which is no more than its tally's counts."""

    game: Any  # (q, q) payoffs
    # The rest is one thread's own.
    fitness: Floats  # (q,)
    weights: Floats  # (q,)
    moves: Integers  # (q, q) under the synchronous schedule


class WellMixedGroups(WellMixed):
    """One whose game is a `GroupTable`."""

    __slots__ = ()


class RoleTable(NamedTuple):
    """A game between R roles. Each role's strategies are together, in the order of the roles."""

    firsts: Integers  # (R + 1,) where each role's strategies begin
    sizes: Integers  # (R,) agents
    role_of: Integers  # (q,)
    states: Integers  # (S, R) every choice of one strategy for each role
    payoffs: Floats  # (S, q) against the other roles of each state


class WellMixedRoles(WellMixed):
    """Several of them, whose game is a `RoleTable`."""

    __slots__ = ()
