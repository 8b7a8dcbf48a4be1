"""Cells that hold both players' payoffs, as a textbook's table does."""

import math
import re
from dataclasses import replace

from guilt.game.matrix import Cell
from guilt.readers.delimited import Row
from guilt.readers.games import numerals
from guilt.readers.games.cells import Sheet, payoffs_of
from guilt.readers.text import TextFile

_NUMBER = r"[-+−]?[\d./]{1,40}"
_SPACED_PAIR = re.compile(rf"{_NUMBER}, {_NUMBER}")
_LINE_OF_PAIRS = re.compile(
    rf"^[^,;|\t\n]*?{_SPACED_PAIR.pattern}( +{_SPACED_PAIR.pattern})+ *$", re.M
)
_PLAIN = r"[-+−]?(0|[1-9]\d*)"
_TWO_READINGS = re.compile(rf"{_PLAIN},(0|[1-9]\d*)")
_FRACTION = re.compile(rf"{_PLAIN} ?/ ?{_PLAIN}")


def bracketed(file: TextFile) -> TextFile:
    """In "3, 3   0, 5" the commas would pass for the separator."""
    text = _LINE_OF_PAIRS.sub(lambda line: _SPACED_PAIR.sub(r"(\g<0>)", line[0]), file.text)
    return replace(file, text=text)


def halves(cell: str) -> list[str]:
    """The two payoffs of a pair; or else fewer or more."""
    inside = cell[1:-1] if cell[:1] + cell[-1:] in ("()", "[]") and "(" not in cell[1:] else cell
    separator = next((mark for mark in (";", ", ", ",", "/") if mark in inside), ",")
    return [half.strip() for half in inside.split(separator)]


def ends_in_pairs(sheet: Sheet, row: Row) -> bool:
    both = halves(row.cells[-1])
    return len(both) == 2 and all(map(sheet.is_number_or_formula, both))


def are_pairs(sheet: Sheet, body: list[Row]) -> bool:
    """Refuse a table whose cells could be either pairs or numbers."""
    source, cells = sheet.source, [cell for row in body for cell in row.cells]
    if source.format is not None:
        return source.format == "pairs"
    if not all(len(halves(cell)) == 2 for cell in cells):
        return False
    if all(map(_FRACTION.fullmatch, cells)) and _mirrors(body):
        number = "payoff.format=table if they are fractions"
    elif not all(_is_single(sheet, cell) for cell in cells):
        return True
    elif not all(map(_TWO_READINGS.fullmatch, cells)) or source.decimal == "comma":
        return False
    elif source.decimal == "point":  # and then a comma may still group thousands
        return not all("." in numerals.decimal_marks(cell) for cell in cells)
    else:
        number = "payoff.decimal=comma if they are decimals"
    raise sheet.file.error(
        body[0].line,
        f"{body[0].cells[1]!r} looks like the payoffs of both players, but could be one number. "
        f"Set payoff.format=pairs, or {number}.",
    )


def _is_single(sheet: Sheet, cell: str) -> bool:
    if numerals.is_numeral(cell):
        return bool(numerals.decimal_marks(cell))
    return sheet.is_number_or_formula(cell)


def _mirrors(body: list[Row]) -> bool:
    return len(body) == len(body[0].cells) and all(
        halves(cell) == halves(body[j].cells[i])[::-1]
        for i, row in enumerate(body)
        for j, cell in enumerate(row.cells)
    )


def both_payoffs(sheet: Sheet, body: list[Row]) -> tuple[list[list[Cell]], list[list[Cell]]]:
    """The row player's, and the column player's."""
    for row in body:
        for cell in row.cells:
            if len(halves(cell)) != 2 or not all(map(sheet.is_number_or_formula, halves(cell))):
                raise sheet.file.error(
                    row.line, f"{cell[:40]!r} is not two payoffs. Write each pair as in (3, 0)."
                )
    own, other = (
        payoffs_of(sheet, [Row(row.line, [halves(c)[i] for c in row.cells]) for row in body])
        for i in (0, 1)
    )
    return own, other


def are_symmetric(own: list[list[Cell]], other: list[list[Cell]]) -> bool:
    """Whether the two players' square tables are each other's transpose."""
    return all(
        _same(cell.payoff, own[j][i].payoff)
        for i, row in enumerate(other)
        for j, cell in enumerate(row)
    )


def _same(first: float | str, second: float | str) -> bool:
    if isinstance(first, str) or isinstance(second, str):
        return str(first).replace(" ", "") == str(second).replace(" ", "")
    return math.isclose(first, second, rel_tol=1e-12)
