"""How a behaviour's call of the world can fail. Compiled code raises only constant messages."""

from guilt.kernel.jit import inlined, signed
from guilt.kernel.state import Integers
from guilt.kernel.world.state import CULPRIT, FAULT, World

CAUSES = (
    "",
    "there is no agent {}. They count from 0 to world.size - 1, and random_neighbour gives -1 "
    "for none",
    "there is no strategy {}. They count from 0 to world.strategies - 1",
    "there is no neighbour number {}. They count from 0 to world.degree(i) - 1",
    "agent {} cannot be linked to itself. Check that the two differ",
    "world.integer({}) has nothing to draw from. Give it 1 or more",
    "the network has outgrown the room for its ties, at a degree of {}. Make fewer links",
    "the cooperation of agent {} is not from 0 to 1. Return a share",
    "a payoff in the group of agent {} is not finite. Correct payoff.earns",
    "cooperation may only look at the population. Leave agent {} as it is",
    "the ties of agent {} are fixed. Add rewires = True to the class",
)
(
    NO_AGENT,
    NO_STRATEGY,
    NO_NEIGHBOUR,
    LOOP,
    NO_CHOICE,
    NO_ROOM,
    NO_SHARE,
    NO_PAYOFF,
    READ_ONLY,
    FIXED_TIES,
) = range(1, len(CAUSES))


@inlined
def require(world: World, holds: bool, fault: int, culprit: int) -> None:
    if not holds:
        world.agents.status[FAULT], world.agents.status[CULPRIT] = fault, culprit
        raise IndexError


@inlined
def below(world: World, index: int, count: int, fault: int) -> int:
    """`index`, which must be whole to compile, and lie from 0 to below `count`."""
    whole = signed(index | 0)
    require(world, 0 <= whole < count, fault, whole)
    return whole


def cause(status: Integers) -> str:
    return CAUSES[status[FAULT]].format(status[CULPRIT])
