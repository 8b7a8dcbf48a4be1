"""Which strategies weak selection favours on a graph, to first order in β."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from guilt.errors import InputError
from guilt.exact.weak_selection import BYTES_PER_PAIR, RULES, Effects, effects, effects_when_mixed
from guilt.game.game import Game
from guilt.methods.method import UPDATE_KEYS, Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import labelled
from guilt.population.topologies import RandomTopology
from guilt.process.agent_formulas import constant_bonuses, require_constant
from guilt.process.scenario import AnyScenario, Scenario
from guilt.progress import Progress, part_of

MAX_NODES = 30_000
VARIABLES = {
    "critical_ratio": Variable((), "b/c at which C and D fixate equally often"),
    "sigma": Variable((), "structure coefficient"),
    "frequency_slope": Variable(("strategy",), "derivative of the frequency in β, at 0"),
    "network_critical_ratio": Variable(("network",), "critical b/c of one network"),
}


class WeakSelection(Method):
    variables = VARIABLES
    process_keys = UPDATE_KEYS - {"beta"}
    on_graphs = True

    def check(self, scenario: Scenario) -> None:
        if type(scenario.game) is not Game:
            raise _refusal("a group game or roles", "Give a two-player game")
        if scenario.process.rule not in RULES:
            raise _refusal(f"rule={scenario.process.rule}", f"Use rule={' or '.join(RULES)}")
        require_constant(
            scenario.bonus, "method=weak-selection", "Use a constant, or method=fixation."
        )
        if not scenario.is_well_mixed and scenario.extent.nodes > MAX_NODES:
            raise _refusal(f"over {MAX_NODES:,} nodes", "Use a smaller network")
        for network in scenario.networks():
            if network.is_directed:
                raise _refusal("directed=true", "Leave it out")
            if (components := network.components()) > 1:
                raise _refusal(f"a network of {components:,} components", "Give a connected one")

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        networks, nodes, _ = scenario.extent
        pairs = 0 if scenario.is_well_mixed else nodes**2
        return Cost(2e-3 + 1e-6 * networks * pairs, BYTES_PER_PAIR * pairs)

    def batches(self, scenarios: Sequence[AnyScenario]) -> list[list[AnyScenario]]:
        """Points that differ only in their games share one solution."""
        alike: dict[Hashable, list[AnyScenario]] = {}
        for each in scenarios:
            seed = each.protocol.seed if isinstance(each.topology, RandomTopology) else None
            alike.setdefault((each.topology, seed, each.process.model_dump_json()), []).append(each)
        return list(alike.values())

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        first, networks = scenarios[0], scenarios[0].networks()
        found = [
            effects(network, first.process, part_of(progress, number, len(networks)))
            for number, network in enumerate(networks)
        ] or [effects_when_mixed(first.extent.nodes, first.process)]
        sizes = [network.nodes for network in networks] or [first.extent.nodes]
        mean, scaled = Effects(*np.mean(found, axis=0)), Effects(*np.dot(sizes, found) / len(sizes))
        with np.errstate(divide="ignore", invalid="ignore"):
            of_graphs: dict[str, Any] = {
                "critical_ratio": _critical_ratio(mean),
                "sigma": np.divide(
                    mean.of_paying - mean.of_giving, mean.of_paying + mean.of_giving
                ),
                "network_critical_ratio": list(map(_critical_ratio, found)),
            }
        for scenario in scenarios:
            values = of_graphs | {"frequency_slope": _slopes(scenario, scaled)}
            yield labelled(scenario, VARIABLES, values, notes=first.population_notes())

    def headline(self, scenario: Scenario) -> list[str]:
        slopes = [f"frequency_slope_{name}" for name in scenario.game.names]
        return ["critical_ratio", "sigma", *slopes]


METHOD = WeakSelection


def _refusal(setting: str, fix: str) -> InputError:
    return InputError(
        f"method=weak-selection cannot honour {setting}. {fix}, or use method=simulation."
    )


def _critical_ratio(found: Effects) -> float:
    return float(np.divide(-found.of_paying, found.of_giving + 0.0))


def _slopes(scenario: Scenario, scaled: Effects) -> Any:
    """(N/q²) Σ_j d(ρ of i among j − ρ of j among i)/dβ, from N times the effects."""
    payoffs, bonuses = scenario.game.payoffs, constant_bonuses(scenario.bonus, scenario.game)
    # N·K·σ and N·K.
    alike, unlike = (
        (scaled.of_giving - scaled.of_paying) / 2,
        -(scaled.of_giving + scaled.of_paying) / 2,
    )
    own = alike * payoffs.diagonal() + scaled.of_bonus * bonuses
    leads = own[:, None] - own + unlike * (payoffs - payoffs.T)
    return leads.sum(axis=1) / len(payoffs) ** 2
