"""What every method provides."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

import xarray as xr

from guilt.checked import Checked
from guilt.methods.result import Result, Variable
from guilt.process.scenario import AnyScenario, Scenario
from guilt.progress import Progress

# What one update depends on, in a finite population.
UPDATE_KEYS = frozenset({"beta", "rule", "fitness", "selection", "self_play", "payoff.bonus"})


class Cost(NamedTuple):
    """Rough estimates for one point, to share out the work and to refuse what cannot fit."""

    seconds: float  # on one core
    working_bytes: int = 0
    result_bytes: int = 0  # beyond a few matrices
    trajectory_bytes: int = 0  # in a sweep, this is needed again for each length of run


class Method(Checked):
    """A way to compute a point. Its fields are the keys of its file in conf/method/.

    Planning loads every method, so each imports numba and SciPy's solvers only when it computes.
    """

    prefix: ClassVar[str] = "method."
    variables: ClassVar[dict[str, Variable]]  # all that it can return
    # Keys of the process, "payoff.bonus" and "measures". Any other must keep its default.
    process_keys: ClassVar[frozenset[str]] = frozenset()
    protocol_keys: ClassVar[frozenset[str]] = frozenset()  # any other has no effect
    on_graphs: ClassVar[bool] = False
    finite: ClassVar[bool] = True  # whether the population has a size

    name: str

    def check(self, scenario: Scenario) -> None:
        """Raise `InputError` for a scenario that this method cannot compute."""

    def cautions(self, scenario: Scenario) -> list[str]:
        """What a user should know of a scenario before it is computed."""
        return []

    @abstractmethod
    def cost(self, scenario: Scenario, threads: int) -> Cost: ...

    def batches(self, scenarios: Sequence[AnyScenario]) -> list[list[AnyScenario]]:
        """Divide the scenarios into those that are best computed together."""
        return [[scenario] for scenario in scenarios]

    def load(self, scenarios: Sequence[Scenario]) -> None:
        """Compile what a batch needs, so that jobs in other processes find it on disk."""

    @abstractmethod
    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        """Yield the results of one of the `batches`, in order."""

    def headline(self, scenario: Scenario) -> list[str]:
        """The metrics by which to compare runs."""
        frequencies = [f"frequency_{name}" for name in scenario.game.names]
        levels = [] if scenario.game.cooperation is None else ["cooperation"]
        return [*levels, *(scenario.measures or ()), *frequencies]

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        """What a user should know before trusting these merged results."""
        return []
