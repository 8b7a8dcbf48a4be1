"""Adjacency matrices, with or without names; and two-mode ones, for two kinds of node."""

import re
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError, counted
from guilt.population.topologies import FileFormat, GraphFile
from guilt.readers.delimited import TOTAL, Row, Table
from guilt.readers.networks.edge_evidence import MAX_UNNAMED_COLUMNS
from guilt.readers.networks.edge_header import comment_mark, named_ends
from guilt.readers.networks.reading import Reading, entry_in, of_matrix, of_two_mode_matrix
from guilt.readers.printed import printed_rows
from guilt.readers.text import TextFile

_SAMPLE, _MAX_TITLES = 30, 6  # rows
_SPARSE = 0.25  # share of zeros


class _Grid(NamedTuple):
    line: int
    entries: NDArray[np.float64]  # infinite where one is missing
    row_names: list[str] | None
    column_names: list[str] | None
    is_half: bool  # only the lower triangle is written


def read(file: TextFile, source: GraphFile) -> Reading | None:
    """None if the file is no matrix, and was not said to be one."""
    if source.format == "adjacency-list":
        return None
    printed = printed_rows(file)
    table = printed or Table(file, comment_mark(source).match, multiline=True)
    sample = list(islice(table, _SAMPLE))
    known = source.format or ("adjacency-matrix" if _repeats_names(sample) else None)
    is_meant = bool(known or printed)
    if not is_meant and not _may_be_matrix(sample):
        return None
    try:
        grid = _grid(file, list(table), known == "two-mode-matrix")
    except InputError:
        if is_meant:
            raise
        return None
    kind = known or _kind(file, grid)
    if kind is None and printed:
        raise file.error(
            grid.line, "this array is no adjacency matrix. Save one, or a list of edges as CSV."
        )
    if kind is None:
        return None
    for name in (grid.row_names or [])[-1:] + (grid.column_names or [])[-1:]:
        if TOTAL.fullmatch(name):
            raise file.error(grid.line, f"{name} is a sum and no node. Delete its row and column.")
    missing = np.isinf(grid.entries)
    grid.entries[missing] = 0
    height, width = grid.entries.shape
    if kind == "two-mode-matrix":
        labels = [*(grid.row_names or range(height)), *(grid.column_names or range(width))]
        reading = of_two_mode_matrix(grid.entries, labels)
    else:
        reading = of_matrix(
            _square(file, grid), grid.row_names or grid.column_names or range(height)
        )
        reading.one_way = False if grid.is_half else reading.one_way
        reading.remarks.append("took it for an adjacency matrix")
    if missing.any():
        reading.remarks.append(f"took {counted(int(missing.sum()), 'missing value')} for no edge")
    return reading


def _are_entries(cells: list[str]) -> bool:
    return not any(np.isnan(entry_in(cell)) for cell in cells)


def _repeats_names(sample: list[Row]) -> bool:
    """Then it is a matrix, and whatever does not fit is damage."""
    above, body = _split_top(sample)
    names = {name for name in (above or [])[1:] if not _are_entries([name])}
    repeated = [row for row in body if row.cells[0] in names and not _is_text(row.cells[1:])]
    return len({row.cells[0] for row in repeated}) >= max(3, len(body) / 2)


def _may_be_matrix(sample: list[Row]) -> bool:
    """A quick look, so that a long edge list is not read twice."""
    width = max((len(row.cells) for row in sample), default=0)
    if width < 3 or any(named_ends(row.cells) for row in sample[:_MAX_TITLES]):
        return False
    if len(sample) < _SAMPLE or width >= _SAMPLE - _MAX_TITLES:
        return True
    columns = slice(1, None if width > MAX_UNNAMED_COLUMNS else 2)
    return _is_sparse(np.array([entry_in(cell) for row in sample for cell in row.cells[columns]]))


def _is_sparse(entries: NDArray[np.float64]) -> bool:
    return bool((entries == 0).mean() >= _SPARSE) if entries.size else False


def _grid(file: TextFile, rows: list[Row], is_two_mode: bool) -> _Grid:
    above, body = _split_top(rows)
    if len(body) < 2:
        raise file.error(1, "a matrix needs a row for each node. Check that it is the right file.")
    labels, width = [row.cells[0] for row in body], max(len(row.cells) for row in body)
    has_labels = (
        not _are_entries(labels)
        or (above is not None and (not above[0] or above[-len(labels) :] == labels))
        or (_are_counters(labels) and width == len(body) + 1)
        or (above is not None and _are_numbers_labels(file, above, body, is_two_mode))
    )
    if above is not None and has_labels:
        lacks_corner = above[0] and len(above) in (len(body), width - 1)
        above = above if lacks_corner else above[1:]
    is_half = False
    if above is not None and has_labels and len(above) >= width - 1:
        width = len(above)  # a spreadsheet may leave its zeros empty
    elif [len(row.cells) - has_labels for row in body] == list(range(1, len(body) + 1)):
        above, width, is_half = None, len(body), True
    else:
        above = above if above is not None and len(above) == width - has_labels else None
        width = len(body[0].cells) - has_labels
        for line, cells in body:
            if len(cells) - has_labels != width:
                raise file.error(line, f"this row does not have {width} entries, as the first has.")
    if len(body) * width > len(file.text) + 10_000:
        raise file.error(body[0].line, "most of the matrix is missing. Write 0 for no edge.")
    entries = np.zeros((len(body), width))
    for i, (line, cells) in enumerate(body):
        entries[i, : len(cells) - has_labels] = _entries(file, line, cells[has_labels:])
    return _Grid(body[0].line, entries, labels if has_labels else None, above, is_half)


def _are_numbers_labels(
    file: TextFile, above: list[str], body: list[Row], is_two_mode: bool
) -> bool:
    """Whether the numbers in the first column, under the header `above`, name the rows."""
    labels, width = [row.cells[0] for row in body], max(len(row.cells) for row in body)
    if len(set(labels)) < max(3, len(labels)):
        return False
    if len(above) == width - 1:  # as R writes it; but above a square it may be a title
        return len(body) != width or f'\n"{labels[0]}"' in file.text
    return is_two_mode and _is_sparse(
        np.array([entry_in(each) for row in body for each in row.cells[1:]])
    )


def _entries(file: TextFile, line: int, cells: list[str]) -> NDArray[np.float64]:
    try:
        entries = np.array(cells, float)
    except ValueError:
        if not _are_entries(cells):
            raise file.error(line, "an entry is no number. Write 0 for no edge.") from None
        entries = np.array([entry_in(cell) for cell in cells])
    return np.where(np.isnan(entries), np.inf, entries)


def _split_top(rows: list[Row]) -> tuple[list[str] | None, list[Row]]:
    """What may be the columns' names, and the rows of entries."""
    texts = [i for i, row in enumerate(rows[:_MAX_TITLES]) if _is_text(row.cells[1:])]
    above, body = (rows[texts[-1]].cells, rows[texts[-1] + 1 :]) if texts else (None, rows)
    width = max((len(row.cells) for row in body), default=0)
    if above is None or len(above) < width - 1:  # under a header, short rows end in empty cells
        above, body = None, list(dropwhile(lambda row: _is_title(row, width), body))
    is_named = above is not None and above[1:] == [row.cells[0] for row in body]
    if len(body) > 2 and not is_named:
        top, labels = body[0].cells, [row.cells[0] for row in body[1:]]
        # A symmetric matrix repeats its first column too, but has a number in the corner.
        names = top if _are_entries(top[:1]) else top[1:]
        repeats_labels = names == labels and len(set(labels)) == len(labels)
        is_numbered = _are_counters(top) and len(top) == len(labels)
        has_corner = not top[0] and all(labels) and top.count("0") < 2  # or they are entries
        if repeats_labels or is_numbered or has_corner:
            return top, body[1:]
    return above, body


def _is_text(cells: list[str]) -> bool:
    """One stray word does not turn a row of entries into a header."""
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(np.isnan(entry_in(cell)) for cell in filled) >= len(filled)


def _is_title(row: Row, width: int) -> bool:
    """Or the matrix's size."""
    is_short = len(row.cells) < width - 1
    return is_short and (not _are_entries(row.cells[:1]) or set(row.cells) == {str(width)})


def _are_counters(names: list[str]) -> bool:
    """Whether these are the labels that pandas, R and MATLAB give to unnamed rows and columns."""
    numbers = [re.sub(r"^(V|X|Var|Column ?)", "", name) for name in names]
    return any(numbers == list(map(str, range(start, start + len(names)))) for start in (0, 1))


def _keys(names: list[str] | None) -> list[str]:
    """Alike for a name and what R makes of it, such as Ann.Lee or X7. Empty for counters."""
    if names is None or _are_counters(names):
        return []
    return [re.sub(r"^X(?=\d)|[\W_]", "", name).casefold() for name in names]


def _kind(file: TextFile, grid: _Grid) -> FileFormat | None:
    entries = grid.entries
    rows, columns = _keys(grid.row_names), _keys(grid.column_names)
    if rows and sorted(rows) == sorted(columns):
        return "adjacency-matrix"
    if entries.shape[1] < 3:
        return None
    are_bits = bool(np.isin(entries, (0, 1, np.inf)).all())
    is_wide = entries.shape[1] + bool(grid.row_names) > MAX_UNNAMED_COLUMNS
    has_two_kinds = bool(rows and columns and set(rows).isdisjoint(columns))
    if entries.shape[0] != entries.shape[1]:
        has_zeros = are_bits or (is_wide and _is_sparse(entries))
        if has_zeros and has_two_kinds and len(set(rows)) == len(rows):
            return "two-mode-matrix"
        if not are_bits:
            return None
        raise file.error(
            grid.line,
            f"this matrix has {entries.shape[0]} rows and {entries.shape[1]} columns. Complete it, "
            "or set topology.format=two-mode-matrix if they are two kinds of node.",
        )
    is_symmetric, is_hollow = (entries == entries.T).all(), not entries.diagonal().any()
    if has_two_kinds and not is_symmetric:
        raise _either(file, grid, "two-mode-matrix", "the rows and columns are two kinds of node")
    if are_bits or (is_symmetric and is_hollow) or (entries != entries.round())[:, :2].any():
        return "adjacency-matrix"
    if is_wide and (is_symmetric or is_hollow or _is_sparse(entries[:, 1])):
        return "adjacency-matrix"
    has_loop = (entries[:, 0] == entries[:, 1]).any()
    if is_wide or is_hollow or (has_loop and _is_sparse(entries)):
        raise _either(file, grid, "edge-list", "each row is an edge")
    return None


def _either(file: TextFile, grid: _Grid, other: FileFormat, meaning: str) -> InputError:
    return file.error(
        grid.line,
        "this table can be read in two ways. Set topology.format=adjacency-matrix if each node has "
        f"a row and a column, or topology.format={other} if {meaning}.",
    )


def _square(file: TextFile, grid: _Grid) -> NDArray[np.float64]:
    """With the columns in the order of the rows."""
    height, width = grid.entries.shape
    if height != width:
        raise file.error(
            grid.line,
            f"this matrix has {height} rows and {width} columns. Give each node one of each, or "
            "set topology.format=two-mode-matrix.",
        )
    spellings = (grid.row_names, grid.column_names), map(_keys, (grid.row_names, grid.column_names))
    for rows, columns in spellings:
        if rows and columns and len(set(rows)) == height and set(rows) == set(columns):
            position = {name: column for column, name in enumerate(columns)}
            return grid.entries[:, [position[name] for name in rows]]
    return grid.entries
