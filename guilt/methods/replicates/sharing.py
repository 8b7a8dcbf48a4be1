"""Which points of a sweep run together, in the lanes of `kernel.lanes`."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from guilt.game.group import GroupGame
from guilt.kernel.lanes.state import MAX_LANES, WIDTH
from guilt.methods.point import Point
from guilt.methods.replicates.cost import SECONDS_PER_UPDATE
from guilt.methods.uncertainty.precision import at_largest

_MAX_STRATEGIES = 16  # a point's table of patches grows with their cube
_FEWEST = 3  # points; fewer are quicker one by one
_MAX_BYTES = 128_000_000  # of one thread's lanes
_BATCH_SECONDS = 200  # if run one by one on one core; a kill loses the batch in hand


def share_lanes(points: Sequence[Point]) -> list[list[Point]]:
    alike: dict[Hashable, list[Point]] = {}
    for point in points:
        alike.setdefault(_draws(point) if can_share(point) else id(point), []).append(point)
    return [batch for group in alike.values() for batch in _split(group)]


def can_share(point: Point) -> bool:
    process, game = point.process, point.game
    return (
        (process.rule, process.schedule) == ("fermi", "async")
        and not point.is_well_mixed
        and not isinstance(game, GroupGame)
        and len(game.names) <= _MAX_STRATEGIES
        and point.frames <= 1
        and most_lanes(point) > 0
    )


def most_lanes(point: Point) -> int:
    """That fit in memory."""
    return min(_MAX_BYTES // (4 * WIDTH * point.extent.nodes) * WIDTH, MAX_LANES)


def _draws(point: Point) -> Hashable:
    """Equal for points that make the same random draws, and start from the same strategies."""
    process = point.process.model_dump_json(exclude={"beta"})
    return point.topology, point.protocol, process, point.game.names, point.frames


def _split(points: list[Point]) -> list[list[Point]]:
    if len(points) < _FEWEST:
        return [[point] for point in points]
    largest = at_largest(points[0])
    protocol, (networks, nodes, _) = largest.protocol, largest.extent
    updates = networks * protocol.replicates * protocol.steps * protocol.updates_per_step(nodes)
    vectors = max(int(_BATCH_SECONDS / (SECONDS_PER_UPDATE * updates) / WIDTH), 1)
    count = math.ceil(len(points) / min(vectors * WIDTH, most_lanes(points[0])))
    return [[points[i] for i in part] for part in np.array_split(range(len(points)), count)]
