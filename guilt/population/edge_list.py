"""Edge lists: one edge a line, between two ids that may be numbers of any size or names."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from guilt.errors import counted
from guilt.population.edge_header import (
    column_names,
    id_columns,
    preamble_length,
    refuse_possible_header,
)
from guilt.population.network import MAX_NODES, Network, from_edges
from guilt.tables import Row, Table
from guilt.text import TextFile

_CELL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_COMMENT = re.compile(rf"(?!{_CELL_ERROR.pattern})#|%|//")
_MISSING = frozenset({"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>"})
_DIRECTED = re.compile(r"^(#\s*directed|%\s*asym)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_BIPARTITE = re.compile(r"%\s*bip\b")  # KONECT numbers each side from 1
_INTEGER = re.compile(r"[+-]?\d{1,100}(\.0*)?")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")  # what a spreadsheet makes of a long id
_SAMPLE = 200


def read_edge_list(file: TextFile, header: bool | None) -> tuple[Network, list[str]]:
    """The network and notes. `header` says whether the first row is one; None works it out."""
    rows = map(_without_attributes, Table(file, _COMMENT.match))
    sample = list(islice(rows, _SAMPLE))
    if not sample:
        raise file.error(1, "the file holds no edges. Write two node ids on each line.")
    # Matrix Market gives its sizes first.
    skipped = 1 if file.text.startswith("%%MatrixMarket") else preamble_length(sample, header)
    preamble, sample = sample[:skipped], sample[skipped:]
    if not sample:
        raise file.error(preamble[-1].line, "no edge follows. Write two node ids on each line.")
    names = column_names(file, preamble[-1], sample) if preamble else None
    indexed = names is not None and not names[0]
    columns = id_columns(file, names, sample)
    ids, edges = _read_edges(file, chain(sample, rows), columns, names)
    if header is None and names is None and len(edges) > 2:
        refuse_possible_header(file, sample[0], edges)
    rank = _ranks(list(ids))
    pairs, nodes = rank[edges], int(rank.max()) + 1
    if _BIPARTITE.match(file.text):
        pairs[:, 1] += nodes
        used, pairs = np.unique(pairs, return_inverse=True)
        nodes = len(used)
    network = from_edges(
        nodes,
        pairs,
        str(file.path),
        directed=_DIRECTED.search(file.text[:10_000]) is not None,
        weighted=any(len(row.cells) > 2 + indexed for row in sample)
        or "'weight':" in file.text[:10_000],
    )
    notes = [f"Took line {row.line} of {file.path} for a header." for row in preamble]
    if columns != (0, 1):
        notes.append(f"Took columns {columns[0] + 1} and {columns[1] + 1} for the node ids.")
    return network, notes


def _without_attributes(row: Row) -> Row:
    """Cut a trailing comment, or NetworkX's {'weight': 1}."""
    for i in range(2, len(row.cells)):
        if row.cells[i].startswith(("{", "#")):
            return Row(row.line, row.cells[:i])
    return row


def _read_edges(
    file: TextFile, rows: Iterator[Row], columns: tuple[int, int], names: list[str] | None
) -> tuple[dict[str, int], np.ndarray]:
    ids: dict[str, int] = {}
    ends = array("I")
    width, needed = len(names or ()), max(columns) + 1
    doubtful: dict[str, int] = {}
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
                "around names that hold the separator.",
            )
        for column in columns:
            node = cells[column]
            if node not in ids:
                _check_new_id(file, line, node, len(ids))
                ids[node] = len(ids)
                if node in _MISSING or node[0] == "#":
                    doubtful[node] = line
            ends.append(ids[node])
    _refuse_doubtful_ids(file, doubtful, ids)
    return ids, np.frombuffer(ends, dtype=np.uint32).reshape(-1, 2)


def _check_new_id(file: TextFile, line: int, node: str, known: int) -> None:
    if not node:
        raise file.error(line, "a node id is empty. Write two node ids on each line.")
    if _CELL_ERROR.fullmatch(node):
        raise file.error(line, f"{node} is a spreadsheet error. Fill in the id or delete the row.")
    if _ROUNDED.fullmatch(node):
        raise file.error(
            line, f"a spreadsheet has rounded the id {node}. Export the ids again, as text."
        )
    if known == MAX_NODES:
        raise file.error(line, f"beyond the limit of {MAX_NODES:,} nodes. Use a smaller network.")


def _refuse_doubtful_ids(file: TextFile, doubtful: dict[str, int], ids: dict[str, int]) -> None:
    if not doubtful:
        return
    # Among names, NA may be Namibia.
    numbered = all(node in _MISSING or _INTEGER.fullmatch(node) for node in ids)
    commented = set(re.findall(r"^ *(#[^\s,;|]+)", file.text, re.MULTILINE))
    for node, line in doubtful.items():
        if numbered:
            raise file.error(line, f"{node} marks a missing id. Fill it in or delete the row.")
        if node in commented:
            raise file.error(
                line,
                f"{node} is a node here, but lines that begin with it are comments. "
                "Put quotes around ids that begin with #.",
            )


def _ranks(ids: list[str]) -> np.ndarray:
    """Number the nodes in the natural order of their ids, so the rows' order does not matter."""
    keys: list[object]
    if all(map(_INTEGER.fullmatch, ids)):
        keys = [int(node.partition(".")[0]) for node in ids]
    else:
        keys = [(re.sub(r"\d+", lambda run: run[0].zfill(30), node), node) for node in ids]
    rank = {key: i for i, key in enumerate(sorted(set(keys)))}  # type: ignore[type-var]
    return np.array([rank[key] for key in keys])
