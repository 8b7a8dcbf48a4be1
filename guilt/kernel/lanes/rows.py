"""The rows that an update touches, among the `agents` of one band of lanes."""

from guilt.kernel.instructions import prefetch
from guilt.kernel.jit import inlined, unsigned
from guilt.kernel.lanes.state import NEAREST, WIDTH, Agents
from guilt.kernel.state import Indices

ROW = unsigned(WIDTH)
CACHED_ROWS = 3000  # with more, rows are fetched ahead
_AHEAD = 12  # updates between asking for a row and needing it


@inlined
def fetch_rows(agents: Agents, nearest: Indices, focal: Indices, i: int, first: int) -> None:
    """The cache lines of a later update, from lane `first` on, while update `i` is played."""
    prefetch(nearest, unsigned(focal[i + unsigned(2 * _AHEAD)]) * unsigned(NEAREST))
    agent = unsigned(focal[i + unsigned(_AHEAD)])
    prefetch(agents, agent * ROW + first)
    for k in range(NEAREST):
        prefetch(agents, unsigned(nearest[agent * unsigned(NEAREST) + unsigned(k)]) + first)
