"""A game, a population, a process and a protocol: what a method is asked about."""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from guilt.game.game import Game
from guilt.game.roles import RoleGame, spans_of
from guilt.population.function import DrawnTopology
from guilt.population.network import Extent, Network
from guilt.population.topologies import GeneratedTopology, IgraphTopology, WellMixed, generate
from guilt.process.agent_formulas import AgentFormulas
from guilt.process.conduct import Conduct
from guilt.process.process import Process
from guilt.process.protocol import Protocol

Population = Sequence[Network] | Sequence[int]  # networks, or one size of a well-mixed population


class Role(NamedTuple):
    strategies: slice
    size: int


@dataclass(frozen=True, eq=False)
class Scenario:
    game: Game
    topology: WellMixed | GeneratedTopology | Network  # a Network if it was read or given
    process: Process
    protocol: Protocol
    frames: int = 0  # snapshots of the population to keep
    bonus: AgentFormulas | None = None
    measures: AgentFormulas | None = None
    behaviour: Conduct | None = None

    @property
    def is_well_mixed(self) -> bool:
        return isinstance(self.topology, WellMixed)

    @property
    def has_ties(self) -> bool:
        """Whether its network has weights or directions."""
        if isinstance(self.topology, DrawnTopology):
            return bool(self.topology.ties.settings())
        return isinstance(self.topology, Network) and not self.topology.is_plain

    @property
    def absorbs(self) -> bool:
        """Whether nothing changes once all agents, zealots included, have one strategy."""
        return self.behaviour.absorbs if self.behaviour else self.process.absorbs

    @property
    def has_institution(self) -> bool:
        """Whether it has bonuses, zealots or measures. A behaviour is always compiled for them."""
        return bool(self.bonus or self.process.zealots or self.measures or self.behaviour)

    @cached_property
    def extent(self) -> Extent:
        if isinstance(self.game, RoleGame):
            return Extent(1, sum(self.game.sizes), 0)
        return self.topology.extent()

    def roles(self, agents: int | None = None) -> list[Role]:
        """Without roles, all `agents` are of one; by default, as many as the topology asks for."""
        game = self.game
        sizes = game.sizes if isinstance(game, RoleGame) else [agents or self.extent.nodes]
        return [Role(*each) for each in zip(spans_of(self.game), sizes, strict=True)]

    def role_sizes(self, agents: int | None = None) -> NDArray[np.int64]:
        """Shape (q,): for each strategy, the agents in its role."""
        roles = self.roles(agents)
        return np.repeat([size for _, size in roles], [span.stop - span.start for span, _ in roles])

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Its kinds of game and population, its rule and schedule, and all that is no default."""
        graph = "weighted or directed graph" if self.has_ties else "graph"
        found = {
            "game": type(self.game).__name__,
            "population": "well-mixed" if self.is_well_mixed else graph,
            "rule": self.process.rule,
            "schedule": self.process.schedule,
        }
        for key, field in type(self.process).model_fields.items():
            if getattr(self.process, key) != field.default:
                found[key] = getattr(self.process, key)
        for own in fields(self):
            if own.default is not MISSING and getattr(self, own.name) != own.default:
                found[own.name] = getattr(self, own.name)
        return found

    def population(self) -> Population:
        if isinstance(self.topology, GeneratedTopology):
            return generate(self.topology, self.protocol.seed)
        if isinstance(self.topology, WellMixed):
            return [self.extent.nodes]
        return [self.topology]

    def networks(self) -> list[Network]:
        """None if it is well-mixed."""
        return [each for each in self.population() if isinstance(each, Network)]

    def first_population(self) -> Network | int:
        """Without building the other networks."""
        if isinstance(self.topology, GeneratedTopology) and self.extent.networks > 1:
            return self.topology.network(self.protocol.seed, 0)
        return self.population()[0]

    def degrees(self) -> list[int]:
        """The numbers of neighbours that occur, in ascending order."""
        found: set[int] = set()
        for each in self.population():
            found |= {each - 1} if isinstance(each, int) else set(each.degrees.tolist())
        return sorted(found)

    def population_notes(self) -> str:
        """What was done to the generated networks. A file's notes come from reading it."""
        if not isinstance(self.topology, IgraphTopology):
            return ""
        asked = self.extent.networks * self.extent.nodes
        dropped = asked - sum(each.nodes for each in generate(self.topology, self.protocol.seed))
        if not dropped:
            return ""
        return f"topology={self.topology.name}: dropped {dropped:,} of {asked:,} nodes as isolated."


AnyScenario = TypeVar("AnyScenario", bound=Scenario)
