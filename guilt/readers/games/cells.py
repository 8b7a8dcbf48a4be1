"""From the text of cells to payoffs: numbers in the file's decimal mark, or formulas."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from guilt.game import formula
from guilt.game.game import MAX_PAYOFF
from guilt.game.matrix import Cell, Matrix
from guilt.readers.delimited import Row
from guilt.readers.games import numerals
from guilt.readers.text import TextFile


@dataclass(frozen=True)
class Sheet:
    """A file's rows, with all that their reading depends on."""

    file: TextFile
    source: Matrix
    rows: list[Row]
    separator: str | None  # None for spaces
    parameters: Collection[str] = ()

    def is_number_or_formula(self, cell: str) -> bool:
        with suppress(formula.FormulaError):
            names = formula.parse(cell).names
            return not names or any(name in self.parameters for name in names)
        return numerals.is_numeral(cell)


def payoffs_of(sheet: Sheet, body: list[Row]) -> list[list[Cell]]:
    file = sheet.file
    mark = _decimal_mark(file, body, sheet.source.decimal, sheet.separator)

    def payoff_in(line: int, cell: str) -> float | str:
        if cell[:1] + cell[-1:] == "()" and numerals.is_numeral(cell[1:-1]) and cell[1].isdecimal():
            raise file.error(
                line, f"{cell} may be negative, as in accounts. Write it with or without a minus."
            )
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
