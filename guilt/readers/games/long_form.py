"""A game with one row for each pair: two strategies, then one payoff or both players'."""

import re
from dataclasses import replace
from itertools import product

from guilt.game.matrix import Cell, Cells, RoleCells
from guilt.game.roles import between_two
from guilt.readers.delimited import Row
from guilt.readers.games import numerals
from guilt.readers.games.cells import Sheet, payoffs_of
from guilt.readers.games.pairs import are_symmetric

_FIRST = re.compile(
    r"row.*|i|from|focal|self|own|mutant|(player|strateg\w*|action|[spa])\W?_?[1a]?"
)
_SECOND = re.compile(r"col.*|j|to|opp\w*|other|resident|(player|strateg\w*|action|[spa])\W?_?[2b]")


def read(sheet: Sheet) -> tuple[Cells | RoleCells, list[str]] | None:
    """None if the rows are not in this form."""
    file, asked = sheet.file, sheet.source.format == "long"
    if sheet.source.format and not asked:
        return None
    sheet = _without_row_labels(sheet)
    first = next((i for i, row in enumerate(sheet.rows) if _has_payoffs(sheet, row)), None)
    if first is None:
        if asked:
            raise file.error(1, "no row has two strategies and then one or two payoffs.")
        return None
    header = [cell.lower() for cell in sheet.rows[first - 1].cells] if first else []
    body = sheet.rows[first:]
    is_swapped = _names_players(header[1::-1])
    if not (asked or _is_long(sheet, body, _names_players(header) or is_swapped)):
        return None
    if is_swapped:
        body = [Row(row.line, [*row.cells[1::-1], *row.cells[2:]]) for row in body]
    if _lists_second_player_first(header, is_swapped):
        body = [Row(row.line, [*row.cells[:2], *row.cells[:1:-1]]) for row in body]
    notes = [f"Took each row of {file.path} for a pair of strategies and its payoff."]
    return _matrix(sheet, body), notes


def _lists_second_player_first(header: list[str], is_swapped: bool) -> bool:
    """As in "u2, u1", or in "buyer, seller, seller_payoff, buyer_payoff"."""
    if len(header) != 4:
        return False
    players = header[1::-1] if is_swapped else header[:2]
    named = [[player in re.split(r"[\W_]+", name) for player in players] for name in header[2:]]
    return named == [[False, True], [True, False]] or [n[-1:] for n in header[2:]] == ["2", "1"]


def _without_row_labels(sheet: Sheet) -> Sheet:
    """Those of R and pandas, under an empty corner."""
    header, *body = sheet.rows
    is_labelled = not header.cells[0] and all(header.cells[1:]) and len(body) >= len(header.cells)
    if not (is_labelled and all(row.cells[0].isdecimal() for row in body)):
        return sheet
    return replace(sheet, rows=[Row(row.line, row.cells[1:]) for row in sheet.rows])


def _has_payoffs(sheet: Sheet, row: Row) -> bool:
    has_names = len(row.cells) in (3, 4) and all(row.cells[:2])
    return has_names and all(map(sheet.is_number_or_formula, row.cells[2:]))


def _names_players(header: list[str]) -> bool:
    return len(header) >= 2 and bool(_FIRST.fullmatch(header[0]) and _SECOND.fullmatch(header[1]))


def _is_long(sheet: Sheet, body: list[Row], has_header: bool) -> bool:
    pairs = [tuple(row.cells[:2]) for row in body]
    names = {name for pair in pairs for name in pair}
    if len(set(pairs)) == len(pairs) == len(names) ** 2 > 1:
        is_square = len(body) == len(body[0].cells)
        if is_square and not has_header and all(map(numerals.is_numeral, names)):
            raise sheet.file.error(
                body[0].line,
                "this could be a matrix of four strategies, or one row for each pair of two. "
                "Set payoff.format=table or payoff.format=long.",
            )
        return True
    are_names = not any(map(sheet.is_number_or_formula, names))
    firsts, seconds = {pair[:1] for pair in pairs}, {pair[1:] for pair in pairs}
    # Two roles' strategies each come several times, in a column of their own.
    has_roles = len(body[0].cells) == 4 and max(len(firsts), len(seconds)) < len(body)
    is_long = len(body) > len(names) or (has_roles and min(len(firsts), len(seconds)) > 1)
    return is_long and (are_names or has_header) and len(set(pairs)) > 1


def _matrix(sheet: Sheet, body: list[Row]) -> Cells | RoleCells:
    file, width = sheet.file, len(body[0].cells)
    for row in body:
        if len(row.cells) != width or not _has_payoffs(sheet, row):
            raise file.error(row.line, f"write two strategies and {width - 2} payoffs in each row.")
    payoffs = payoffs_of(sheet, [Row(row.line, row.cells[2:]) for row in body])
    given: dict[tuple[str, str], list[Cell]] = {}
    for row, cells in zip(body, payoffs, strict=True):
        own, opponent = row.cells[:2]
        if given.setdefault((own, opponent), cells) is not cells:
            raise file.error(row.line, f"{own} against {opponent} comes twice. Keep one row.")
    roles = _between_roles(given) if width == 4 else None
    firsts, seconds = (dict.fromkeys(names) for names in zip(*given, strict=True))
    if width == 4 and firsts.keys().isdisjoint(seconds):
        for own, opponent in (pair for pair in product(firsts, seconds) if pair not in given):
            raise file.error(body[-1].line, f"{own} against {opponent} is missing. Add a row.")
    if width == 4:  # a row then speaks for the mirrored pair too
        given = {(b, a): cells[::-1] for (a, b), cells in given.items()} | given
    names = list(dict.fromkeys(row.cells[i] for i in (0, 1) for row in body))
    for own in names:
        for opponent in names:
            if (own, opponent) not in given:
                if roles:
                    return roles
                raise file.error(body[-1].line, f"{own} against {opponent} is missing. Add a row.")
    first, last = ([[given[a, b][i] for b in names] for a in names] for i in (0, -1))
    if width == 3 or are_symmetric(first, last):
        return Cells(first, names, f"{file.path}, line {body[0].line}")
    if roles is None:
        raise file.error(
            body[-1].line, "the game is not symmetric, so it needs a row for every pair. Add those."
        )
    return roles


def _between_roles(given: dict[tuple[str, str], list[Cell]]) -> RoleCells | None:
    """If every strategy of the first column meets every one of the second."""
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*given, strict=True))
    if len(given) < len(rows) * len(columns) or min(len(rows), len(columns)) < 2:
        return None
    first, second = ([[given[a, b][i] for b in columns] for a in rows] for i in (0, 1))
    return RoleCells(between_two(rows, columns, first, second))
