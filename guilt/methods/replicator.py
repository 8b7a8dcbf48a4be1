"""method=replicator: the path of an infinite, well-mixed population."""

from collections.abc import Iterator, Sequence

import numpy as np
from pydantic import Field

from guilt.checked import Real
from guilt.exact.replicator import Flow
from guilt.fitness.group_checks import check_groups
from guilt.game.roles import RoleGame
from guilt.methods.method import Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import GROUP_VARIABLES, LEVELS, group_variables, labelled
from guilt.process.agent_formulas import require_only_shares
from guilt.process.protocol import SAMPLES
from guilt.process.scenario import Scenario
from guilt.progress import Progress

VARIABLES = {
    **LEVELS,
    **GROUP_VARIABLES,
    "trajectory": Variable(("time", "strategy"), "frequency over time"),
    "measure_trajectory": Variable(("time", "quantity"), "measure over time"),
}


class Replicator(Method):
    variables = VARIABLES
    process_keys = frozenset({"start", "payoff.bonus", "measures"})
    finite = False

    time: Real = Field(gt=0, le=1e9)

    def check(self, scenario: Scenario) -> None:
        check_groups(scenario, self.name, needs_table=True, finite=False)
        require_only_shares(scenario.bonus, self.name)
        require_only_shares(scenario.measures, self.name)

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        return Cost(1e-4 * self.time, trajectory_bytes=8 * SAMPLES * len(scenario.game.names))

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        for scenario in scenarios:
            game, flow, times = scenario.game, Flow(scenario), np.linspace(0, self.time, SAMPLES)
            states = flow.integrate(times, progress)
            trajectory = flow.shares(states)
            final = trajectory[-1]
            values = {"frequency": final, "trajectory": trajectory}
            if game.cooperation is not None:
                own = game.cooperation if isinstance(game, RoleGame) else final @ game.cooperation
                values["cooperation"] = own @ final
            if scenario.measures:
                course = flow.measures(states)
                values |= {"measure": course[-1], "measure_trajectory": course}
            yield labelled(scenario, VARIABLES, values | group_variables(game), {"time": times})


METHOD = Replicator
