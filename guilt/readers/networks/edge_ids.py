"""Ids that show an edge list to be damaged or misunderstood, and comments that may be edges."""

import re
from collections.abc import Collection
from itertools import islice

from guilt.errors import InputError, counted
from guilt.readers.delimited import Row, Table
from guilt.readers.networks.edge_header import CELL_ERROR
from guilt.readers.networks.reading import INTEGER, NUMBER
from guilt.readers.text import TextFile

MISSING = ("NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>")
_ROUNDED = r"\d[.,]\d+E\+\d+"  # what a spreadsheet makes of a long id
_SUSPECT = re.compile(rf"^({CELL_ERROR.pattern}|{_ROUNDED})$", re.MULTILINE)
_NUMBERS = re.compile(r"\d+([,; \t]+\d+)+[,;]?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
_FRACTION = re.compile(r"-?\d*\.\d*[1-9]\d*")
_HASHED = re.compile(r"^[ \t]*#[^\s#].*", re.MULTILINE)
_LOOKED_AT = 1000  # ids


def refuse_damaged(
    file: TextFile, ids: Collection[str], sources: Collection[str], edges: int
) -> None:
    """`sources` are a sample of the ids in the first of the two columns."""
    if found := _SUSPECT.search("\n".join(ids)):
        node = found[0]
        if node.startswith("#"):
            raise _error(
                file, node, f"{node} is a spreadsheet error. Fill in the id or delete the row."
            )
        raise _error(
            file, node, f"a spreadsheet has rounded the id {node}. Export the ids again, as text."
        )
    names = [node for node in ids if not (node.isdecimal() or INTEGER.fullmatch(node))]
    # Among names, NA may be Namibia.
    if names and all(node in MISSING for node in names):
        raise _error(
            file, names[0], f"{names[0]} marks a missing id. Fill it in or delete the row."
        )
    for node in names[:_LOOKED_AT]:
        parts = re.split(r"\s*[;,|]\s*", node)
        if len(parts) > 1 and all(part in sources and not part.isdecimal() for part in parts):
            raise _error(file, node, f"{node[:40]!r} is several nodes. Write one edge a line.")
    lists = [node for node in names[:_LOOKED_AT] if _NUMBERS.fullmatch(node)]
    are_all_lists = len(names) == len(ids) and any(map(_NUMBERS.fullmatch, sources))
    if lists and not are_all_lists and not all(map(_GROUPED.fullmatch, lists)):
        raise _error(
            file,
            lists[0],
            f"{lists[0][:40]!r} is several numbers, not one id. Use one separator throughout, or "
            "set topology.format=adjacency-list if they are a node's neighbours.",
        )
    if names and all(node[0] in "[{(<" and node[-1] not in "]})>" for node in sources):
        raise _error(file, names[0], f"{names[0][:40]!r} is no id. Take the brackets out.")
    if names and all(node.endswith(":") for node in sources):
        raise _error(
            file, names[0], f"{names[0][:40]!r} is no id. Set topology.format=adjacency-list."
        )
    hardly_recur = len(names) > max(1.5 * edges, 6)
    if hardly_recur and all(map(_FRACTION.fullmatch, names[:_LOOKED_AT])):
        raise _error(
            file, names[0], f"{names[0]} is a measurement, not an id. Give a list of edges."
        )


def refuse_spaced_names(table: Table) -> None:
    """NetworkX writes an edge's {attributes} right after its two ids, and does not quote those."""
    for line, cells in islice(table, _LOOKED_AT):
        place = next((i for i, cell in enumerate(cells) if cell.startswith("{")), 0)
        if place > 2 and not NUMBER.fullmatch(cells[place - 1]):
            raise table.file.error(
                line,
                f"{place} words stand for two ids. Put quotes around names that hold spaces, or "
                "save the list with commas or tabs.",
            )


def _error(file: TextFile, node: str, message: str) -> InputError:
    found = re.search(rf"(?<![\w.]){re.escape(node)}(?![\w.])", file.text)
    return file.error(file.line_at(found.start()) if found else 1, message)


def commented_edges(table: Table, ids: Collection[str], width: int) -> list[Row]:
    """The lines that begin with #, and that would otherwise be edges to known nodes."""
    file, rows, line, position = table.file, [], 1, 0
    for found in _HASHED.finditer(file.text):
        line, position = line + file.text.count("\n", position, found.start()), found.start()
        if found[0].count('"') % 2 == 0:
            cells = table.split(line, found[0].partition("{")[0])
            if len(cells) == width and any(node in ids for node in (cells[0][1:], *cells[:2])):
                rows.append(Row(line, cells))
    return rows


def skipped_remark(
    file: TextFile, rows: list[Row], ids: Collection[str], is_told: bool
) -> list[str]:
    """Refuse if a line could as well be an edge from an id that begins with #."""
    for line, (first, *_) in rows:
        if not (is_told or first[1:] in ids or INTEGER.fullmatch(first[1:])):
            raise file.error(
                line,
                f"this could be a comment, or an edge from {first}. Set topology.comments=true to "
                "skip such lines, or topology.comments=false to read them.",
            )
    if not rows:
        return []
    comments = counted(len(rows), "comment")
    return [f"skipped {comments} that looked like an edge, from line {rows[0].line}"]
