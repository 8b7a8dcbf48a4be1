"""What a reader found in a file, and how that becomes a simple graph."""

import math
import re
import unicodedata
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import counted
from guilt.population.edges import PLAIN, Edges, OneWay, Ties, from_edges
from guilt.population.network import Network

INTEGER = re.compile(r"[+-]?\d{1,100}(\.0*)?")
NUMBER = re.compile(r"[-+−]?[\d.,]+([eE][+-]?\d+)?")
_ENTRIES = {
    **dict.fromkeys(("", "-", ".", "false"), 0.0),
    **dict.fromkeys(("x", "true"), 1.0),
    **dict.fromkeys(("na", "n/a", "nan"), np.inf),
}


@dataclass
class Reading:
    labels: Collection[Any]  # one for each node
    edges: Edges
    one_way: OneWay = None
    weights: NDArray[np.float64] | None = None  # (E,), NaN where there is none
    remarks: list[str] = field(default_factory=list)  # each goes on from "Read FILE: ...; "

    def network(self, source: str, ties: Ties) -> Network:
        """Unweighted, 0 removes an edge only from a list of all pairs, where it must mean that."""
        network = self._from(slice(None), source, ties)
        remarks = list(self.remarks)
        if self.weights is not None and not ties.weighted:
            zeros, negatives = int((self.weights == 0).sum()), int((self.weights < 0).sum())
            joined = self._from(slice(None), source, PLAIN) if zeros and ties.directed else network
            is_complete = 2 * joined.edges == joined.nodes * (joined.nodes - 1)
            if is_complete and network.nodes > 3 and 0 < zeros < len(self.edges):
                network = self._from(self.weights != 0, source, ties)
                remarks.append(f"dropped {counted(zeros, 'pair')} of weight 0")
            elif zeros:
                remarks.append(f"kept {counted(zeros, 'edge')} of weight 0")
            if negatives:
                remarks.append(f"kept {counted(negatives, 'edge')} of negative weight")
        return replace(network, repairs=(*network.repairs, *remarks))

    def _from(self, kept: slice | NDArray[np.bool_], source: str, ties: Ties) -> Network:
        return from_edges(
            len(self.labels),
            self.edges[kept],
            source,
            one_way=self.one_way[kept] if isinstance(self.one_way, np.ndarray) else self.one_way,
            weights=None if self.weights is None else self.weights[kept],
            labels=self.labels,
            ties=ties,
        )


class EdgeCollector:
    """For readers that meet one edge at a time."""

    def __init__(self) -> None:
        self._ends, self._weights, self._are_arcs = array("q"), array("d"), array("b")

    def add(self, source: int, target: int, weight: float = 1.0, *, is_arc: bool) -> None:
        self._ends.append(source)
        self._ends.append(target)
        self._weights.append(weight)
        self._are_arcs.append(is_arc)

    def reading(self, labels: Collection[Any], remarks: Sequence[str] = ()) -> Reading:
        edges = np.frombuffer(self._ends, np.int64).reshape(-1, 2)
        are_arcs = np.frombuffer(self._are_arcs, np.bool_)
        return Reading(labels, edges, are_arcs, np.frombuffer(self._weights), list(remarks))


def weight_in(cell: str, otherwise: float = math.nan) -> float:
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return otherwise


def entry_in(cell: str) -> float:
    """A cell that says whether there is an edge: infinite if missing, and NaN if it is text."""
    return _ENTRIES[word] if (word := cell.lower()) in _ENTRIES else weight_in(cell)


def of_matrix(matrix: NDArray[np.float64], labels: Collection[Any]) -> Reading:
    """Each entry that is not 0 is an edge. A triangle may be one half of a symmetric matrix."""
    is_symmetric = bool((matrix == matrix.T).all())
    edges = np.argwhere(np.triu(matrix) if is_symmetric else matrix)
    is_triangular = not (np.triu(matrix, 1).any() and np.tril(matrix, -1).any())
    one_way = False if is_symmetric else None if is_triangular else True
    return Reading(labels, edges, one_way, matrix[edges[:, 0], edges[:, 1]])


def of_two_mode_matrix(matrix: NDArray[np.float64], labels: Collection[Any]) -> Reading:
    """`labels` are those of the rows, and then of the columns."""
    rows, columns = matrix.shape
    edges = np.argwhere(matrix)
    weights = matrix[edges[:, 0], edges[:, 1]]
    edges[:, 1] += rows
    return Reading(labels, edges, False, weights, [two_kinds(rows, columns)])


def from_one(count: int) -> NDArray[np.int64]:
    """The labels in a format that numbers its nodes from 1."""
    return np.arange(1, count + 1)


def two_kinds(rows: int, columns: int) -> str:
    return f"took the {counted(rows, 'row')} and {counted(columns, 'column')} for two kinds of node"


def of_named_nodes(ids: Collection[str], edges: Edges) -> Reading:
    """`edges` hold positions in `ids`. Their natural order numbers the nodes, not that of rows."""
    keys: list[Any]
    if all(map(INTEGER.fullmatch, ids)):
        keys = [int(node.partition(".")[0]) for node in ids]
    else:
        keys = [(re.sub(r"\d+", lambda run: run[0].zfill(30), node), node) for node in ids]
    rank = {key: i for i, key in enumerate(sorted(set(keys)))}
    labels = [key if isinstance(key, int) else key[1] for key in rank]
    reading = Reading(labels, np.array([rank[key] for key in keys], np.uint32)[edges])
    if len(rank) < len(ids):
        reading.remarks.append("took ids such as 7, 07 and 7.0 for one node")
    elif keys and not isinstance(keys[0], int):
        reading.remarks += _likeness_remarks(ids)
    return reading


def _likeness_remarks(ids: Collection[str]) -> list[str]:
    spellings: dict[str, str] = {}
    remarks: dict[str, str] = {}
    for node in ids:
        plain = " ".join(unicodedata.normalize("NFKC", node).casefold().split())
        if (other := spellings.setdefault(plain, node)) != node:
            how = "differ only in case" if other.casefold() == node.casefold() else "look alike"
            remarks.setdefault(how, f"kept apart ids that {how}, such as {other} and {node}")
    return list(remarks.values())
