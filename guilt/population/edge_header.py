"""The top of an edge list: which rows are titles or a header, and which columns hold the ids."""

import re

import numpy as np

from guilt.tables import Row
from guilt.text import TextFile

_RELATIONS = frozenset({"--", "->", "pp", "pd"})  # between the ids, in igraph's and SIF's lists
_NOT_AN_END = re.compile(r"id|index|unnamed: 0|t|time|timestamp|date|year|weight")
_NUMBER = re.compile(r"[-+−]?[\d.,]+([eE][+-]?\d+)?")
_END_NAMES = (
    re.compile(r"(source|src|from|head|ego|start)(\W?_?(node|id|name))*|(node|vertex|id)\W?_?[1a]"),
    re.compile(
        r"(target|tgt|dst|dest|to|tail|alter|end)(\W?_?(node|id|name))*|(node|vertex|id)\W?_?[2b]"
    ),
)
_SHORT_END_NAMES = (("u", "v"), ("i", "j"), ("v1", "v2"))  # too like ids to reveal a header
_MAX_PREAMBLE = 5
_MAX_UNNAMED_COLUMNS = 4  # KONECT: two ids, a weight and a time


def preamble_length(sample: list[Row], header: bool | None) -> int:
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


def column_names(file: TextFile, above: Row, sample: list[Row]) -> list[str] | None:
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


def id_columns(file: TextFile, names: list[str] | None, sample: list[Row]) -> tuple[int, int]:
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


def refuse_possible_header(file: TextFile, first: Row, edges: np.ndarray) -> None:
    ends = first.cells[:2]
    like_names = ends == ["0", "1"] or not any(map(_NUMBER.fullmatch, ends))  # pandas writes 0,1
    if like_names and not np.isin(edges[1:], edges[0]).any():
        raise file.error(
            first.line,
            f"{ends[0]!r} and {ends[1]!r} appear in no other edge, so this may be a header. "
            "Set topology.header=true or topology.header=false.",
        )
