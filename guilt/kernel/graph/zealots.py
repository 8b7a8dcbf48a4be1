"""Zealots on a graph: where they sit, and how updates pass them over."""

from guilt.kernel.institution import FREE, RESERVED, ZEALOUS
from guilt.kernel.jit import by_type, compiled, inlined, nothing, signed
from guilt.kernel.state import Block, Graph, Institution, NoInstitution
from guilt.kernel.streams import ZEALOT, uniform


@compiled
def _seat(institution: Institution, graph: Graph, key: int) -> None:
    """Mark the zealots' nodes, and give them their strategies."""
    marks, draws = institution.marks, 0
    for node in range(len(marks)):
        marks[node] = FREE
    for node in institution.reserved:
        marks[node] = RESERVED
    seats = institution.seats
    for row in range(len(seats)):
        strategy, left, candidate, end = seats[row, 0], seats[row, 1], seats[row, 2], seats[row, 3]
        is_random = candidate == end
        while left:
            if is_random:
                node = signed(uniform(key, ZEALOT, draws) * len(marks))
                draws += 1
            else:
                node = institution.candidates[candidate]
                candidate += 1
            if marks[node] == FREE or (marks[node] == RESERVED and not is_random):
                marks[node], graph.packed[node] = ZEALOUS, strategy
                left -= 1


@inlined
def _is_zealot(institution: Institution, agent: int) -> bool:
    return bool(institution.marks[agent] == ZEALOUS)


@inlined
def _is_no_zealot(institution: NoInstitution, agent: int) -> bool:
    return False


@compiled
def _spare(institution: Institution, block: Block, length: int) -> None:
    """Make each zealot in a block of Fermi updates its own model, so that no screen lets it by."""
    if len(institution.seats):
        for i in range(length):
            agent = block.focal[i]
            block.models[i] = agent if institution.marks[agent] == ZEALOUS else block.models[i]


seat = by_type({Institution: _seat, NoInstitution: nothing})
is_zealot = by_type({Institution: _is_zealot, NoInstitution: _is_no_zealot})
spare = by_type({Institution: _spare, NoInstitution: nothing})
