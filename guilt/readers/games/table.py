"""A game read from a square table, with or without the strategies' names."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from guilt.errors import InputError, counted
from guilt.game.formula import FormulaError, parse
from guilt.game.game import MAX_STRATEGIES
from guilt.game.matrix import Cell, Cells, RoleCells
from guilt.game.roles import between_two
from guilt.game.scopes import GAME, misuse
from guilt.readers.delimited import TOTAL, Row
from guilt.readers.games import numerals, pairs
from guilt.readers.games.cells import Sheet, payoffs_of
from guilt.readers.text import TextFile

_MAX_TITLE_ROWS = 50
_TITLE = re.compile(r"[=:]$|\b(games?|matrix|pay-?offs?|dilemma|table)\b", re.IGNORECASE)
_SENTENCE = re.compile(r"[A-Z][a-z'’]+( [a-z]{2,})+")

IsPayoff = Callable[[str], bool]


def read_table(sheet: Sheet) -> tuple[Cells | RoleCells, list[str]]:
    rows = _without_margin(sheet.rows[: MAX_STRATEGIES + _MAX_TITLE_ROWS])
    # Numbers alone go first, since a name such as 1-2 or b would also pass for a formula.
    with suppress(InputError):
        return _read(sheet, rows, _is_numeric)
    is_payoff = _alone_or_paired(sheet.is_number_or_formula)
    try:
        return _read(sheet, rows, is_payoff)
    except InputError:
        if found := _between_roles(sheet, rows, is_payoff):
            return found
        raise


def _between_roles(
    sheet: Sheet, rows: list[Row], is_payoff: IsPayoff
) -> tuple[RoleCells, list[str]] | None:
    """A full rectangle of pairs that is no symmetric game, if that is what these rows hold."""
    first = next((i for i, row in enumerate(rows) if pairs.ends_in_pairs(sheet, row)), len(rows))
    if len(rows) - first < 2 or len({len(row.cells) for row in rows[first:]}) > 1:
        return None
    above = rows[first - 1] if first and sheet.source.header is not False else None
    row_names, body = _split_names(sheet.file, rows[first:], above, is_payoff)
    width = len(body[0].cells)
    if width < 2 or not pairs.are_pairs(sheet, body):
        return None
    columns = [f"S{j + 1}" for j in range(width)]
    has_header = (
        above is not None and sum(map(bool, above.cells)) > 1 and not _is_title(sheet, above)
    )
    if above and has_header:
        columns = above.cells[-width:]
        if len(above.cells) - width not in (0, 1) or not all(columns):
            return None
    names = row_names or [f"S{i + 1}" for i in range(len(body))]
    if any(TOTAL.fullmatch(own[-1]) or len(set(own)) < len(own) for own in (names, columns)):
        return None
    notes = [
        f"Took line {row.line} of {sheet.file.path} for a title."
        for row in rows[: first - has_header]
    ]
    return RoleCells(between_two(names, columns, *pairs.both_payoffs(sheet, body))), notes


def _alone_or_paired(is_single: IsPayoff) -> IsPayoff:
    def is_payoff(cell: str) -> bool:
        halves = pairs.halves(cell)
        return is_single(cell) or (len(halves) == 2 and all(map(is_single, halves)))

    return is_payoff


def _is_numeric(cell: str) -> bool:
    return _alone_or_paired(numerals.is_numeral)(cell)


def _read(sheet: Sheet, rows: list[Row], is_payoff: IsPayoff) -> tuple[Cells, list[str]]:
    file = sheet.file
    first = _first_payoff_row(rows, is_payoff)
    if first is None:
        raise file.error(
            rows[-1].line,
            "no row of payoffs was found. Write at least two rows of numbers, separated by commas, "
            "semicolons, tabs or spaces. Define the names in formulas, as in +payoff.r=2.",
        )
    if sheet.source.header and not first:  # of numbers
        first = 1
    preamble, body = rows[:first], rows[first:]
    if not body:
        raise file.error(rows[0].line, "no payoffs follow the header. Set payoff.header=false.")
    above = preamble[-1] if preamble and sheet.source.header is not False else None
    row_names, body = _split_names(file, body, above, is_payoff)
    _require_square(file, body, is_payoff, row_names or ())
    column_names = _header(file, above, len(body), row_names, sheet.separator)
    if above and column_names and not row_names and _is_title(sheet, above):
        column_names = None
    if row_names and column_names and len(set(row_names)) == len(row_names):
        order = [column_names.index(name) for name in row_names]
        body = [Row(row.line, [row.cells[column] for column in order]) for row in body]
    names = row_names or column_names or [f"S{i + 1}" for i in range(len(body))]
    if TOTAL.fullmatch(names[-1]):
        raise file.error(body[-1].line, f"{names[-1]} is no strategy. Delete its row and column.")
    cells, notes = _payoffs(sheet, body, names)
    titles = preamble[:-1] if column_names else preamble
    notes += [f"Took line {row.line} of {file.path} for a title." for row in titles]
    return Cells(cells, names, f"{file.path}, line {rows[max(first - 1, 0)].line}"), notes


def _payoffs(sheet: Sheet, body: list[Row], names: list[str]) -> tuple[list[list[Cell]], list[str]]:
    if pairs.are_pairs(sheet, body):
        own, other = pairs.both_payoffs(sheet, body)
        if not pairs.are_symmetric(own, other):
            raise sheet.file.error(
                body[0].line,
                "the game is not symmetric, and its roles' strategies are unclear. Name each row "
                "and each column once.",
            )
        return own, [f"Took each cell of {sheet.file.path} for the payoffs of both players."]
    _require_square(sheet.file, body, sheet.is_number_or_formula, names)
    return payoffs_of(sheet, body), []


def _is_title(sheet: Sheet, above: Row) -> bool:
    """With spaces between the cells, a title may happen to have a word for each column."""
    if sheet.source.header or sheet.separator is not None:
        return False
    words = " ".join(above.cells)
    if _TITLE.search(words):
        return True
    if _SENTENCE.fullmatch(words):
        raise sheet.file.error(
            above.line,
            f"{words!r} could be a title or the strategies' names. "
            "Set payoff.header=false for a title, or payoff.header=true.",
        )
    return False


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop the columns to the left of the table, which are empty but for a caption."""
    margin = next(i for i, cell in enumerate(rows[-1].cells) if cell)
    captions = [cell for row in rows if row.cells[margin:] for cell in row.cells[:margin] if cell]
    if captions and not (len(captions) == 1 and re.search("(?i)player|row", captions[0])):
        return rows
    return [Row(row.line, row.cells[margin:] or row.cells) for row in rows]


def _first_payoff_row(rows: list[Row], is_payoff: IsPayoff) -> int | None:
    for i, row in enumerate(rows):
        head, *rest = row.cells
        # A header may hold numbers too, if the strategies are numbered; the rows then repeat them.
        repeats_names = rest == [later.cells[0] for later in rows[i + 1 :]]
        if not rest or (repeats_names and not _is_numeric(head)):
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


def _require_square(
    file: TextFile, body: list[Row], is_payoff: IsPayoff, names: Sequence[str]
) -> None:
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
                _refuse_counts(file, row.line, cell, names)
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


def _refuse_counts(file: TextFile, line: int, cell: str, strategies: Sequence[str]) -> None:
    """A formula of who plays what is a bonus, and no payoff."""
    with suppress(FormulaError):
        for name in parse(cell).names:
            if name != cell and (name in strategies or "(" in name):
                raise file.error(line, f"{cell[:40]!r} {misuse(name, GAME, strategies, ())}")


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
        if fits and sorted(map(str.casefold, names)) == sorted(map(str.casefold, row_names)):
            spelling = {name.casefold(): name for name in row_names}
            if len(spelling) == len(row_names):
                return [spelling[name.casefold()] for name in names]
        if fits and _are_counters(names) and not set(names) & set(row_names):
            return row_names
        if separator is None and not set(names) & set(row_names):
            return None
        raise file.error(
            above.line,
            f"the columns are named {', '.join(filter(None, above.cells))} but the rows "
            f"{', '.join(row_names)}. Use the same names for both; or if they are in the same "
            "order, set payoff.header=false.",
        )
    if len(above.cells) == size or above.cells[:-size] == [""]:
        return names
    if separator is None:
        return None
    raise file.error(
        above.line,
        f"the header has {len(above.cells)} names for {size} columns. Give each column one name.",
    )
