"""Blocks of updates, drawn once and played in one band of lanes after another."""

from guilt.kernel.graph import zealots
from guilt.kernel.graph.agents import ONE
from guilt.kernel.graph.draws import after_stillness, block_length, draw_block
from guilt.kernel.graph.pairs import games_of
from guilt.kernel.jit import by_type, compiled, inlined, signed, unsigned
from guilt.kernel.lanes import patches, slots
from guilt.kernel.lanes.lane import add_to_window, strategy_in
from guilt.kernel.lanes.rows import ROW
from guilt.kernel.lanes.seating import move_on
from guilt.kernel.lanes.state import Agents, Kind, Lanes, Patches, Slots
from guilt.kernel.lanes.vectors import lowest_bit
from guilt.kernel.rules import another, fermi_accepts
from guilt.kernel.state import Clock, Dynamics, Tally

_screen = by_type({Patches: patches.screen, Slots: slots.screen})
_exact_payoff = by_type({Patches: patches.exact_payoff, Slots: slots.exact_payoff})
_switch = by_type({Patches: patches.switch, Slots: slots.switch})


@inlined
def _exact_fitness(
    kind: Kind, agents: Agents, lanes: Lanes, dynamics: Dynamics, agent: int, lane: int
) -> float:
    total = _exact_payoff(kind, agents, lanes, dynamics, agent, lane)
    fitness: float = float(total) * lanes.quanta[kind.points[lane]]
    return fitness / games_of(lanes.graph, dynamics, agent) if dynamics.mean else fitness


@inlined
def _play(
    kind: Kind,
    lanes: Lanes,
    dynamics: Dynamics,
    tally: Tally,
    key: int,
    time: int,
    length: int,
    states: int,
) -> None:
    """The block at whose start `states` of the window are left; that is 0 before the window."""
    block, live = lanes.graph.block, unsigned(kind.live[0])
    for band in range((live + ROW - ONE) // ROW):
        agents, i = kind.agents[band], signed(0)
        while True:
            i, open_lanes = _screen(kind, lanes, dynamics, tally, band, i, length, states)
            if i == length:
                break
            agent, model = unsigned(block.focal[i]), unsigned(block.models[i])
            is_mutation = model == unsigned(dynamics.size)
            if is_mutation:
                open_lanes = (ONE << min(live - band * ROW, ROW)) - ONE
            while open_lanes:
                lane = band * ROW + lowest_bit(open_lanes)
                open_lanes &= open_lanes - ONE
                if is_mutation:
                    old = signed(strategy_in(kind, agents, agent, lane))
                    new = unsigned(another(old, len(dynamics.start), key, time + i))
                else:
                    advantage = _exact_fitness(kind, agents, lanes, dynamics, model, lane)
                    advantage -= _exact_fitness(kind, agents, lanes, dynamics, agent, lane)
                    beta = lanes.betas[kind.points[lane]]
                    if not fermi_accepts(beta, advantage, block.bins[i], key, time + i):
                        continue
                    new = strategy_in(kind, agents, model, lane)
                if states:
                    add_to_window(kind, agents, lanes, tally, agent, lane, new, states - i)
                _switch(kind, agents, lanes, dynamics, tally, agent, lane, new)
            i += 1


@compiled
def advance(
    lanes: Lanes, dynamics: Dynamics, clock: Clock, tally: Tally, key: int, time: int, until: int
) -> int:
    """As `graph.updates.advance`, but it notices fixation only at `until`."""
    time = after_stillness(dynamics, tally, key, time, until)
    while time < until:
        length = block_length(time, until)
        states = clock.end - time if time >= clock.window else 0
        draw_block(lanes.graph, dynamics, key, time, length)
        zealots.spare(dynamics.institution, lanes.graph.block, length)
        _play(lanes.patches, lanes, dynamics, tally, key, time, length, states)
        if lanes.slots.live[0]:
            slots.draw_fine_bins(lanes.slots.bins, lanes.graph.block.bins, key, time, length)
            _play(lanes.slots, lanes, dynamics, tally, key, time, length, states)
            slots.count_gains(lanes.slots, dynamics, tally)
        time = after_stillness(dynamics, tally, key, time + length, until)
    move_on(lanes, dynamics, tally)
    return until


@inlined
def all_fixated(lanes: Lanes, dynamics: Dynamics, tally: Tally) -> bool:
    return not (lanes.patches.live[0] or lanes.slots.live[0])
