"""Networks that a function of the user's draws."""

import json
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field

from guilt.population.edges import Ties, from_graph
from guilt.population.network import Extent, Network
from guilt.population.topologies import RandomTopology
from guilt.user_code.target import Target

SEED = "seed"  # the argument by which a function draws several networks


def network_from(target: Target, arguments: dict[str, Any], ties: Ties) -> Network:
    return from_graph(target.call(**arguments), ties, f"What {target.setting} returns")


class DrawnTopology(RandomTopology):
    """A function with a seed. The sizes are those of its first network."""

    model_config = ConfigDict(arbitrary_types_allowed=True)
    edges: int
    target: Target = Field(exclude=True)
    arguments: str  # as JSON
    ties: Ties
    digest: str  # of the code and the first network

    @classmethod
    def of(
        cls, target: Target, arguments: dict[str, Any], ties: Ties, networks: int, seed: int
    ) -> tuple["DrawnTopology", Network]:
        """With its first network."""
        first = network_from(target, arguments | {SEED: _seed_of(seed, 0)}, ties)
        own: dict[str, Any] = {"size": first.nodes, "edges": first.edges, "networks": networks}
        own |= {"arguments": json.dumps(arguments), "digest": target.digest + first.digest}
        return cls(name="function", target=target, ties=ties, **own), first

    def extent(self) -> Extent:
        return Extent(self.networks, self.size, self.edges)

    def network(self, seed: int, number: int) -> Network:
        arguments = json.loads(self.arguments) | {SEED: _seed_of(seed, number)}
        return network_from(self.target, arguments, self.ties)


def _seed_of(seed: int, number: int) -> int:
    """Below 2³¹, which every library takes, and different for each network of one seed."""
    return int(np.random.SeedSequence(seed).generate_state(1)[0] + np.int64(number)) % 2**31
