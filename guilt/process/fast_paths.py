"""The quick ways to compute a scenario, each with all that it supports.

Whatever a path does not list sends a scenario the plain way, so a new setting is never ignored.
"""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from guilt.process.scenario import Scenario


class FastPath(NamedTuple):
    """In the terms of `Scenario.settings`. Any other setting must have its default."""

    only: Mapping[str, Container[Any]]  # settings of which it supports these values
    any_value: frozenset[str]  # and those of which it supports all

    def supports(self, scenario: Scenario) -> bool:
        return all(
            key in self.any_value or value in self.only.get(key, ())
            for key, value in scenario.settings.items()
        )


_PAIRS_ON_GRAPH = {"game": {"Game"}, "population": {"graph"}, "schedule": {"async"}}
# The draws, the start and the measuring are shared with the plain way.
_SCREENS_HONOUR = frozenset(
    {"beta", "mutation", "fitness", "self_play", "start", "place", "frames"}
)

# kernel.graph.fermi
FERMI_SCREEN = FastPath(
    _PAIRS_ON_GRAPH | {"rule": {"fermi"}}, _SCREENS_HONOUR | {"zealots", "measures"}
)
# kernel.graph.contests
CONTESTS = FastPath(_PAIRS_ON_GRAPH | {"rule": {"death-birth", "best"}}, _SCREENS_HONOUR)
# kernel.lanes
LANES = FastPath({**FERMI_SCREEN.only, "frames": {1}}, _SCREENS_HONOUR - {"frames"} | {"zealots"})
# kernel.chain
FERMI_FIXATION = FastPath(
    {"game": {"Game"}, "population": {"well-mixed"}, "schedule": {"async"}, "rule": {"fermi"}},
    frozenset({"beta", "fitness"}),
)
FERMI_BETWEEN_ROLES = FastPath(
    {**FERMI_FIXATION.only, "game": {"RoleGame"}}, FERMI_FIXATION.any_value
)
