"""Which kind of payoff file this is, by its content or by `payoff.format`."""

import re
from collections.abc import Collection
from itertools import islice
from pathlib import Path

from guilt.game.game import MAX_STRATEGIES
from guilt.game.matrix import Cells, Matrix, RoleCells
from guilt.readers.delimited import Row, Table
from guilt.readers.games import gambit, long_form, pairs
from guilt.readers.games.cells import Sheet
from guilt.readers.games.table import read_table
from guilt.readers.latex import latex_rows
from guilt.readers.markdown import markdown_rows
from guilt.readers.printed import printed_rows
from guilt.readers.text import TextFile, read_text

MAX_BYTES = 16 << 20
_COMMENT = re.compile(r"(#+|%)(\s|$)|#[^\t;,|\d]*$")  # "#1,3,0" is a row of a strategy named #1
_MAX_ROWS = MAX_STRATEGIES**2 + 50  # of the long form, with titles


def read_cells(
    source: Matrix, parameters: Collection[str] = ()
) -> tuple[Cells | RoleCells, list[str]]:
    """The table in a file, and notes on how it was read."""
    file = read_text(Path(str(source.path)).expanduser(), "payoff", source.encoding, MAX_BYTES)
    if gambit.SIGNATURE.match(file.text):
        cells, notes = gambit.read(file, source)
    else:
        sheet = Sheet(file, source, *_rows(file), parameters)
        if not sheet.rows:
            raise file.error(
                1, "the file holds no table. Write one row of payoffs for each strategy."
            )
        cells, notes = long_form.read(sheet) or read_table(sheet)
    if isinstance(cells, RoleCells):
        roles = " and ".join(f"{role} ({', '.join(own)})" for role, own in cells.earns.items())
        summary = f"the players differ in their payoffs or their strategies, so they are {roles}"
    else:
        summary = f"{len(cells.rows)} strategies ({', '.join(cells.names or ())})"
    return cells, [*file.notes, f"Read {file.path}: {summary}.", *notes]


def _rows(file: TextFile) -> tuple[list[Row], str | None]:
    """And their separator, which is None for spaces."""
    for read in (latex_rows, markdown_rows, printed_rows):
        if (rows := read(file)) is not None:
            return rows, "|"
    table = Table(pairs.bracketed(file), _COMMENT.match)
    return list(islice(table, _MAX_ROWS)), table.separator
