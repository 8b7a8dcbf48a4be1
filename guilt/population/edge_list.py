"""Edge lists: one edge a line, between two ids that may be numbers of any size or names."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from guilt.errors import counted
from guilt.population.network import MAX_NODES, Network, from_edges
from guilt.tables import Row, Table, TextFile

_CELL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_COMMENT = re.compile(rf"(?!{_CELL_ERROR.pattern})#|%|//")
_MISSING = frozenset({"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>"})
_RELATIONS = frozenset({"--", "->", "pp", "pd"})  # between the ids, in igraph's and SIF's lists
_NOT_AN_END = re.compile(r"id|index|unnamed: 0|t|time|timestamp|date|year|weight")
_DIRECTED = re.compile(r"^(#\s*directed|%\s*asym)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_BIPARTITE = re.compile(r"%\s*bip\b")  # KONECT numbers each side from 1
_INTEGER = re.compile(r"[+-]?\d{1,100}(\.0*)?")
_NUMBER = re.compile(r"[-+−]?[\d.,]+([eE][+-]?\d+)?")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")  # what a spreadsheet makes of a long id
_END_NAMES = (
    re.compile(r"(source|src|from|head|ego|start)(\W?_?(node|id|name))*|(node|vertex|id)\W?_?[1a]"),
    re.compile(
        r"(target|tgt|dst|dest|to|tail|alter|end)(\W?_?(node|id|name))*|(node|vertex|id)\W?_?[2b]"
    ),
)
_SHORT_END_NAMES = (("u", "v"), ("i", "j"), ("v1", "v2"))  # too like ids to reveal a header
_SAMPLE = 200
_MAX_PREAMBLE = 5
_MAX_UNNAMED_COLUMNS = 4  # KONECT: two ids, a weight and a time


def read_edge_list(file: TextFile, header: bool | None) -> tuple[Network, list[str]]:
    """The network and notes. `header` says whether the first row is one; None works it out."""
    rows = map(_without_attributes, Table(file, _COMMENT.match))
    sample = list(islice(rows, _SAMPLE))
    if not sample:
        raise file.error(1, "the file holds no edges. Write two node ids on each line.")
    # Matrix Market gives its sizes first.
    skipped = 1 if file.text.startswith("%%MatrixMarket") else _preamble_length(sample, header)
    preamble, sample = sample[:skipped], sample[skipped:]
    if not sample:
        raise file.error(preamble[-1].line, "no edge follows. Write two node ids on each line.")
    names = _column_names(file, preamble[-1], sample) if preamble else None
    indexed = names is not None and not names[0]
    columns = _id_columns(file, names, sample)
    ids, edges = _read_edges(file, chain(sample, rows), columns, names)
    if header is None and names is None and len(edges) > 2:
        _refuse_possible_header(file, sample[0], edges)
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


def _preamble_length(sample: list[Row], header: bool | None) -> int:
    """How many rows are titles or the header."""
    if header is False:
        return 0
    head = sample[:_MAX_PREAMBLE]
    for i, row in enumerate(head):
        if _named_ends(row.cells) or _heads_row_labels(sample, i):
            return i + 1
    numeric = [all(map(_NUMBER.fullmatch, row.cells[:2])) for row in sample]
    if True in numeric[:_MAX_PREAMBLE]:
        first = numeric.index(True)
        width = len(sample[first].cells)
        # "hub,1" above "1,2" is an edge; "Karate club 1977" and "i,j" are not.
        edge_like = any(
            len(row.cells) == width and any(map(_NUMBER.fullmatch, row.cells[:2]))
            for row in sample[:first]
        )
        if first and all(numeric[first:]) and not edge_like:
            return first
    titles = next((i for i, row in enumerate(head) if len(row.cells) > 1 or numeric[i]), len(head))
    if titles + 1 < len(sample):
        top, below = sample[titles].cells[2:3], sample[titles + 1].cells[2:3]
        if top and below and _NUMBER.fullmatch(below[0]) and not _NUMBER.fullmatch(top[0]):
            return titles + 1
    return min(titles + bool(header), len(sample))


def _heads_row_labels(sample: list[Row], i: int) -> bool:
    """Whether row i has the empty corner that pandas and R leave above their row labels."""
    corner, *names = sample[i].cells
    if corner or len(names) < 2 or any(len(row.cells) > len(names) for row in sample[:i]):
        return False
    like_names = names[:2] == ["0", "1"] or not any(map(_NUMBER.fullmatch, names))
    return like_names and _has_row_labels(sample[i + 1 :])


def _has_row_labels(rows: list[Row]) -> bool:
    return len({row.cells[0] for row in rows} - {""}) == len(rows)


def _column_names(file: TextFile, above: Row, sample: list[Row]) -> list[str] | None:
    """A name for each column, empty for row labels; None if the row above the edges is a title."""
    unnamed = len(sample[0].cells) - len(above.cells)
    if unnamed <= 0:
        return above.cells
    if unnamed > 1 or len(above.cells) < 2 or not _has_row_labels(sample):
        return None
    # R's write.table has no cell at all above its row labels, and quotes them.
    if f'\n"{sample[0].cells[0]}"' in file.text[:10_000] and sample[0].cells[0].isdecimal():
        return ["", *above.cells]
    if _named_ends(above.cells) or above.cells[:2] == ["V1", "V2"]:
        raise file.error(
            above.line,
            f"the header has {len(above.cells)} names for {len(sample[0].cells)} columns, so the "
            "first may hold row labels. Give each column a name.",
        )
    return None


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls source and target, or the like."""
    source, target = (
        [i for i, cell in enumerate(names) if name.fullmatch(cell.lower())] for name in _END_NAMES
    )
    return (source[0], target[0]) if source and target else None


def _id_columns(file: TextFile, names: list[str] | None, sample: list[Row]) -> tuple[int, int]:
    if names is not None and (ends := _named_ends(names)):
        return ends
    first = sample[0]
    lowered = [name.lower() for name in names or ()]
    labelled_square = (
        names is not None
        and len(sample) > 2
        and [row.cells[0] for row in sample] == names[1 : len(sample) + 1]
    )
    square_of_bits = len(first.cells) == len(sample) > 2 and all(
        set(row.cells) <= {"0", "1"} for row in sample
    )
    if (
        square_of_bits
        or labelled_square
        or (names is None and len(first.cells) > _MAX_UNNAMED_COLUMNS)
    ):
        raise file.error(
            first.line,
            f"{len(first.cells)} columns look like an adjacency matrix, not an edge list. Write "
            "one edge a line, or add a header that names the source and target columns.",
        )
    for source, target in _SHORT_END_NAMES:
        if source in lowered and target in lowered:
            return lowered.index(source), lowered.index(target)
    if len(lowered) > 2 and not lowered[0]:
        return 1, 2
    if lowered and len(first.cells) > 2 and _NOT_AN_END.fullmatch(lowered[0]):
        raise file.error(
            first.line,
            f"it is not clear which of the columns {', '.join(lowered)} hold the node ids. "
            "Name them source and target in the header.",
        )
    if all(len(row.cells) == 3 and row.cells[1] in _RELATIONS for row in sample):
        return 0, 2
    return 0, 1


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


def _refuse_possible_header(file: TextFile, first: Row, edges: np.ndarray) -> None:
    ends = first.cells[:2]
    like_names = ends == ["0", "1"] or not any(map(_NUMBER.fullmatch, ends))  # pandas writes 0,1
    if like_names and not np.isin(edges[1:], edges[0]).any():
        raise file.error(
            first.line,
            f"{ends[0]!r} and {ends[1]!r} appear in no other edge, so this may be a header. "
            "Set topology.header=true or topology.header=false.",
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
