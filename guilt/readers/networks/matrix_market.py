"""Matrix Market files. SciPy reads them, once the banner is as the standard wants it."""

import io
import re
from typing import Any

import numpy as np

from guilt.population.network import require_within_limits
from guilt.population.topologies import GraphFile
from guilt.readers.networks import edge_list
from guilt.readers.networks.reading import (
    Reading,
    from_one,
    of_matrix,
    of_two_mode_matrix,
    two_kinds,
)
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"^[ \t]*%+ ?MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_DATA = re.compile(r"^[ \t]*[^%#\s].*", re.MULTILINE)
_SKIPPED = re.compile(r"^[ \t]*[%#].*", re.MULTILINE)
_FROM_ZERO = re.compile(r"\n[ \t]*(\d+[ \t]+)?0(?!\S)")
_NOT_NUMERIC = re.compile(r"[^\d\s.eE+-]")


def read(file: TextFile) -> Reading:
    banner = SIGNATURE.search(file.text)
    words = banner[1].lower().split() if banner else []
    is_dense = "array" in words
    size_line = _DATA.search(file.text, banner.end() if banner else 0)
    sizes = size_line[0].replace(",", " ").split() if size_line else []
    if len(sizes) == 2 and not is_dense:  # the sizes are missing, or in a comment
        return edge_list.read(file, GraphFile(name="file", path=str(file.path)))
    if not size_line or len(sizes) != 3 - is_dense or not all(map(_is_size, sizes)):
        raise file.error(
            file.line_at(size_line.start()) if size_line else 1,
            "Matrix Market needs the numbers of rows, columns and entries here. Add them; or if "
            "only edges follow, set topology.format=edge-list.",
        )
    rows, columns = int(sizes[0]), int(sizes[1])
    require_within_limits(
        max(rows, columns), rows * columns if is_dense else int(sizes[2]), str(file.path)
    )
    symmetry = next(
        (word for word in words if word.endswith(("symmetric", "hermitian"))), "general"
    )
    body = _SKIPPED.sub("", file.text[size_line.end() :]).replace(",", " ")
    if not is_dense and rows == columns and _FROM_ZERO.search(body):  # against the standard
        return edge_list.read(file, GraphFile(name="file", path=str(file.path), header=True))
    first = _DATA.search(body)
    has_values = is_dense or (first is not None and len(first[0].split()) > 2)
    # A list's mirrored half is of no use, so SciPy is not told of its symmetry.
    layout = (
        f"array real {symmetry}"
        if is_dense
        else f"coordinate {'real' if has_values else 'pattern'} general"
    )
    matrix = _parse(file, layout, sizes, body, file.line_at(size_line.start()))
    labels = from_one(rows) if rows == columns else np.r_[from_one(rows), from_one(columns)]
    if is_dense:
        return (of_matrix if rows == columns else of_two_mode_matrix)(matrix, labels)
    edges = np.column_stack([matrix.row, matrix.col]).astype(np.int64)
    if rows == columns:
        return Reading(labels, edges, symmetry == "general", matrix.data)
    edges[:, 1] += rows
    return Reading(labels, edges, False, matrix.data, [two_kinds(rows, columns)])


def _is_size(word: str) -> bool:
    return re.fullmatch(r"[1-9][0-9]{0,17}", word) is not None


def _parse(file: TextFile, layout: str, sizes: list[str], body: str, size_line: int) -> Any:
    from scipy.io import mmread

    if stray := _NOT_NUMERIC.search(body):
        line = size_line + body.count("\n", 0, stray.start())
        raise file.error(line, f"{stray[0]!r} is no part of a number. Export the matrix again.")
    text = f"%%MatrixMarket matrix {layout}\n{' '.join(sizes)}{body}\n"
    try:
        return mmread(io.BytesIO(text.encode()), spmatrix=False)
    except (ValueError, OverflowError, RuntimeError) as error:
        place = re.match(r"Line (\d+): ", str(error))
        cause = str(error).removeprefix(place[0] if place else "")
        raise file.error(
            size_line + int(place[1]) - 2 if place else size_line,
            f"{cause.rstrip('.')}. Fetch the file again; or to take its rows as they are, set "
            "topology.format=edge-list and topology.header=true.",
        ) from None
