"""method=replicator: the path of an infinite, well-mixed population."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from pydantic import Field

from guilt.checked import Real
from guilt.exact.replicator import integrate
from guilt.fitness.group_checks import check_groups
from guilt.methods.method import Cost, Method
from guilt.methods.variables import GROUP_VARIABLES, LEVELS, Variable, group_variables, labelled
from guilt.process.protocol import SAMPLES
from guilt.process.scenario import Scenario
from guilt.progress import Progress

VARIABLES = {
    **LEVELS,
    **GROUP_VARIABLES,
    "trajectory": Variable(("time", "strategy"), "frequency over time"),
}


class Replicator(Method):
    variables = VARIABLES
    process_keys = frozenset({"start"})
    finite = False

    time: Real = Field(gt=0, le=1e9)

    def check(self, scenario: Scenario) -> None:
        check_groups(scenario, self.name, needs_table=True, finite=False)

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        return Cost(1e-4 * self.time, trajectory_bytes=8 * SAMPLES * len(scenario.game.names))

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[xr.Dataset]:
        for scenario in scenarios:
            game, times = scenario.game, np.linspace(0, self.time, SAMPLES)
            trajectory = integrate(game, scenario.process.start_frequencies(game), times, progress)
            final = trajectory[-1]
            cooperation = None if game.cooperation is None else final @ game.cooperation @ final
            values = {"frequency": final, "cooperation": cooperation, "trajectory": trajectory}
            yield labelled(game, VARIABLES, values | group_variables(game), {"time": times})


METHOD = Replicator
