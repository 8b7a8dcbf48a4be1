"""The topologies that a config can name: each one's keys, and the graph that it builds."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from guilt.checked import Checked, Real, Whole
from guilt.population.edges import from_edges, from_igraph
from guilt.population.network import MAX_NODES, Extent, Network, require_within_limits
from guilt.population.seeding import with_seeded_igraph

if TYPE_CHECKING:
    from igraph import Graph

Size = Annotated[Whole, Field(ge=2, le=MAX_NODES)]
Networks = Annotated[Whole, Field(ge=1, le=100_000)]
Column = Annotated[Whole, Field(ge=1)] | str
FileFormat = Literal[
    "edge-list",
    "two-mode-list",
    "adjacency-list",
    "adjacency-matrix",
    "two-mode-matrix",
    "matrix-market",
    "pajek",
    "graphml",
    "gexf",
    "gml",
    "node-link",
    "dl",
    "tgf",
    "dimacs",
    "metis",
]
_LATTICE_STEPS = {  # down and to the right, from each node to half of its neighbours
    3: ((0, 1), (1, 0)),
    4: ((0, 1), (1, 0)),
    6: ((0, 1), (1, 0), (1, 1)),
    8: ((0, 1), (1, 0), (1, 1), (1, -1)),
}
_MAX_PAIRING_STEPS = 5e7  # a few seconds


class Topology(Checked):
    prefix: ClassVar[str] = "topology."
    default_replicates: ClassVar[int] = 30
    name: str


class WellMixed(Topology):
    size: Whole = Field(ge=1, le=MAX_NODES)  # only a role may have a single agent

    def extent(self) -> Extent:
        return Extent(1, self.size, 0)


class GraphFile(Topology):
    path: str
    format: FileFormat | None = None
    columns: tuple[Column, ...] | None = None
    header: bool | None = None
    comments: bool | None = None
    encoding: str | None = None

    @field_validator("columns", mode="wrap")
    @classmethod
    def _are_two_or_more(cls, value: Any, validate: Any) -> Any:
        with suppress(ValueError):
            columns = validate(value)
            if columns is None or len(set(columns)) == len(columns) >= 2:
                return columns
        raise ValueError(
            "must be two columns, from 1 or by name, as in [2,3] or [from,to]; a third "
            "holds the weights"
        )

    @model_validator(mode="after")
    def _columns_suit_format(self) -> Self:
        if self.columns and self.format not in (None, "edge-list", "two-mode-list"):
            raise ValueError(
                f"topology.columns has no meaning for topology.format={self.format}. Drop one."
            )
        return self


class FunctionTopology(Topology):
    """Beside these it has `_target_`, and the function's own keys."""

    networks: Networks | None = None


class GeneratedTopology(Topology):
    """A family of graphs whose size is known before one is built."""

    @abstractmethod
    def extent(self) -> Extent: ...

    @abstractmethod
    def network(self, seed: int, number: int) -> Network:
        """Build one. It depends on `seed` and on its own number alone."""

    def centre(self) -> int | None:
        """The node in the middle, if there is one."""
        return None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        _, nodes, edges = self.extent()
        require_within_limits(nodes, edges, f"topology={self.name}")
        return self


class Lattice(GeneratedTopology):
    """side × side nodes, numbered row by row.

    With 4 or 8 neighbours it is square, with von Neumann's or Moore's neighbourhood. With 6 it is
    triangular: one diagonal is added. With 3 it is a honeycomb: every other vertical is left out.
    """

    side: Whole = Field(ge=2)
    neighbours: Literal[3, 4, 6, 8]
    periodic: bool = True

    @model_validator(mode="after")
    def _wraps(self) -> Self:
        if self.periodic and self.side < 3:
            raise ValueError(
                f"topology.side={self.side} is too small to wrap: an agent would meet the same "
                "neighbour on both sides. Use at least 3."
            )
        if self.periodic and self.neighbours == 3 and self.side % 2:
            raise ValueError(
                f"topology.side={self.side} is odd, so a honeycomb cannot wrap. "
                "Use an even side, or topology.periodic=false."
            )
        return self

    def extent(self) -> Extent:
        """Without wrapping there are a few edges less."""
        return Extent(1, self.side**2, self.side**2 * self.neighbours // 2)

    def centre(self) -> int:
        return self.side // 2 * self.side + self.side // 2

    def network(self, seed: int, number: int) -> Network:
        side = self.side
        row, column = np.divmod(np.arange(side**2, dtype=np.int32), side)
        edges = []
        for down, right in _LATTICE_STEPS[self.neighbours]:
            to_row, to_column = row + down, column + right
            exists = np.full(side**2, True)
            if not self.periodic:
                exists &= (to_row < side) & (to_column >= 0) & (to_column < side)
            if self.neighbours == 3 and down:
                exists &= (row + column) % 2 == 0
            ends = row * side + column, to_row % side * side + to_column % side
            edges.append(np.column_stack(ends)[exists])
        network = from_edges(side**2, np.concatenate(edges), f"topology={self.name}")
        is_torus = self.periodic and self.neighbours == 4
        return replace(network, is_lattice=True, torus_side=side if is_torus else 0)


class Cycle(GeneratedTopology):
    size: Whole = Field(ge=3, le=MAX_NODES)

    def extent(self) -> Extent:
        return Extent(1, self.size, self.size)

    def centre(self) -> int:
        return self.size // 2

    def network(self, seed: int, number: int) -> Network:
        nodes = np.arange(self.size)
        return from_edges(self.size, np.column_stack([nodes, np.roll(nodes, 1)]), "topology=cycle")


class Star(GeneratedTopology):
    """Node 0 is joined to all the others."""

    size: Size

    def extent(self) -> Extent:
        return Extent(1, self.size, self.size - 1)

    def centre(self) -> int:
        return 0

    def network(self, seed: int, number: int) -> Network:
        leaves = np.arange(1, self.size)
        return from_edges(self.size, np.column_stack([0 * leaves, leaves]), "topology=star")


class RandomTopology(GeneratedTopology):
    size: Size
    networks: Networks


class IgraphTopology(RandomTopology):
    @abstractmethod
    def graph(self, igraph: ModuleType) -> "Graph":
        """Draw one. `igraph` comes with its random generator seeded for this network."""

    def network(self, seed: int, number: int) -> Network:
        drawn = with_seeded_igraph(f"{seed}/{number}", _draw, self)
        # NumPy puts its own large arrays on huge pages, which spares the kernel page look-ups.
        return replace(drawn, offsets=drawn.offsets.copy(), neighbours=drawn.neighbours.copy())


def _draw(igraph: ModuleType, topology: IgraphTopology) -> Network:
    return from_igraph(topology.graph(igraph), f"topology={topology.name}")


class ScaleFree(IgraphTopology):
    """Barabási and Albert's preferential attachment, from a complete graph on m + 1 nodes."""

    default_replicates: ClassVar[int] = 20
    m: Whole = Field(ge=1)

    @model_validator(mode="after")
    def _can_grow(self) -> Self:
        if self.size <= self.m:
            raise ValueError(f"topology.size={self.size} must be above topology.m={self.m}.")
        return self

    def extent(self) -> Extent:
        return Extent(self.networks, self.size, self.m * (2 * self.size - self.m - 1) // 2)

    def graph(self, igraph: ModuleType) -> "Graph":
        # igraph's default, zero_appeal=1, attaches in proportion to degree + 1: smaller hubs.
        core = igraph.Graph.Full(self.m + 1)
        return igraph.Graph.Barabasi(self.size, self.m, zero_appeal=0, start_from=core)


class DegreeTopology(IgraphTopology):
    degree: Real = Field(gt=0)

    @model_validator(mode="after")
    def _degree_fits(self) -> Self:
        if self.degree > self.size - 1 or self.extent().edges < 1:
            raise ValueError(
                f"topology.degree={self.degree:g} is impossible with topology.size={self.size}. "
                f"Use a degree from {2 / self.size:g} to {self.size - 1}."
            )
        return self

    def extent(self) -> Extent:
        return Extent(self.networks, self.size, round(self.size * self.degree / 2))


class ErdosRenyi(DegreeTopology):
    """G(n, m): every graph with this size and mean degree is equally likely."""

    def graph(self, igraph: ModuleType) -> "Graph":
        return igraph.Graph.Erdos_Renyi(self.size, m=self.extent().edges)


class RandomRegular(DegreeTopology):
    degree: Whole = Field(ge=1)

    @model_validator(mode="after")
    def _edges_pair_up(self) -> Self:
        if self.size * self.degree % 2:
            raise ValueError(
                f"topology.size={self.size} and topology.degree={self.degree} are both odd, which "
                "leaves half an edge. Make one of them even."
            )
        return self

    def graph(self, igraph: ModuleType) -> "Graph":
        # igraph pairs up edge ends at random and starts again when stuck. Measured, that takes
        # this many steps, which near the complete graph is hours; its complement takes none.
        steps = self.size * self.degree * (self.size / (self.size - self.degree)) ** 3
        if 2 * self.degree > self.size and steps > _MAX_PAIRING_STEPS:
            sparse = igraph.Graph.K_Regular(self.size, self.size - 1 - self.degree)
            return sparse.complementer(loops=False)
        return igraph.Graph.K_Regular(self.size, self.degree)


class SmallWorld(DegreeTopology):
    """Watts and Strogatz's ring, with each end of an edge rewired with some probability."""

    degree: Whole = Field(ge=2)
    rewiring: Real = Field(ge=0, le=1)

    @model_validator(mode="after")
    def _is_symmetric(self) -> Self:
        if self.degree % 2:
            raise ValueError(
                f"topology.degree={self.degree} must be even: a ring has as many neighbours to "
                "the left as to the right."
            )
        return self

    def graph(self, igraph: ModuleType) -> "Graph":
        return igraph.Graph.Watts_Strogatz(1, self.size, self.degree // 2, self.rewiring)


TOPOLOGIES: dict[str, type[Topology]] = {
    "lattice": Lattice,
    "well-mixed": WellMixed,
    "cycle": Cycle,
    "star": Star,
    "sf": ScaleFree,
    "small-world": SmallWorld,
    "random": ErdosRenyi,
    "regular": RandomRegular,
    "file": GraphFile,
    "function": FunctionTopology,
}


@lru_cache(maxsize=1)  # the same networks serve every point of a sweep
def generate(topology: GeneratedTopology, seed: int) -> tuple[Network, ...]:
    return tuple(topology.network(seed, number) for number in range(topology.extent().networks))
