"""A simple undirected graph as neighbour arrays, from igraph, NetworkX or a list of edges."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError, counted
from guilt.population.labels import Labels, label_array

if TYPE_CHECKING:
    import igraph

MAX_NODES = 10_000_000
MAX_EDGES = 100_000_000


class Extent(NamedTuple):
    """The number of networks, and the size of each."""

    networks: int
    nodes: int
    edges: int


@dataclass(frozen=True, eq=False)
class Network:
    """Node i's neighbours are ``neighbours[offsets[i]:offsets[i + 1]]``. Every node has one."""

    offsets: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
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
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> NDArray[np.uint32]:
        return np.diff(self.offsets)

    @cached_property
    def top_degree(self) -> int:
        return int(self.degrees.max())

    @property
    def is_regular(self) -> bool:
        return self.top_degree * self.nodes == len(self.neighbours)

    def extent(self) -> Extent:
        return Extent(1, self.nodes, self.edges)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.offsets.tobytes() + self.neighbours.tobytes()).hexdigest()

    def edge_list(self) -> NDArray[np.int32]:
        """Shape (edges, 2), the lower node first."""
        arcs = np.column_stack([np.repeat(np.arange(self.nodes), self.degrees), self.neighbours])
        return np.asarray(arcs[arcs[:, 0] < arcs[:, 1]], dtype=np.int32)

    def describe(self) -> str:
        from scipy.sparse import csgraph, csr_array

        ones = np.ones(len(self.neighbours), dtype=np.int8)
        adjacency = csr_array((ones, self.neighbours, self.offsets), (self.nodes, self.nodes))
        components, _ = csgraph.connected_components(adjacency, directed=False)
        sizes = counted(self.nodes, "node"), counted(self.edges, "edge")
        return f"{', '.join(sizes)}, {counted(components, 'component')}"


def require_within_limits(nodes: int, edges: int, source: str) -> None:
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise InputError(
            f"{source} has {nodes:,} nodes and {edges:,} edges, beyond the limit of "
            f"{MAX_NODES:,} nodes and {MAX_EDGES:,} edges. Use a smaller network."
        )


def from_edges(
    nodes: int,
    edges: NDArray[np.integer[Any]],
    source: str,
    *,
    directed: bool = False,
    weighted: bool = False,
    labels: Collection[Any] | None = None,
) -> Network:
    """Make `edges`, of shape (E, 2), simple and undirected, and record what that took."""
    require_within_limits(nodes, len(edges), source)
    low, high = np.sort(edges.astype(np.int64), axis=1).T
    proper = (low * nodes + high)[low != high]
    proper.sort()  # and not np.unique, whose hashing takes ten times as long
    low, high = np.divmod(proper[np.diff(proper, prepend=-1) > 0], max(nodes, 1))
    if not len(low):
        raise InputError(f"{source} has no edge between two nodes. Give a network with edges.")
    arcs = np.sort(np.concatenate([low * nodes + high, high * nodes + low]))
    degrees = np.bincount(arcs // nodes, minlength=nodes)
    renumbered = np.cumsum(degrees > 0) - 1
    loops, repeats = len(edges) - len(proper), len(proper) - len(low)
    isolated = int((degrees == 0).sum())
    repairs = (
        (directed, "made directed edges undirected"),
        (weighted, "ignored weights"),
        (loops, f"dropped {counted(loops, 'self-loop')}"),
        (repeats, f"merged {counted(repeats, 'repeated or reversed edge')}"),
        (isolated, f"dropped {counted(isolated, 'isolated node')}"),
    )
    isolated_last = np.argsort(degrees == 0, kind="stable")
    return Network(
        _offsets(degrees[degrees > 0]),
        renumbered[arcs % nodes].astype(np.uint32),
        repairs=tuple(repair for needed, repair in repairs if needed),
        labels=None if labels is None else label_array(labels)[isolated_last],
    )


def from_igraph(graph: "igraph.Graph", source: str, labels: Labels | None = None) -> Network:
    require_within_limits(graph.vcount(), graph.ecount(), source)
    weighted = bool({"weight", "value"} & set(graph.edge_attributes()))
    degrees = np.array(graph.degree())
    if (
        graph.ecount()
        and graph.is_simple()
        and degrees.all()
        and not (weighted or graph.is_directed())
    ):
        # Node by node, as a Python list of a million-node graph's edges takes 300 MB.
        arcs = chain.from_iterable(map(sorted, map(graph.neighbors, range(graph.vcount()))))
        neighbours = np.fromiter(arcs, np.uint32, 2 * graph.ecount())
        return Network(_offsets(degrees), neighbours, labels=labels)
    edges = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    return from_edges(
        graph.vcount(),
        edges,
        source,
        directed=graph.is_directed(),
        weighted=weighted,
        labels=labels,
    )


def from_graph(graph: Any) -> Network:
    """An igraph or NetworkX graph, with its nodes in their own order."""
    import igraph

    if isinstance(graph, igraph.Graph):
        labels = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    elif hasattr(graph, "is_multigraph"):
        # A graph that once came from igraph returns to the order that it had there.
        labels = sorted(graph, key=lambda node: graph.nodes[node].get("_igraph_index", 0))
        graph = igraph.Graph.from_networkx(graph)
    else:
        raise InputError(f"graph is a {type(graph).__name__}. Give an igraph or NetworkX graph.")
    return from_igraph(graph, "The graph", label_array(labels))


def _offsets(degrees: NDArray[np.integer[Any]]) -> NDArray[np.uint32]:
    return np.concatenate([[0], np.cumsum(degrees)]).astype(np.uint32)
