"""The fate of a single mutant, by simulation on any population."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from pydantic import Field

from guilt.checked import Whole
from guilt.errors import InputError, counted
from guilt.fitness.bounds import require_bounded_fitness
from guilt.fitness.group_checks import check_groups
from guilt.game.game import Game, strategy_index
from guilt.game.group import between
from guilt.game.roles import RoleGame
from guilt.methods.method import UPDATE_KEYS, Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import FIXATION, PAIR, labelled
from guilt.process.placement import placements
from guilt.process.protocol import MAX_REPLICATES
from guilt.process.scenario import Scenario
from guilt.progress import Progress
from guilt.simulation.cost import SECONDS_PER_UPDATE, population_bytes
from guilt.simulation.ensemble import Ensemble
from guilt.simulation.uncertainty.trials import lower_bound, mean_with_error

VARIABLES = {
    **FIXATION,
    "fixation_low": Variable(PAIR, "lower end of the 95% interval"),
    "fixation_high": Variable(PAIR, "upper end of the 95% interval"),
    "fixation_time_sem": Variable(PAIR, "standard error of the fixation time"),
    "trials_fixed": Variable(PAIR, "trials in which the mutant took over"),
    "trials_lost": Variable(PAIR, "trials in which the mutant died out"),
    "trials_unfinished": Variable(PAIR, "trials that hit the step limit"),
}


class Fixation(Method):
    variables = VARIABLES
    process_keys = UPDATE_KEYS | {"schedule", "place"}
    protocol_keys = frozenset({"steps", "unit", "seed"})
    on_graphs = True

    resident: str | tuple[str, ...] | None  # between roles, one for each
    mutant: str | None
    trials: Whole = Field(ge=1, le=MAX_REPLICATES)

    def check(self, scenario: Scenario) -> None:
        scenario.protocol.updates_per_step(scenario.extent.nodes)
        if not scenario.process.absorbs:
            raise InputError(
                f"method=fixation cannot honour rule={scenario.process.rule}, under which no "
                "strategy ever dies out for good. Use method=markov or simulation."
            )
        if isinstance(scenario.game, RoleGame):
            self.among_roles(scenario.game)
            require_bounded_fitness(scenario)
            return
        pair = self.pair(scenario.game)
        check_groups(scenario, self.name, needs_table=False)
        require_bounded_fitness(replace(scenario, game=between(scenario.game, pair)))
        mutant = scenario.game.names[pair[1]]
        for placement in placements(scenario):
            if scenario.process.place and set(placement[:, 1]) != {pair[1]}:
                raise InputError(
                    f"place: method=fixation places the mutant alone, which is {mutant}. "
                    "Name only that one, or change method.mutant."
                )

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        networks, nodes, _ = scenario.extent
        limit = scenario.protocol.steps * scenario.protocol.updates_per_step(nodes)
        updates = networks * self.trials * min(limit, 10 * nodes)  # most mutants die young
        working = 96 * networks * self.trials + population_bytes(scenario, threads)
        return Cost(SECONDS_PER_UPDATE * updates, working)

    def load(self, scenarios: Sequence[Scenario]) -> None:
        from guilt.simulation.threads import load_kernel

        ensemble, *_ = _ensemble(self, scenarios[0])
        load_kernel([ensemble], scenarios[0].first_population())

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        for scenario in scenarios:
            yield estimate_fixation(self, scenario, progress)

    def headline(self, scenario: Scenario) -> list[str]:
        return ["fixation"]

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        if "trials_unfinished" not in results:
            return []
        unfinished = int(results["trials_unfinished"].clip(0).sum())
        if not unfinished:
            return []
        trials = counted(unfinished, "trial")
        return [
            f"{trials} hit the step limit, which widens the interval. "
            "Raise steps, unless the two strategies can coexist for ever."
        ]

    def pair(self, game: Game) -> tuple[int, int]:
        """The positions of the resident and the mutant."""
        if isinstance(self.resident, tuple):
            raise InputError("method.resident takes a list only between roles. Name one strategy.")
        resident, mutant = (
            None if name is None else strategy_index(game, name, f"method.{role}")
            for role, name in (("resident", self.resident), ("mutant", self.mutant))
        )
        if mutant is None:
            mutant = 1 if resident == 0 else 0
        if resident is None:
            resident = 0 if mutant == 1 else 1
        if resident == mutant:
            raise InputError(
                f"method.resident and method.mutant are both {game.names[mutant]}. "
                "Name two strategies; for neutral drift, set beta=0."
            )
        return resident, mutant

    def among_roles(self, game: RoleGame) -> tuple[list[int], int]:
        """The positions of each role's resident, and of the mutant."""
        mutant = None if self.mutant is None else strategy_index(game, self.mutant, "method.mutant")
        residents = [first + (first + 1 != mutant) for first in game.states[0].tolist()]
        if self.resident is not None:
            names = [self.resident] if isinstance(self.resident, str) else self.resident
            labels = [
                name if name in game.names else f"{role}.{name}"
                for role, name in zip(game.roles, names, strict=False)
            ]
            residents = sorted(strategy_index(game, each, "method.resident") for each in labels)
            if len(names) != len(labels) or [*game.role_of[residents]] != [*range(len(game.roles))]:
                example = game.state_name(game.states[0]).replace(" ", ",")
                raise InputError(
                    f"method.resident must list one strategy for each role, as in [{example}]."
                )
        if mutant in residents:
            raise InputError(
                f"method.mutant={self.mutant} is among method.resident. Name another; for neutral "
                "drift, set beta=0."
            )
        return residents, int(residents[0] == 0) if mutant is None else mutant


METHOD = Fixation


def _ensemble(method: Fixation, scenario: Scenario) -> tuple[Ensemble, list[int], int]:
    """With the positions, in its game, of the residents and the mutant."""
    game = scenario.game
    if isinstance(game, RoleGame):
        residents, mutant = method.among_roles(game)
    else:
        game, residents, mutant = between(game, method.pair(game)), [0], 1
    mutants = [
        np.column_stack([each[:, 0], np.ones_like(each[:, 0])]) for each in placements(scenario)
    ]
    ensemble = Ensemble(
        replace(scenario, game=game),
        start=np.eye(len(game.names))[residents].sum(axis=0),
        placements=mutants,
        replicates=range(method.trials),
        window=0,
        samples=np.array([0, scenario.protocol.steps]),
        trend=np.zeros(2),
        frames=np.zeros(0, np.int64),
        whole_game=scenario.game,
        random_mutant=-1 if scenario.process.place else mutant,
    )
    return ensemble, residents, mutant


def estimate_fixation(method: Fixation, scenario: Scenario, progress: Progress) -> Result:
    """Put one mutant among residents, at random or by `place`, many times on each network.

    A trial that hits the step limit counts as lost in the estimate and in the interval's lower end,
    and as fixed in its upper end.
    """
    from guilt.simulation.threads import run

    ensemble, residents, mutant = _ensemble(method, scenario)
    game = ensemble.scenario.game
    (runs,) = run([ensemble], scenario.population(), progress)
    fixed = np.array([each.final[:, mutant] == each.ordinary[mutant] for each in runs])
    lost = np.array([each.final[:, mutant] == 0 for each in runs])
    steps = [each.duration / scenario.protocol.updates_per_step(each.agents) for each in runs]
    time, time_error = mean_with_error(np.array(steps), fixed)
    values = {
        "fixation": fixed.mean(),
        "fixation_low": lower_bound(fixed),
        "fixation_high": 1 - lower_bound(lost),
        "fixation_time": time,
        "fixation_time_sem": time_error,
        "trials_fixed": fixed.sum(),
        "trials_lost": lost.sum(),
        "trials_unfinished": (~fixed & ~lost).sum(),
    }
    resident = " ".join(game.names[each] for each in residents)
    labels = {"resident": [resident], "mutant": [game.names[mutant]]}
    found: dict[str, Any] = {name: [[value]] for name, value in values.items()}
    if not scenario.process.place:  # or a neutral mutant's chance depends on its nodes
        found["neutral_fixation"] = np.mean([1 / each.ordinary[mutant] for each in runs])
    if isinstance(game, RoleGame):
        found["state_fixation"] = np.full(game.payoffs.shape, np.nan)
        found["state_fixation"][(game.states == residents).all(axis=1), mutant] = fixed.mean()
    return labelled(scenario, VARIABLES, found, labels, notes=scenario.population_notes())
