"""A game read from a square table, with or without the strategies' names."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import islice
from pathlib import Path

from guilt.errors import InputError, counted
from guilt.game import formula, numerals
from guilt.game.game import MAX_PAYOFF, MAX_STRATEGIES
from guilt.game.matrix import Cell, Cells, Matrix
from guilt.tables import Row, Table
from guilt.text import TextFile, read_text

MAX_BYTES = 16 << 20
_COMMENT = re.compile(r"(#+|%)(\s|$)|#[^\t;,|\d]*$")  # "#1,3,0" is a row of a strategy named #1
_MAX_TITLE_ROWS = 50

IsPayoff = Callable[[str], bool]


def read_cells(source: Matrix, parameters: Collection[str] = ()) -> tuple[Cells, list[str]]:
    """The table in a file, and notes on how it was read."""
    file = read_text(Path(str(source.path)).expanduser(), "payoff", source.encoding, MAX_BYTES)
    table = Table(file, _COMMENT.match)
    rows = _without_margin(list(islice(table, MAX_STRATEGIES + _MAX_TITLE_ROWS)))
    if not rows:
        raise file.error(1, "the file holds no table. Write one row of payoffs for each strategy.")

    def is_number_or_formula(cell: str) -> bool:
        with suppress(formula.FormulaError):
            names = formula.parse(cell).names
            return not names or any(name in parameters for name in names)
        return numerals.is_numeral(cell)

    # Numbers alone go first, since a name such as 1-2 or b would also pass for a formula.
    with suppress(InputError):
        return _read(table, rows, source.decimal, numerals.is_numeral)
    return _read(table, rows, source.decimal, is_number_or_formula)


def _read(
    table: Table, rows: list[Row], decimal: str | None, is_payoff: IsPayoff
) -> tuple[Cells, list[str]]:
    file = table.file
    first = _first_payoff_row(rows, is_payoff)
    if first is None:
        raise file.error(
            rows[-1].line,
            "no row of payoffs was found. Write at least two rows of numbers, separated by commas, "
            "semicolons, tabs or spaces. Define the names in formulas, as in +payoff.r=2.",
        )
    preamble, body = rows[:first], rows[first:]
    above = preamble[-1] if preamble else None
    row_names, body = _split_names(file, body, above, is_payoff)
    _require_square(file, body, is_payoff)
    if decimal is None:
        _refuse_payoff_pairs(file, body)
    column_names = _header(file, above, len(body), row_names, table.separator)
    cells = _cells(file, body, decimal, table.separator)
    if row_names and column_names and len(set(row_names)) == len(row_names):
        cells = [[row[column_names.index(name)] for name in row_names] for row in cells]
    names = row_names or column_names or [f"S{i + 1}" for i in range(len(body))]
    titles = preamble[:-1] if column_names else preamble
    return Cells(cells, names, f"{file.path}, line {rows[max(first - 1, 0)].line}"), [
        *file.notes,
        f"Read {file.path}: {len(body)} strategies ({', '.join(names)}).",
        *(f"Took line {row.line} of {file.path} for a title." for row in titles),
    ]


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the empty columns to the left of a table that does not start in column A."""
    if not rows:
        return rows
    margin = next(i for i, cell in enumerate(rows[-1].cells) if cell)
    if any(any(row.cells[:margin]) for row in rows if len(row.cells) > margin):
        return rows
    return [Row(row.line, row.cells[margin:] or row.cells) for row in rows]


def _first_payoff_row(rows: list[Row], is_payoff: IsPayoff) -> int | None:
    for i, row in enumerate(rows):
        head, *rest = row.cells
        # A header may hold numbers too, if the strategies are numbered; the rows then repeat them.
        repeats_names = rest == [later.cells[0] for later in rows[i + 1 :]]
        if not rest or (repeats_names and not numerals.is_numeral(head)):
            continue
        if not head and _are_counters(rest) and len(rest) == len(rows) - i - 1:
            continue
        numbers = sum(map(is_payoff, row.cells))
        full_width = len(row.cells) == len(rows[-1].cells)
        if numbers >= 2 or (numbers == 1 and full_width):
            return i
    return None


def _are_counters(labels: list[str]) -> bool:
    """Whether these are the labels that pandas and R give to unnamed rows and columns."""
    return any(
        labels == [f"{prefix}{start + i}" for i in range(len(labels))]
        for prefix, start in (("", 0), ("", 1), ("V", 1), ("X", 1))
    )


def _split_names(
    file: TextFile, body: list[Row], above: Row | None, is_payoff: IsPayoff
) -> tuple[list[str] | None, list[Row]]:
    first_column = [row.cells[0] for row in body]
    repeats_header = above is not None and above.cells[1:] == first_column
    if any(map(is_payoff, first_column)) and not repeats_header:
        indexed = (
            above is not None
            and _are_counters(first_column)
            and sum(map(bool, above.cells)) == len(body) == len(body[0].cells) - 1
        )
        return None, [Row(row.line, row.cells[1:]) for row in body] if indexed else body
    if "" in first_column:
        raise file.error(body[first_column.index("")].line, "the row has no name. Name every row.")
    return first_column, [Row(row.line, row.cells[1:]) for row in body]


def _require_square(file: TextFile, body: list[Row], is_payoff: IsPayoff) -> None:
    widths = [len(row.cells) for row in body]
    width = len(body) if len(body) in widths else max(widths, key=widths.count)
    if max(width, len(body)) > MAX_STRATEGIES:
        raise file.error(
            body[0].line, f"the table is beyond the limit of {MAX_STRATEGIES} strategies."
        )
    for row in body:
        if len(row.cells) != width:
            raise file.error(
                row.line,
                f"this row has {counted(len(row.cells), 'payoff')} where others have {width}. "
                "Give every row one payoff for each strategy.",
            )
        for column, cell in enumerate(row.cells, start=1):
            if not is_payoff(cell):
                raise file.error(
                    row.line,
                    f"payoff {column}, {cell[:40]!r}, is not a number. Write one such as 3, -0.5, "
                    "1e-3 or -100/3; or a formula, and define its names, as in +payoff.r=2.",
                )
    if width != len(body) or width < 2:
        raise file.error(
            body[min(width, len(body) - 1)].line,
            f"the table has {counted(len(body), 'row')} of {counted(width, 'payoff')}, but must "
            "be square. Give each strategy one row and one column; with decimal commas, separate "
            "the payoffs by semicolons.",
        )


def _refuse_payoff_pairs(file: TextFile, body: list[Row]) -> None:
    """A textbook's table of both players' payoffs would pass for one with decimal commas."""
    pairs = [[cell.split(",") for cell in row.cells] for row in body]
    if all(
        len(pair) == 2 and pair == pairs[j][i][::-1]
        for i, row in enumerate(pairs)
        for j, pair in enumerate(row)
    ):
        raise file.error(
            body[0].line,
            f"{body[0].cells[1]!r} looks like the payoffs of both players. Give only the row "
            "player's, or set payoff.decimal=comma if these are decimals.",
        )


def _header(
    file: TextFile, above: Row | None, size: int, row_names: list[str] | None, separator: str | None
) -> list[str] | None:
    """The columns' names, or None if the row above the payoffs is a title."""
    if above is None or sum(map(bool, above.cells)) == 1:
        return None
    names = above.cells[-size:]
    fits = len(above.cells) in (size, size + 1) or separator is None
    if row_names is not None:
        if fits and sorted(names) == sorted(row_names):
            return names
        if fits and _are_counters(names) and not set(names) & set(row_names):
            return row_names
        if separator is None and not set(names) & set(row_names):
            return None
        raise file.error(
            above.line,
            f"the columns are named {', '.join(filter(None, above.cells))} but the rows "
            f"{', '.join(row_names)}. Use the same names for both.",
        )
    if len(above.cells) == size or above.cells[:-size] == [""]:
        return names
    if separator is None:
        return None
    raise file.error(
        above.line,
        f"the header has {len(above.cells)} names for {size} columns. Give each column one name.",
    )


def _cells(
    file: TextFile, body: list[Row], decimal: str | None, separator: str | None
) -> list[list[Cell]]:
    mark = _decimal_mark(file, body, decimal, separator)

    def payoff_in(line: int, cell: str) -> float | str:
        if not numerals.is_numeral(cell):
            return cell
        try:
            payoff = numerals.value(cell, mark)
        except ZeroDivisionError:
            raise file.error(line, f"{cell!r} divides by zero. Write a finite number.") from None
        except OverflowError:
            payoff = float("inf")
        if abs(payoff) > MAX_PAYOFF:
            raise file.error(line, f"{cell!r} is beyond the limit of ±{MAX_PAYOFF:g}. Rescale it.")
        return payoff

    return [
        [
            Cell(payoff_in(row.line, cell), f"{file.path}, line {row.line}: payoff {column}")
            for column, cell in enumerate(row.cells, start=1)
        ]
        for row in body
    ]


def _decimal_mark(
    file: TextFile, body: list[Row], decimal: str | None, separator: str | None
) -> str:
    """The one mark that fits every cell. 1,234 alone could be either, so it is not guessed."""
    marks = {None: {".", ","}, "point": {"."}, "comma": {","}}[decimal]
    cells = [(row.line, cell) for row in body for cell in row.cells if numerals.is_numeral(cell)]
    for line, cell in cells:
        marks = marks & numerals.decimal_marks(cell)
        if not marks:
            raise file.error(
                line,
                f"{cell!r} does not fit the decimal mark of the file. "
                "Use either decimal points or decimal commas throughout.",
            )
    if len(marks) == 1:
        return marks.pop()
    usual, unusual = (",", ".") if separator == ";" else (".", ",")
    for line, cell in cells:
        if unusual in cell:
            raise file.error(
                line,
                f"{cell!r} is ambiguous: {unusual!r} may mark decimals or thousands. "
                "Set payoff.decimal=point or payoff.decimal=comma.",
            )
    return usual
