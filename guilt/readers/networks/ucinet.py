"""UCINET's DL language.

igraph's reader takes only full matrices of 0 and 1 and one-mode lists, with a header in one order.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.population.network import require_within_limits
from guilt.readers.delimited import Row
from guilt.readers.networks.reading import (
    EdgeCollector,
    Reading,
    of_matrix,
    of_two_mode_matrix,
    two_kinds,
    weight_in,
)
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"\A\s*dl[\s,]+(n[rcm]?|format|type|title|labels)\b", re.IGNORECASE)
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|[^\s,]+')
_LABELS = re.compile(r"\b(?:(row|col\w*|matrix|level)\s+)?labels\s*(?:(embedded)\s*:?|:)", re.I)
_SETTING = re.compile(r"\b(nr|nc|nm|n|format|diagonal)(?:\s*=\s*|\s+)(\w+)", re.IGNORECASE)
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"} | {
    f"{short}{mode}": f"{name}{mode or 1}"
    for name, shorts in (("edgelist", ("el", "edgelist")), ("nodelist", ("nl", "nodelist")))
    for short in shorts
    for mode in ("", "1", "2")
}


class _Header(NamedTuple):
    rows: int
    columns: int
    matrices: int
    format: str
    has_diagonal: bool
    is_two_mode: bool
    labels: dict[str, list[str]]  # of "row" and "col"
    embedded: set[str]  # likewise


def read(file: TextFile) -> Reading:
    data = _DATA.search(file.text)
    if data is None:
        raise file.error(1, "a DL file needs a line DATA: above its numbers. Add it.")
    header, first = _header(file, file.text[: data.start()]), file.line_at(data.end())
    rows = [
        Row(number, [word.strip('"') for word in words])
        for number, line in enumerate(file.text[data.end() :].split("\n"), first)
        if (words := _WORD.findall(line))
    ]
    if "list" in header.format:
        reading = _from_lists(file, header, rows)
    else:
        reading = _from_matrices(file, header, rows, first)
    if header.matrices > 1:
        reading.remarks.append(f"joined {header.matrices} relations into one")
    return reading


def _header(file: TextFile, text: str) -> _Header:
    labels, embedded = {}, set[str]()
    sections = list(_LABELS.finditer(text))
    ends = [*(section.start() for section in sections), len(text)]
    for section, end in zip(sections, ends[1:], strict=True):
        for side in [section[1][:3].lower()] if section[1] else ["row", "col"]:
            if section[2]:
                embedded.add(side)
            else:
                labels[side] = [word.strip('"') for word in _WORD.findall(text, section.end(), end)]
    # The first mention counts, since a label may be called N.
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(text)[::-1]}
    sizes = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    sizes.append(settings.get("nm", "1"))
    if not all(re.fullmatch(r"[1-9][0-9]{0,17}", size) for size in sizes):
        raise file.error(1, "the DL header lacks the number of nodes. Add N=, or NR= and NC=.")
    rows, columns, matrices = map(int, sizes)
    require_within_limits(max(rows, columns), 0, str(file.path))
    written = settings.get("format", "fullmatrix")
    name = _FORMATS.get(written, written)
    if name not in _FORMATS.values():
        raise file.error(1, f"format={written} is not read. Export fullmatrix or edgelist1.")
    names = [{label.casefold() for label in labels.get(side, [])} for side in ("row", "col")]
    are_unlike = "nr" in settings and all(names) and names[0].isdisjoint(names[1])
    is_two_mode = rows != columns or name.endswith("2") or are_unlike
    has_diagonal = settings.get("diagonal") not in ("absent", "no")
    return _Header(rows, columns, matrices, name, has_diagonal, is_two_mode, labels, embedded)


def _from_matrices(file: TextFile, header: _Header, rows: list[Row], first: int) -> Reading:
    words = np.array([word for row in rows for word in row.cells], object)
    if 2 * (len(words) + header.rows) < header.rows * header.columns:
        raise file.error(first, "too few numbers follow for the header's size. Export it again.")
    given = _given_entries(header)
    # Each matrix is a run of words: column labels, then each row's label and entries.
    is_entry = np.column_stack([np.zeros(header.rows, bool), given])
    is_written = np.column_stack([np.full(header.rows, "row" in header.embedded), given])
    pattern = np.r_[
        np.zeros(header.columns * ("col" in header.embedded), bool), is_entry[is_written]
    ]
    if len(words) != header.matrices * len(pattern):
        raise file.error(
            first,
            f"{len(words):,} items follow, where the header implies "
            f"{header.matrices * len(pattern):,}. Correct the header, or export it again.",
        )
    entries = np.vectorize(weight_in, [float])(words.reshape(header.matrices, -1)[:, pattern])
    if np.isnan(entries).any():
        raise file.error(first, "an entry below is no number. Write 0 where there is no tie.")
    matrix = np.zeros(given.shape)
    # Relations add up, but a negative tie cancels no other.
    matrix[given] = np.where(entries.min(axis=0) < 0, entries.min(axis=0), entries.sum(axis=0))
    embedded = words[: len(pattern)][~pattern].tolist()
    found = {"col": embedded[: header.columns], "row": embedded[-header.rows :]}
    labels = _labels(header, header.labels | {side: found[side] for side in header.embedded})
    reading = (of_two_mode_matrix if header.is_two_mode else of_matrix)(matrix, labels)
    if header.format != "fullmatrix":
        reading.one_way = False
    return reading


def _labels(header: _Header, names: dict[str, list[str]]) -> list[str | int]:
    """Of every node. `names` are those of "row" and "col", and a node without has its number."""

    def padded(given: list[str], size: int) -> list[str | int]:
        return [*given[:size], *range(len(given) + 1, size + 1)]

    rows, columns = names.get("row", []), names.get("col", [])
    if header.is_two_mode:
        return padded(rows, header.rows) + padded(columns, header.columns)
    return padded(rows or columns, header.rows)


def _given_entries(header: _Header) -> NDArray[np.bool_]:
    given = np.ones((header.rows, header.columns), bool)
    if header.format != "fullmatrix":
        given = np.triu(given) if header.format == "upperhalf" else np.tril(given)
    if not header.has_diagonal:
        np.fill_diagonal(given, False)
    return given


def _from_lists(file: TextFile, header: _Header, rows: list[Row]) -> Reading:
    sizes = {"row": header.rows, "col": header.columns}
    names = {side: header.labels.get(side, [])[:size] for side, size in sizes.items()}
    numbers = {side: {name.casefold(): i for i, name in enumerate(names[side])} for side in sizes}

    def node(line: int, word: str, side: str) -> int:
        kind = side if header.is_two_mode else "row"
        known = numbers[kind]
        if side in header.embedded:  # UCINET takes no account of case
            number = known.setdefault(word.casefold(), len(known))
            if number == len(names[kind]):
                names[kind].append(word)
        elif word.isdecimal() and len(word) < 10:
            number = int(word) - 1
        else:
            number = known.get(word.casefold(), -1)
        if not 0 <= number < sizes[side]:
            raise file.error(
                line, f"{word[:40]} is not among the header's {sizes[side]} nodes. Correct either."
            )
        return number + (header.rows if header.is_two_mode and side == "col" else 0)

    edges, is_arc = EdgeCollector(), not header.is_two_mode
    for line, (source, *rest) in rows:
        if source == "!":  # between two relations
            continue
        start = node(line, source, "row")
        if header.format.startswith("nodelist"):
            for word in rest:
                edges.add(start, node(line, word, "col"), is_arc=is_arc)
        elif rest and (weight := weight_in(rest[1], 1.0) if rest[1:] else 1.0):  # 0 is no tie
            edges.add(start, node(line, rest[0], "col"), weight, is_arc=is_arc)
    remarks = [two_kinds(*sizes.values())] if header.is_two_mode else []
    return edges.reading(_labels(header, names), remarks)
