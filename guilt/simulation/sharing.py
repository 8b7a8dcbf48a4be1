"""Which points of a sweep run together, in the lanes of `kernel.lanes`."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from guilt.kernel.lanes.state import WIDTH
from guilt.process.fast_paths import LANES
from guilt.process.scenario import AnyScenario, Scenario
from guilt.simulation.cost import SECONDS_PER_UPDATE
from guilt.simulation.uncertainty.precision import at_largest

_MAX_STRATEGIES = 16  # a point's table of patches grows with their cube
_FEWEST = 3  # points; fewer are quicker one by one
_MOST_BANDS = 4
LANE_BYTES = 6  # for each agent
_BYTES_OF_ONE_BAND, _BYTES_OF_SEVERAL = 384_000_000, 128_000_000  # at most, in one thread
_BATCH_SECONDS = 400  # if run one by one on one core; a kill loses the batch in hand


def share_lanes(scenarios: Sequence[AnyScenario]) -> list[list[AnyScenario]]:
    alike: dict[Hashable, list[AnyScenario]] = {}
    for scenario in scenarios:
        alike.setdefault(_draws(scenario) if can_share(scenario) else id(scenario), []).append(
            scenario
        )
    return [batch for group in alike.values() for batch in _split(group)]


def can_share(scenario: Scenario) -> bool:
    return (
        LANES.supports(scenario)
        and len(scenario.game.names) <= _MAX_STRATEGIES
        and most_lanes(scenario) > 0
    )


def most_lanes(scenario: Scenario) -> int:
    """That fit in memory."""
    band = LANE_BYTES * WIDTH * scenario.extent.nodes
    if band > _BYTES_OF_ONE_BAND:
        return 0
    return WIDTH * min(max(_BYTES_OF_SEVERAL // band, 1), _MOST_BANDS)


def _draws(scenario: Scenario) -> Hashable:
    """Equal for points that make the same random draws, and start from the same strategies."""
    process = scenario.process.model_dump_json(exclude={"beta"})
    return scenario.topology, scenario.protocol, process, scenario.game.names, scenario.frames


def _split(scenarios: list[AnyScenario]) -> list[list[AnyScenario]]:
    if len(scenarios) < _FEWEST:
        return [[scenario] for scenario in scenarios]
    largest = at_largest(scenarios[0])
    protocol, (networks, nodes, _) = largest.protocol, largest.extent
    updates = networks * protocol.replicates * protocol.steps * protocol.updates_per_step(nodes)
    bands = max(int(_BATCH_SECONDS / (SECONDS_PER_UPDATE * updates) / WIDTH), 1)
    count = math.ceil(len(scenarios) / min(bands * WIDTH, most_lanes(scenarios[0])))
    return [[scenarios[i] for i in part] for part in np.array_split(range(len(scenarios)), count)]
