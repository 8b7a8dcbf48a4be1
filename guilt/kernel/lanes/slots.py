"""Fermi updates among at most three strategies: 32 lanes switch at once, without a branch.

Each strategy of a point has a slot, and an agent's cell counts its co-players by slot. Fitness is
linear in those counts, and a switch adds one and the same vector to every neighbour.
"""

from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.instructions import hot_loop, opaque
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.lanes.lane import add_to_window, strategy_in
from guilt.kernel.lanes.rows import CACHED_ROWS, ROW, fetch_rows
from guilt.kernel.lanes.state import (
    FIELD,
    FINE_BITS,
    FLAG,
    MOST_GAMES,
    NEAREST,
    SLOTS,
    WIDTH,
    Lanes,
    Shorts,
    Slots,
)
from guilt.kernel.lanes.vectors import Vector, add_to, load, lowest_bit, mask_of, where
from guilt.kernel.state import Bytes, Dynamics, Tally
from guilt.kernel.streams import ACCEPT, BINS, STRIDE, mix, word

_ONE_IN_1, _ONE_IN_2 = 1, 1 << FIELD
_ONE_IN_EACH = _ONE_IN_1 + _ONE_IN_2


@inlined
def one_of(slots: Slots, lane: int, strategy: int) -> int:
    """What one co-player with this strategy adds to a cell."""
    first = lane * unsigned(SLOTS)
    in_1_or_2 = _ONE_IN_1 if signed(strategy) == slots.strategies[first + ONE] else _ONE_IN_2
    return 0 if signed(strategy) == slots.strategies[first] else in_1_or_2


@inlined
def exact_payoff(
    slots: Slots, agents: Shorts, lanes: Lanes, dynamics: Dynamics, agent: int, lane: int
) -> int:
    """Summed over the agent's games, in fixed point."""
    earns = lanes.earns[unsigned(slots.points[lane]), strategy_in(slots, agents, agent, lane)]
    cell, total = signed(agents[agent * ROW + lane % ROW]), signed(0)
    ones, twos = cell & MOST_GAMES, (cell >> FIELD) & MOST_GAMES
    for slot, count in enumerate((slots.games[agent] - ones - twos, ones, twos)):
        total += count * earns[slots.strategies[signed(lane) * SLOTS + slot]]
    return total


@inlined
def switch(
    slots: Slots,
    agents: Shorts,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    agent: int,
    lane: int,
    new: int,
) -> None:
    """Change an agent's strategy in one lane."""
    point, place = unsigned(slots.points[lane]), lane % ROW
    old = strategy_in(slots, agents, agent, lane)
    change = one_of(slots, lane, new) - one_of(slots, lane, old)
    agents[agent * ROW + place] += change * ((1 << FLAG) + dynamics.self_play)
    arc, end = arcs(lanes.graph, agent)
    while arc != end:
        agents[unsigned(lanes.graph.neighbours[arc]) * ROW + place] += change
        arc = opaque(arc + ONE)
    tally.counts[point * unsigned(len(dynamics.start)) + old] -= 1
    tally.counts[point * unsigned(len(dynamics.start)) + new] += 1


@compiled
def draw_fine_bins(fine: Shorts, bins: Bytes, key: int, time: int, length: int) -> None:
    """Add the next bits of each Fermi draw to its bin, which leaves fewer updates in doubt."""
    hot_loop()
    counter = word(key, ACCEPT) + unsigned(time) * STRIDE
    for i in range(length):
        fine[i] = (bins[i] << FINE_BITS) + signed(mix(counter) >> unsigned(64 - FINE_BITS))
        counter += STRIDE


@inlined
def _load_terms(terms: Shorts, scale: int) -> tuple[Vector, ...]:
    first = scale * unsigned(SLOTS * SLOTS)
    return (
        load(terms, (first + unsigned(0)) * ROW),
        load(terms, (first + unsigned(1)) * ROW),
        load(terms, (first + unsigned(2)) * ROW),
        load(terms, (first + unsigned(3)) * ROW),
        load(terms, (first + unsigned(4)) * ROW),
        load(terms, (first + unsigned(5)) * ROW),
        load(terms, (first + unsigned(6)) * ROW),
        load(terms, (first + unsigned(7)) * ROW),
        load(terms, (first + unsigned(8)) * ROW),
    )


@inlined
def _rough_fitness(terms: tuple[Vector, ...], cells: Vector, games: int) -> Vector:
    holds_1, holds_2 = cells & (1 << FLAG) != 0, cells < 0
    against_0 = where(holds_2, terms[2], where(holds_1, terms[1], terms[0]))
    more_against_1 = where(holds_2, terms[5], where(holds_1, terms[4], terms[3]))
    more_against_2 = where(holds_2, terms[8], where(holds_1, terms[7], terms[6]))
    ones, twos = cells & MOST_GAMES, (cells >> FIELD) & MOST_GAMES
    return against_0 * games + more_against_1 * ones + more_against_2 * twos


@inlined
def _screen(
    slots: Slots,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    band: int,
    first: int,
    length: int,
    states: int,
    is_regular: bool,
) -> tuple[int, int]:
    block, agents, terms = lanes.graph.block, slots.agents[band], slots.terms[band]
    focal, models, bins, brackets = block.focal, block.models, slots.bins, slots.brackets
    nearest, size, self_play = lanes.nearest, dynamics.size, dynamics.self_play
    own_games = other_games = slots.games[0]
    scale = doubtful = unsigned(0)
    table = _load_terms(terms, scale)
    changes = in_2 = table[0] & 0
    i = unsigned(first)
    while i < unsigned(length):
        if size > CACHED_ROWS:
            fetch_rows(agents, nearest, focal, i, unsigned(0))
        agent, model = unsigned(focal[i]), unsigned(models[i])
        if model == unsigned(size):
            break
        own, other = load(agents, agent * ROW), load(agents, model * ROW)
        # What a switch would add to the cells of the agent's co-players; 0 if the two are alike.
        offer = ((other >> FLAG) & _ONE_IN_EACH) - ((own >> FLAG) & _ONE_IN_EACH)
        if not is_regular:
            own_games, other_games = slots.games[agent], slots.games[model]
            scale = unsigned(max(slots.scales[agent], slots.scales[model]))
            table = _load_terms(terms, scale)
        gap = _rough_fitness(table, other, other_games) - _rough_fitness(table, own, own_games)
        at = (scale * unsigned(BINS << FINE_BITS) + unsigned(bins[i])) * unsigned(2)
        accepts = gap > brackets[at + ONE]
        doubtful = mask_of((offer != 0) & (accepts ^ (gap > brackets[at])))
        change = offer & accepts
        switching = mask_of(change != 0) if states else unsigned(0)
        while switching:
            lane = band * ROW + lowest_bit(switching)
            switching &= switching - ONE
            new = strategy_in(slots, agents, model, lane)
            add_to_window(slots, agents, lanes, tally, agent, lane, new, states - signed(i))
        for k in range(NEAREST):
            add_to(agents, unsigned(nearest[agent * unsigned(NEAREST) + unsigned(k)]), change)
        add_to(agents, agent * ROW, offer * ((1 << FLAG) + self_play) & accepts)
        # The sum of the changes overflows its lower field, so the upper one is summed apart.
        changes, in_2 = changes + change, in_2 + ((change + _ONE_IN_1) >> FIELD)
        if own_games - self_play > NEAREST and mask_of(change != 0):
            arc, end = arcs(lanes.graph, agent)
            arc += unsigned(NEAREST)
            while arc < end:
                add_to(agents, unsigned(lanes.graph.neighbours[arc]) * ROW, change)
                arc = opaque(arc + ONE)
        if doubtful:
            break
        i += ONE
    add_to(slots.gains[band], unsigned(0), changes - in_2 * _ONE_IN_2)
    add_to(slots.gains[band], ROW, in_2)
    return signed(i), doubtful


@compiled
def screen(
    slots: Slots,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    band: int,
    first: int,
    length: int,
    states: int,
) -> tuple[int, int]:
    """As `patches.screen`. The constants make a loop without the degrees and the window."""
    hot_loop()
    if lanes.graph.degree and not states:
        return _screen(slots, lanes, dynamics, tally, band, first, length, signed(0), True)
    return _screen(slots, lanes, dynamics, tally, band, first, length, states, False)


@inlined
def count_gains(slots: Slots, dynamics: Dynamics, tally: Tally) -> None:
    """Tell the tally of the switches that `screen` has made."""
    for lane in range(slots.live[0]):
        counts = tally.counts[slots.points[lane] * len(dynamics.start) :]
        for slot in range(1, SLOTS):
            at = lane // WIDTH, (slot - 1) * WIDTH + lane % WIDTH
            counts[slots.strategies[lane * SLOTS + slot]] += slots.gains[at]
            counts[slots.strategies[lane * SLOTS]] -= slots.gains[at]
            slots.gains[at] = 0
