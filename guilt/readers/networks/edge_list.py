"""Edge lists: one edge a line, between two ids that may be numbers of any size or names."""

import math
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import counted
from guilt.population.labels import label_array
from guilt.population.network import MAX_NODES
from guilt.population.topologies import GraphFile
from guilt.readers.delimited import Row, Table
from guilt.readers.networks import edge_header, edge_ids
from guilt.readers.networks.edge_columns import (
    given_columns,
    id_columns,
    is_weight,
    refuse_every_pair,
    refuse_two_numberings,
    weight_column,
)
from guilt.readers.networks.edge_evidence import Columns
from guilt.readers.networks.reading import Reading, entry_in, of_named_nodes, weight_in
from guilt.readers.text import TextFile

_DIRECTED = re.compile(r"^(#\s*directed|%\s*asym)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_UNDIRECTED = re.compile(r"^(#\s*undirected|%\s*sym)", re.IGNORECASE | re.MULTILINE)
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")
_BIPARTITE = re.compile(r"%\s*bip\b")  # KONECT numbers each side from 1
_NETWORKX_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([-+\d.e]+)")
_TUPLE = re.compile(r"^[ \t]*\((.*)\),?[ \t]*$", re.MULTILINE)
_ENTRY = re.compile(r"^[ \t]*\((\d+), ?(\d+)\)[ \t]+([-+\d.e]+)[ \t]*$", re.MULTILINE)
_TOP, _SAMPLE = 200, 5000  # rows in which to look for a header, and for the ids' columns


class _Edges(NamedTuple):
    ids: dict[str, int]  # in the order of first mention
    ends: NDArray[np.uint32]  # (E, 2)
    weights: NDArray[np.float64]  # (E,), or none


def read(file: TextFile, source: GraphFile, weighted: bool = False) -> Reading:
    """If the weights will be used, any doubt about them is refused."""
    file = _without_brackets(file)
    table = Table(file, edge_header.comment_mark(source).match, multiline=True)
    rows = _rows(table)
    if not source.columns and table.separator is None:
        edge_ids.refuse_spaced_names(table)
    preamble, names, sample = _split_top(file, source, list(islice(rows, _SAMPLE)))
    ties: list[int] = []  # the columns, if any are given, that say which rows are edges
    if source.columns:
        first, second, *ties = given_columns(file, source.columns, names, sample[0])
        columns = first, second
    else:
        columns = id_columns(file, names, sample)
        if columns == (0, 1) and source.format is None:
            refuse_two_numberings(file, names, [row for row in sample if len(row.cells) > 1])
    weight = ties[0] if ties else weight_column(names, columns, sample[0])
    edge_rows = _with_ties(file, chain(sample, rows), ties, names) if ties else chain(sample, rows)
    ids, ends, weights = _read_edges(file, edge_rows, columns, weight, names)
    edge_ids.refuse_damaged(file, ids, {row.cells[columns[0]] for row in sample}, len(ends))

    commented = []
    if source.comments is not False and columns[0] == 0:
        commented = edge_ids.commented_edges(table, ids, len(sample[0].cells))
    # One that is a node elsewhere begins no comment.
    if source.comments is None and any(row.cells[0] in ids for row in commented):
        return read(file, source.model_copy(update={"comments": False}), weighted)
    remarks = edge_ids.skipped_remark(file, commented, ids, is_told=bool(source.comments))

    if source.header is None:
        _require_right_counts(file, preamble, ids, ends)
        may_be_header = names is None and len(ends) > 2
        if may_be_header and edge_header.first_edge_is_sizes(file, sample[0], list(ids), ends):
            return read(file, source.model_copy(update={"header": True}), weighted)

    reading = of_named_nodes(ids, ends)
    if not source.columns and _are_all_pairs(reading):
        refuse_every_pair(file, names, sample, columns)
    if _DIRECTED.search(file.text[:10_000]):
        reading.one_way = True
    elif _UNDIRECTED.search(file.text[:10_000]):
        reading.one_way = False
    if len(are_arcs := _gephi_arcs(table, names)) == len(ends):
        reading.one_way = are_arcs[weights != 0] if ties else are_arcs
    if source.format == "two-mode-list" or _BIPARTITE.match(file.text):
        _separate_sides(reading)
    reading.weights = weights if len(weights) else _networkx_weights(file, len(ends))
    if ties and not weights.all():
        reading.edges, reading.weights = reading.edges[weights != 0], weights[weights != 0]
        remarks.append(f"dropped {counted(len(ends) - len(reading.edges), 'row')} with no tie")
    if broken := next((row for row in sample if "\n" in "".join(row.cells)), None):
        remarks.append(f"took quoted text over several lines for one cell, from line {broken.line}")
    reading.remarks += remarks
    reading.remarks += [f"took {node} for a node" for node in edge_ids.MISSING if node in ids]
    reading.remarks += [f"took line {row.line} for a header" for row in preamble]
    if columns != (0, 1):
        reading.remarks.append(f"took columns {columns[0] + 1} and {columns[1] + 1} for the ids")
    used = {*columns, *ties, weight, 0 if names and not names[0] else None} - {None}
    if (others := max(len(row.cells) for row in sample) - len(used)) > 0:
        reading.remarks.append(f"ignored {counted(others, 'other column')}")
    if weighted and weight is not None and (ties or is_weight(names, sample, weight, others)):
        _require_plain_weights(file, sample, weight, ties)
        name = f" ({names[weight]})" if names and weight < len(names) else ""
        reading.remarks.append(f"took column {weight + 1}{name} for the weights")
    elif weighted and (weight is not None or (reading.weights is None and others > 0)):
        raise file.error(
            sample[0].line,
            "weighted=true needs a column of weights, and none is plainly that. Name it third, "
            f"as in topology.columns=[{columns[0] + 1},{columns[1] + 1},COLUMN]; or keep only the "
            "ids, so that each pair's rows are counted.",
        )
    return reading


def _gephi_arcs(table: Table, names: list[str] | None) -> NDArray[np.bool_]:
    """For each row whose column Type says so, whether it is directed."""
    lowered = [name.lower() for name in names or ()]
    if "type" not in lowered:
        return np.zeros(0, bool)
    column = lowered.index("type")
    kinds = ("".join(row.cells[column : column + 1]).lower() for row in _rows(table))
    return np.array([kind == "directed" for kind in kinds if kind in ("directed", "undirected")])


def _require_plain_weights(file: TextFile, sample: list[Row], column: int, ties: list[int]) -> None:
    if len(ties) > 1:
        raise file.error(
            sample[0].line,
            "weighted=true takes one column of weights. Give topology.columns three.",
        )
    with_comma = [row for row in sample if "," in "".join(row.cells[column : column + 1])]
    if with_comma and all(_GROUPED.fullmatch(row.cells[column]) for row in with_comma):
        raise file.error(
            with_comma[0].line,
            f"the weight {with_comma[0].cells[column]} could be a decimal or thousands. Write "
            "weights with a decimal point and no separator.",
        )


def _without_brackets(file: TextFile) -> TextFile:
    """Python prints an edge as (1, 2). But in "(0, 0) (0, 1)" the tuples are the ids."""
    if _ENTRY.search(file.text[:1000]):  # of a sparse matrix, as SciPy and MATLAB print it
        return replace(file, text=_ENTRY.sub(r"\1 \2 \3", file.text))
    found = _TUPLE.search(file.text[:1000])
    if found is None or re.match(r"[^()]*\)", found[1]) or "," not in found[1]:
        return file
    return replace(file, text=_TUPLE.sub(r"\1", file.text))


def _rows(table: Table) -> Iterator[Row]:
    text = table.file.text
    has_trailers = "{" in text or re.search(r"#(?<=[ \t,;|]#)", text)
    return map(_without_attributes, table) if has_trailers else iter(table)


def _without_attributes(row: Row) -> Row:
    """Cut a trailing comment, or NetworkX's {'weight': 1}."""
    for i in range(2, len(row.cells)):
        if row.cells[i].startswith(("{", "#")):
            return Row(row.line, row.cells[:i])
    return row


def _split_top(
    file: TextFile, source: GraphFile, sample: list[Row]
) -> tuple[list[Row], list[str] | None, list[Row]]:
    """The rows above the edges, the columns' names, and the first edges."""
    hint = ", or set topology.comments=false if ids begin with #" if "#" in file.text else ""
    fix = f"Write two node ids on each line{hint}."
    if not sample:
        raise file.error(1, f"the file holds no edges. {fix}")
    has_names = any(isinstance(column, str) for column in source.columns or ())
    skipped = edge_header.preamble_length(sample[:_TOP], source.header)
    if source.header is not False:
        skipped = max(skipped, edge_header.count_rows(sample[:_TOP]))
    if has_names and not skipped and not edge_header.names_in_comment(file, sample[0]):
        skipped = 1
    preamble, sample = sample[:skipped], sample[skipped:]
    if not sample:
        raise file.error(preamble[-1].line, f"no edge follows. {fix}")
    if not preamble:
        names = edge_header.names_in_comment(file, sample[0])
        is_header = names and (has_names or edge_header.is_surely_header(names))
        return preamble, names if is_header else None, sample
    if _are_counts(preamble[-1]):
        return preamble, None, sample
    return preamble, edge_header.column_names(file, preamble[-1], sample), sample


def _are_counts(row: Row) -> bool:
    return all(map(str.isdecimal, row.cells))


def _require_right_counts(
    file: TextFile, preamble: list[Row], ids: dict[str, int], ends: NDArray[np.uint32]
) -> None:
    for row in filter(_are_counts, preamble):
        if not edge_header.gives_sizes(row.cells, ids, ends):
            raise file.error(
                row.line,
                f"this row has {counted(len(row.cells), 'column')}, unlike the rest, and does not "
                "count the nodes or edges that follow. Mend it, or skip it with "
                "topology.header=true.",
            )


def _read_edges(
    file: TextFile,
    rows: Iterable[Row],
    columns: Columns,
    weight: int | None,
    names: list[str] | None,
) -> _Edges:
    ids: dict[str, int] = {}
    ends, weights = array("I"), array("d")
    width, needed = len(names or ()), max(columns) + 1
    for line, cells in rows:
        if cells == names:  # files that were joined end to end
            continue
        width = width or len(cells)
        # Under a header, later columns may be left empty.
        if not needed <= len(cells) <= width or (len(cells) < width and not names):
            raise file.error(
                line,
                f"this row has {counted(len(cells), 'column')}, not {max(width, needed)}. Write "
                "two node ids on each line, separated in the same way throughout, and put quotes "
                "around names that hold the separator. If each row is a node and its neighbours, "
                "set topology.format=adjacency-list.",
            )
        for column in columns:
            node = cells[column]
            if node not in ids:
                _check_new_id(file, line, node, len(ids))
                ids[node] = len(ids)
            ends.append(ids[node])
        if weight is not None:
            weights.append(weight_in(cells[weight]) if weight < len(cells) else np.nan)
    if not ends:
        raise file.error(1, "no edge follows. Write two node ids on each line.")
    return _Edges(ids, np.frombuffer(ends, np.uint32).reshape(-1, 2), np.frombuffer(weights))


def _with_ties(
    file: TextFile, rows: Iterable[Row], ties: list[int], names: list[str] | None
) -> Iterator[Row]:
    """With the first of these columns set to the first entry among them that is an edge, or 0."""
    for line, cells in rows:
        if cells != names:
            padded = cells + [""] * (max(ties) + 1 - len(cells))
            entries = [entry_in(padded[column]) for column in ties]
            if any(map(math.isnan, entries)):
                raise file.error(line, "an entry is no number. Write 0 for no edge.")
            padded[ties[0]] = str(next((each for each in entries if 0 < abs(each) < math.inf), 0))
            yield Row(line, padded)


def _are_all_pairs(reading: Reading) -> bool:
    """Of the nodes that stay, which those with nothing but a loop do not."""
    ends = reading.edges[reading.edges[:, 0] != reading.edges[:, 1]]
    stays = np.zeros(len(reading.labels), bool)
    stays[ends] = True
    nodes = int(stays.sum())
    if nodes < 4 or 2 * len(ends) < nodes * (nodes - 1):
        return False
    is_listed = np.eye(nodes, dtype=bool)
    is_listed[tuple((stays.cumsum() - 1)[ends].T)] = True
    return bool((is_listed | is_listed.T).all())


def _check_new_id(file: TextFile, line: int, node: str, known: int) -> None:
    if not node:
        raise file.error(line, "a node id is empty. Write two node ids on each line.")
    if "\n" in node:
        raise file.error(line, "a node id runs over several lines. Check the quotation marks.")
    if known == MAX_NODES:
        raise file.error(line, f"beyond the limit of {MAX_NODES:,} nodes. Use a smaller network.")


def _networkx_weights(file: TextFile, edges: int) -> NDArray[np.float64] | None:
    found = _NETWORKX_WEIGHT.findall(file.text)
    if not found:
        return None
    return np.array(list(map(weight_in, found))) if len(found) == edges else np.full(edges, np.nan)


def _separate_sides(reading: Reading) -> None:
    labels = label_array(reading.labels)
    used, ends = np.unique(reading.edges + np.array([0, len(labels)]), return_inverse=True)
    reading.labels, reading.edges = labels[used % len(labels)], ends.reshape(-1, 2)
    reading.one_way = False
    reading.remarks.append("took the two columns for two kinds of node")
