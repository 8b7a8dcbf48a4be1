"""From a list of edges, or an igraph or NetworkX graph, to a `Network`."""

from collections.abc import Collection
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from guilt.checked import Checked
from guilt.errors import InputError, counted
from guilt.population.labels import Labels, label_array
from guilt.population.network import Network, require_within_limits

if TYPE_CHECKING:
    import igraph

Edges = NDArray[np.integer[Any]]  # (E, 2)
# Whether the edges are arcs: all, none or each. None if their source does not say.
OneWay = bool | NDArray[np.bool_] | None
_LIGHTEST, _HEAVIEST = 1e-100, 1e100


class Ties(Checked):
    """What to use of a file or a given graph, beyond who is joined to whom."""

    weighted: bool = False
    directed: bool = False

    def settings(self) -> list[str]:
        """Those that are set, as on the command line."""
        return [f"{key}=true" for key, is_set in self if is_set]


PLAIN = Ties()


def from_edges(
    nodes: int,
    edges: Edges,
    source: str,
    *,
    one_way: OneWay = False,
    weights: NDArray[np.float64] | None = None,
    labels: Collection[Any] | None = None,
    ties: Ties = PLAIN,
) -> Network:
    """Drop loops, isolated nodes and what `ties` does not ask for, and record what that took."""
    require_within_limits(nodes, len(edges), source)
    names = None if labels is None else label_array(labels)
    has_weights = weights is not None and bool((weights != 1).any())
    amounts, is_loop = None, edges[:, 0] == edges[:, 1]
    is_kept = ~is_loop
    if ties.weighted:
        amounts = np.ones(len(edges)) if weights is None else weights
        _require_weights(amounts[is_kept], edges[is_kept], names, source)
        is_kept &= amounts > 0
    if not is_kept.any():
        raise InputError(f"{source} has no edge between two nodes. Give a network with edges.")
    tails, heads = edges[is_kept].astype(np.int64).T
    is_arc = np.broadcast_to(True if one_way is None else one_way, len(edges))[is_kept]
    if ties == PLAIN:
        arcs, amounts = _distinct(np.r_[tails * nodes + heads, heads * nodes + tails]), None
    else:
        kept = None if amounts is None else amounts[is_kept]
        arcs, amounts = _with_ties(nodes, tails, heads, is_arc, kept, ties.directed)
    network, is_linked = _of_arcs(nodes, arcs, amounts, ties.directed)

    loops, zeros = int(is_loop.sum()), int((~is_kept & ~is_loop).sum())
    repeats = len(tails) - network.edges if not ties.directed else 0
    # A list that does not say shows itself to be directed by having only some pairs both ways.
    may_be_directed = not ties.directed and bool(repeats if one_way is None else is_arc.any())
    lone = may_be_directed and _has_lone_arcs(nodes, tails, heads, is_arc, one_way is not None)
    isolated = int((~is_linked).sum())
    repairs = (
        (lone, "made directed edges undirected (directed=true keeps one-way ties)"),
        (may_be_directed and not lone and one_way is not None, "made directed edges undirected"),
        (ties.directed and not network.is_directed, "found no one-way tie for directed=true"),
        (has_weights and not ties.weighted, "ignored weights (weighted=true uses them)"),
        (ties.weighted and not has_weights, "found no weight but 1"),
        (loops, f"dropped {counted(loops, 'self-loop')}"),
        (zeros, f"dropped {counted(zeros, 'edge')} of weight 0"),
        (repeats, f"merged {counted(repeats, 'repeated or reversed edge')}"),
        (isolated, f"dropped {counted(isolated, 'isolated node')}"),
    )
    return replace(
        network,
        repairs=tuple(repair for needed, repair in repairs if needed),
        labels=None if names is None else names[np.argsort(~is_linked, kind="stable")],
    )


def _distinct(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    keys.sort()  # and not np.unique, whose hashing takes ten times as long
    return keys[np.diff(keys, prepend=-1) > 0]


def _has_lone_arcs(
    nodes: int, tails: Edges, heads: Edges, is_arc: NDArray[np.bool_], is_stated: bool
) -> bool:
    forth, back = tails * nodes + heads, heads * nodes + tails
    arcs = _distinct(np.r_[forth, back[~is_arc]])
    both_ways = len(_distinct(np.r_[forth, back]))
    return len(arcs) < both_ways and (is_stated or 2 * len(arcs) > both_ways)


def _require_weights(
    weights: NDArray[np.float64], edges: Edges, labels: Labels | None, source: str
) -> None:
    is_fit = (weights == 0) | ((weights >= _LIGHTEST) & (weights <= _HEAVIEST))
    for edge, weight in zip(edges[~is_fit], weights[~is_fit], strict=True):
        tail, head = edge if labels is None else labels[edge]
        fault = "no number for its weight" if np.isnan(weight) else f"the weight {weight:g}"
        raise InputError(
            f"{source}: the edge from {tail} to {head} has {fault}, and weighted=true needs 0 or "
            f"one from {_LIGHTEST:g} to {_HEAVIEST:g}. Correct it, or leave weighted out."
        )


def _with_ties(
    nodes: int,
    tails: Edges,
    heads: Edges,
    is_arc: NDArray[np.bool_],
    weights: NDArray[np.float64] | None,
    directed: bool,
) -> tuple[NDArray[np.int64], NDArray[np.float64] | None]:
    """The arcs as head · nodes + tail, in order; and their weights."""
    keys = np.r_[heads * nodes + tails, (tails * nodes + heads)[~is_arc]]
    if weights is None:
        return _distinct(keys), None
    arcs, totals, _ = _added_up(keys, np.r_[weights, weights[~is_arc]])
    if not directed:
        back = arcs % nodes * nodes + arcs // nodes
        arcs, totals, ways = _added_up(np.r_[arcs, back], np.r_[totals, totals])
        totals /= ways
    return arcs, None if (totals == 1).all() else totals


def _added_up(
    keys: NDArray[np.int64], weights: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[np.int64]]:
    """For each key, its total and its count. The order of the list changes no rounding."""
    order = np.lexsort((weights, keys))
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    totals = np.add.reduceat(weights[order], firsts)
    return keys[order][firsts], totals, np.diff(firsts, append=len(keys))


def _of_arcs(
    nodes: int, arcs: NDArray[np.int64], weights: NDArray[np.float64] | None, directed: bool
) -> tuple[Network, NDArray[np.bool_]]:
    """Without the isolated nodes; and which nodes are not."""
    heads, tails = np.divmod(arcs, nodes)
    degrees = np.bincount(heads, minlength=nodes)
    is_linked = degrees > 0
    if directed:
        is_linked[tails] = True
    neighbours = (np.cumsum(is_linked) - 1).astype(np.uint32)[tails]
    network = Network(_offsets(degrees[is_linked]), neighbours, weights)
    is_directed = directed and (network.matrix() != network.matrix().T).nnz > 0
    return replace(network, is_directed=is_directed), is_linked


def from_igraph(
    graph: "igraph.Graph", source: str, labels: Labels | None = None, ties: Ties = PLAIN
) -> Network:
    require_within_limits(graph.vcount(), graph.ecount(), source)
    attribute = next((name for name in ("weight", "value") if name in graph.edge_attributes()), "")
    degrees = np.array(graph.degree())
    is_plain = ties == PLAIN and not (attribute or graph.is_directed())
    if is_plain and graph.ecount() and graph.is_simple() and degrees.all():
        # Node by node, as a Python list of a million-node graph's edges takes 300 MB.
        arcs = chain.from_iterable(map(sorted, map(graph.neighbors, range(graph.vcount()))))
        neighbours = np.fromiter(arcs, np.uint32, 2 * graph.ecount())
        return Network(_offsets(degrees), neighbours, labels=labels)
    return from_edges(
        graph.vcount(),
        np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2),
        source,
        one_way=graph.is_directed(),
        weights=np.array(list(map(_weight, graph.es[attribute]))) if attribute else None,
        labels=labels,
        ties=ties,
    )


def _weight(value: Any) -> float:
    """An edge without one has 1, as in NetworkX."""
    try:
        return 1.0 if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def from_graph(graph: Any, ties: Ties = PLAIN, source: str = "The graph") -> Network:
    """An igraph or NetworkX graph, with its nodes in their own order."""
    import igraph

    if isinstance(graph, igraph.Graph):
        labels = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    elif hasattr(graph, "is_multigraph"):
        # A graph that once came from igraph returns to the order that it had there.
        labels = sorted(graph, key=lambda node: graph.nodes[node].get("_igraph_index", 0))
        graph = igraph.Graph.from_networkx(graph)
    else:
        raise InputError(f"{source} is a {type(graph).__name__}. Give an igraph or NetworkX graph.")
    return from_igraph(graph, source, label_array(labels), ties)


def _offsets(degrees: NDArray[np.integer[Any]]) -> NDArray[np.uint32]:
    return np.concatenate([[0], np.cumsum(degrees)]).astype(np.uint32)
