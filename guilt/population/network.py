"""A graph without loops or repeated edges, as neighbour arrays."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError, counted
from guilt.population.labels import Labels

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MAX_NODES = 10_000_000
MAX_EDGES = 100_000_000


class Extent(NamedTuple):
    """The number of networks, and the size of each."""

    networks: int
    nodes: int
    edges: int


@dataclass(frozen=True, eq=False)
class Network:
    """Node i plays against, and may copy, ``neighbours[offsets[i]:offsets[i + 1]]``.

    Every node has a neighbour, unless the network is directed: these are then its incoming arcs.
    """

    offsets: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    weights: NDArray[np.float64] | None = None  # beside `neighbours`; none if all are 1
    is_directed: bool = False  # some arc has no reverse of the same weight
    is_lattice: bool = False  # square, and numbered row by row
    torus_side: int = 0  # if it is a periodic lattice with four neighbours
    repairs: tuple[str, ...] = ()  # what was changed to make it simple
    # If it was read or given: each node's label, and then those of the isolated nodes it lost.
    labels: Labels | None = None

    @property
    def nodes(self) -> int:
        return len(self.offsets) - 1

    @property
    def edges(self) -> int:
        """Or arcs, if it is directed."""
        return len(self.neighbours) // (1 if self.is_directed else 2)

    @property
    def is_plain(self) -> bool:
        """Whether it has neither weights nor directions."""
        return self.weights is None and not self.is_directed

    @property
    def degrees(self) -> NDArray[np.uint32]:
        return np.diff(self.offsets)

    @property
    def strengths(self) -> NDArray[np.float64]:
        """Each node's incoming weights, added up."""
        if self.weights is None:
            return self.degrees.astype(np.float64)
        return np.asarray(self.matrix().sum(axis=1))

    @cached_property
    def top_degree(self) -> int:
        return int(self.degrees.max())

    @cached_property
    def top_strength(self) -> float:
        return float(self.strengths.max())

    @property
    def is_regular(self) -> bool:
        return self.top_degree * self.nodes == len(self.neighbours)

    def extent(self) -> Extent:
        return Extent(1, self.nodes, self.edges)

    @cached_property
    def digest(self) -> str:
        weights = b"" if self.weights is None else self.weights.tobytes()
        arrays = self.offsets.tobytes() + self.neighbours.tobytes() + weights
        return hashlib.sha256(arrays).hexdigest()

    def matrix(self) -> "csr_array":
        """Entry [v, u] is the weight with which v plays against u."""
        from scipy.sparse import csr_array

        weights = np.ones(len(self.neighbours)) if self.weights is None else self.weights
        return csr_array((weights, self.neighbours, self.offsets), (self.nodes, self.nodes))

    def components(self) -> int:
        from scipy.sparse import csgraph

        return int(csgraph.connected_components(self.matrix(), directed=False)[0])

    def edge_list(self) -> NDArray[np.int32]:
        """Shape (edges, 2): the lower node first, or the one that an arc comes from."""
        arcs = np.column_stack([np.repeat(np.arange(self.nodes), self.degrees), self.neighbours])
        listed = arcs[:, ::-1] if self.is_directed else arcs[arcs[:, 0] < arcs[:, 1]]
        return np.asarray(listed, dtype=np.int32)

    def describe(self) -> str:
        edge = ("" if self.weights is None else "weighted ") + (
            "arc" if self.is_directed else "edge"
        )
        sizes = counted(self.nodes, "node"), counted(self.edges, edge)
        return f"{', '.join(sizes)}, {counted(self.components(), 'component')}"


def require_within_limits(nodes: int, edges: int, source: str) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise InputError(
            f"{source} has {nodes:,} nodes and {edges:,} edges, beyond the limit of "
            f"{MAX_NODES:,} nodes and {MAX_EDGES:,} edges. Use a smaller network."
        )
