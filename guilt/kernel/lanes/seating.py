"""Which point is in which lane: it moves on from `Patches` to `Slots` as strategies die out."""

from guilt.kernel.graph.agents import arcs, draw_strategies, strategy_of
from guilt.kernel.instructions import cold
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.lanes.lane import strategy_in
from guilt.kernel.lanes.rows import ROW
from guilt.kernel.lanes.slots import one_of
from guilt.kernel.lanes.state import FLAG, HALF, SLOTS, Kind, Lanes, Slots
from guilt.kernel.lanes.vectors import add_to, load
from guilt.kernel.state import Dynamics, Integers, Tally


@compiled
def populate(lanes: Lanes, dynamics: Dynamics, tally: Tally, key: int) -> None:
    """All points start from the same strategies."""
    cold()
    q, points, cells = len(dynamics.start), len(lanes.betas), lanes.slots.agents
    draw_strategies(lanes.graph, dynamics, tally, key)
    lanes.patches.live[0] = lanes.slots.live[0] = 0
    for band in range(unsigned(len(cells))):
        for at in range(unsigned(cells.shape[1])):
            cells[band, at] = 0
    all_fit = True
    for point in range(points):
        for strategy in range(q):
            tally.counts[point * q + strategy] = tally.counts[strategy]
        all_fit &= _fits_slots(lanes.slots, dynamics, tally, point)
    if all_fit:
        _seat_in_slots(lanes, dynamics, tally, signed(0), points)
    else:
        _seat_all_in_patches(lanes, dynamics)


@inlined
def _seat_all_in_patches(lanes: Lanes, dynamics: Dynamics) -> None:
    graph, patches = lanes.graph, lanes.patches
    points = unsigned(len(patches.points))
    patches.live[0] = points
    for point in range(points):
        patches.points[point] = point
    for band in range(unsigned(len(patches.agents))):
        agents, first = patches.agents[band], band * ROW
        for agent in range(unsigned(dynamics.size)):
            own = strategy_of(graph, agent)
            for place in range(ROW):
                alone = patches.earns[own, own, first + place] * dynamics.self_play
                agents[agent * ROW + place] = alone + signed(own) * (first + place < points)
            for arc in range(*arcs(graph, agent)):
                theirs = strategy_of(graph, unsigned(graph.neighbours[arc]))
                for half in (unsigned(0), unsigned(HALF)):
                    earned = load(patches.earns[own, theirs], first + half)
                    add_to(agents, agent * ROW + half, earned)


@inlined
def _fits_slots(slots: Slots, dynamics: Dynamics, tally: Tally, point: int) -> bool:
    q, possible = len(dynamics.start), 0
    for strategy in range(q):
        possible += tally.counts[point * q + strategy] > 0 or dynamics.mutation > 0
    return possible <= SLOTS and slots.admits[point] > 0


@compiled
def _seat_in_slots(lanes: Lanes, dynamics: Dynamics, tally: Tally, begin: int, end: int) -> None:
    """Give lanes to the points from `begin` to `end`, with the strategies that are on the graph."""
    cold()
    graph, slots = lanes.graph, lanes.slots
    first, q = unsigned(slots.live[0]), len(dynamics.start)
    slots.live[0] += end - begin
    for lane in range(first, unsigned(slots.live[0])):
        slots.points[lane] = unsigned(begin) + lane - first
        at, taken = signed(lane) * SLOTS, 0
        for strategy in range(q):
            if tally.counts[begin * q + strategy] or dynamics.mutation:
                slots.strategies[at + taken] = strategy
                taken += 1
        for slot in range(taken, SLOTS):
            slots.strategies[at + slot] = slots.strategies[at]
        _set_terms(slots, lane)
    for agent in range(unsigned(dynamics.size)):
        cell = one_of(slots, first, strategy_of(graph, agent)) * ((1 << FLAG) + dynamics.self_play)
        for arc in range(*arcs(graph, agent)):
            cell += one_of(slots, first, strategy_of(graph, unsigned(graph.neighbours[arc])))
        for lane in range(first, unsigned(slots.live[0])):
            slots.agents[lane // ROW, agent * ROW + lane % ROW] = cell


@compiled
def _set_terms(slots: Slots, lane: int) -> None:
    """For the point that has come into this lane."""
    cold()
    point = unsigned(slots.points[lane])
    at, first = lane % ROW, signed(lane) * SLOTS
    for scale in range(slots.earns.shape[1]):
        for against in range(SLOTS):
            for own in range(SLOTS):
                earns = slots.earns[point, scale, slots.strategies[first + own]]
                base = earns[slots.strategies[first]] if against else 0
                slots.terms[lane // ROW, at] = earns[slots.strategies[first + against]] - base
                at += ROW


@inlined
def move_on(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> None:
    """Move the points that have few strategies left to slots, and drop those that have fixated."""
    patches, slots = lanes.patches, lanes.slots
    for lane in range(patches.live[0] - 1, -1, -1):
        point = patches.points[lane]
        if not _has_fixated(lanes, dynamics, tally, point):
            if not _fits_slots(slots, dynamics, tally, point):
                continue
            take_out(lanes, point)
            _seat_in_slots(lanes, dynamics, tally, point, point + 1)
        _vacate(patches, unsigned(lane), unsigned(dynamics.size))
    for lane in range(slots.live[0] - 1, -1, -1):
        if _has_fixated(lanes, dynamics, tally, slots.points[lane]):
            _vacate(slots, unsigned(lane), unsigned(dynamics.size))
            last = slots.live[0]
            for slot in range(SLOTS):
                slots.strategies[lane * SLOTS + slot] = slots.strategies[last * SLOTS + slot]
            _set_terms(slots, unsigned(lane))


@inlined
def _has_fixated(lanes: Lanes, dynamics: Dynamics, tally: Tally, point: int) -> bool:
    """If so, it notes the winner."""
    q = len(dynamics.start)
    for strategy in range(q):
        if tally.counts[point * q + strategy] == dynamics.size:
            lanes.winners[point] = strategy
            return dynamics.absorbs
    return False


@compiled
def _vacate(kind: Kind, lane: int, size: int) -> None:
    """The last lane in use takes this one's place."""
    cold()
    kind.live[0] -= 1
    last, agents = unsigned(kind.live[0]), kind.agents
    kind.points[lane] = kind.points[last]
    for agent in range(size):
        source = last // ROW, agent * ROW + last % ROW
        agents[lane // ROW, agent * ROW + lane % ROW] = agents[source]
        agents[source] = 0


@compiled
def take_out(lanes: Lanes, point: int) -> None:
    """Put one point's strategies on the graph."""
    cold()
    packed = lanes.graph.packed
    if not (_copy_lane(lanes.patches, point, packed) or _copy_lane(lanes.slots, point, packed)):
        for agent in range(unsigned(len(packed) - 1)):
            packed[agent] = lanes.winners[point]


@inlined
def _copy_lane(kind: Kind, point: int, packed: Integers) -> bool:
    """Return whether the point has a lane of this kind."""
    for lane in range(unsigned(kind.live[0])):
        if kind.points[lane] == point:
            agents = kind.agents[lane // ROW]
            for agent in range(unsigned(len(packed) - 1)):
                packed[agent] = strategy_in(kind, agents, agent, lane)
            return True
    return False
