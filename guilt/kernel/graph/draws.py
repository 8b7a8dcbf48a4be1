"""A block of updates, drawn ahead. They do not depend on the state, so this vectorises."""

from guilt.kernel.graph import weighted
from guilt.kernel.graph.agents import ONE, lattice_neighbours
from guilt.kernel.instructions import hot_loop, opaque, prefetch
from guilt.kernel.jit import by_type, compiled, inlined, signed, unsigned
from guilt.kernel.rules import mutates
from guilt.kernel.state import (
    Block,
    Dynamics,
    Graph,
    Indices,
    LargeFermiGraph,
    Tally,
    WeightedGraph,
)
from guilt.kernel.streams import PAIR, STRIDE, bin_of, mix, scale, split, times, word

BLOCK = 1024
AHEAD = 32  # updates between asking for an agent and needing it; a block has this much to spare


@inlined
def block_length(time: int, until: int) -> int:
    """Short at first, as most lone mutants die out within a few updates."""
    return min(BLOCK, 128 + time, until - time)


@compiled
def after_stillness(dynamics: Dynamics, tally: Tally, key: int, time: int, until: int) -> int:
    """While every point's population is uniform, pass over the blocks that hold no mutation."""
    hot_loop()
    if not 0 < dynamics.mutation < 1 / BLOCK:
        return time
    for count in tally.counts:
        if 0 < count < dynamics.size:
            return time
    while time < until:
        length, mutations = min(BLOCK, until - time), 0
        for i in range(length):
            mutations += mutates(dynamics.mutation, key, time + i)
        if mutations:
            break
        time += length
    return time


@inlined
def draw_block(graph: Graph, dynamics: Dynamics, key: int, time: int, length: int) -> None:
    block = graph.block
    _draw_agents(block, dynamics.size, key, time, length)
    if dynamics.sync:
        first = time % dynamics.size
        for i in range(length):
            block.focal[i] = first + i
    if graph.side:
        _find_on_lattice(block, graph.side, length)
    else:
        _find_in_lists(graph, length)
    if dynamics.mutation > 0:
        _mark_mutations(block, dynamics.size, dynamics.mutation, key, time, length)


@compiled
def _draw_agents(block: Block, size: int, key: int, time: int, length: int) -> None:
    """For now, `models` takes the 32-bit fraction that will choose a neighbour."""
    hot_loop()
    focal, models, bins = block.focal, block.models, block.bins
    counter = word(key, PAIR) + unsigned(time) * STRIDE
    for i in range(length):
        bits = mix(counter)
        counter += STRIDE
        focal[i], models[i] = split(bits, size)
        bins[i] = bin_of(bits)


@compiled
def _find_neighbours(
    block: Block, offsets: Indices, neighbours: Indices, degree: int, length: int
) -> None:
    hot_loop()
    focal, models = block.focal, block.models
    if degree:
        for i in range(length):
            models[i] = times(focal[i], degree) + scale(models[i], degree)
        for i in range(length):
            models[i] = neighbours[opaque(unsigned(models[i]))]
    else:
        for i in range(length):
            agent = opaque(unsigned(focal[i]))
            begin, end = unsigned(offsets[agent]), unsigned(offsets[agent + ONE])
            models[i] = neighbours[begin + scale(models[i], end - begin)]


@compiled
def _fetch_neighbours(block: Block, offsets: Indices, neighbours: Indices, length: int) -> None:
    """The same for a large graph. Each of two passes asks for its memory ahead."""
    hot_loop()
    focal, models = block.focal, block.models
    for i in range(length):
        prefetch(offsets, unsigned(focal[i + AHEAD]))
        agent = opaque(unsigned(focal[i]))
        begin, end = unsigned(offsets[agent]), unsigned(offsets[agent + ONE])
        models[i] = begin + scale(models[i], end - begin)
    for i in range(length):
        prefetch(neighbours, unsigned(models[i + AHEAD]))
        models[i] = neighbours[opaque(unsigned(models[i]))]


@inlined
def _find_in_cache(graph: Graph, length: int) -> None:
    _find_neighbours(graph.block, graph.offsets, graph.neighbours, graph.degree, length)


@inlined
def _find_in_memory(graph: Graph, length: int) -> None:
    _fetch_neighbours(graph.block, graph.offsets, graph.neighbours, length)


_find_in_lists = by_type(
    {Graph: _find_in_cache, LargeFermiGraph: _find_in_memory, WeightedGraph: weighted.find_models}
)


@compiled
def _find_on_lattice(block: Block, side: int, length: int) -> None:
    """Working a neighbour out is quicker than loading it, and leaves the cache to the agents."""
    hot_loop()
    focal, models = block.focal, block.models
    for i in range(length):
        a, b, c, d = lattice_neighbours(signed(focal[i]), side)
        choice = scale(models[i], 4)
        models[i] = (a if choice == 0 else b) if choice < 2 else (c if choice == 2 else d)


@compiled
def _mark_mutations(block: Block, size: int, rate: float, key: int, time: int, length: int) -> None:
    hot_loop()
    models = block.models
    for i in range(length):
        models[i] = size if mutates(rate, key, time + i) else models[i]
