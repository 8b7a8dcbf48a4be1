"""Delimited text, split into rows of cells."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from guilt.readers.text import TextFile

TOTAL = re.compile(r"(grand )?totals?|sum", re.IGNORECASE)  # as the name of a last row or column
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_COMMA_NUMBER = re.compile(r"[-+−]?[\d.]+(,[-+−]?[\d.]+)?([eE][-+]?\d+)?")
_OPEN_CELL = re.compile(r'(?:^|[\t;,|]) *"(?:[^"]|"")*+$')
_SEPARATORS = "\t;,|"
_SNIFFED_LINES = 200
# Within brackets, separators are swapped for characters that no text has, and then back.
_HIDE = str.maketrans(" ;,|", "\ufdd0\ufdd1\ufdd2\ufdd3")
_SHOW = {hidden: shown for shown, hidden in _HIDE.items()}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """The rows of a delimited file, less blank rows, comments and stray spaces.

    Quotes or round brackets keep a cell together, and in a `multiline` table quotes do so over
    several lines.
    """

    def __init__(
        self, file: TextFile, is_comment: Callable[[str], object], *, multiline: bool = False
    ) -> None:
        self.file = file
        self._is_comment = is_comment
        self._multiline = multiline
        self.separator = self._sniff()
        self._multiline &= self.separator is not None  # between spaces, a lone " may be a word

    def __iter__(self) -> Iterator[Row]:
        for number, line in self.lines():
            if cells := self.split(number, line):
                yield Row(number, cells)

    def split(self, number: int, line: str) -> list[str]:
        if "(" in line:
            hidden = _BRACKETED.sub(lambda group: group[0].translate(_HIDE), line)
            cells = [cell.translate(_SHOW) for cell in self._split(number, hidden)]
        elif self.separator is None and '"' not in line:
            return line.split()
        else:
            cells = self._split(number, line)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def lines(self) -> Iterator[tuple[int, str]]:
        lines = self.file.lines()
        for number, line in lines:
            bare = line.strip()
            # Excel reads a first line of "sep=;" as a hint.
            is_hint = number == 1 and bare[:4] == "sep="
            if bare and not (is_hint or bare[:3] == "```" or self._is_comment(bare)):
                is_open = '"' in line and line.count('"') % 2 and _OPEN_CELL.search(line)
                yield number, _completed(line, lines) if is_open and self._multiline else line

    def _sniff(self) -> str | None:
        """The first separator found on at least half of the lines; None for runs of white space."""
        lines = [
            _BRACKETED.sub("x", re.sub(r'"[^"]*"|\{[^{}]*(\}.*\}|\})', "x", line)).strip()
            for _, line in islice(self.lines(), _SNIFFED_LINES)
        ]
        if any(re.search(r"[;,|] *\t|\t *[;,|]", line) for line in lines):
            candidates = _SEPARATORS[1:]  # the tabs only pad
        else:
            candidates = _SEPARATORS
        for separator in candidates:
            having = [line for line in lines if separator in line]
            if 2 * len(having) >= len(lines):
                inside_numbers = separator == "," and all(map(_has_commas_in_numbers, having))
                return None if inside_numbers else separator
        return None

    def _split(self, number: int, line: str) -> list[str]:
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        if self.separator is None:
            return [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line)]
        try:
            # Strictly over several lines, or two stray marks would swallow the rows between them.
            rows = csv.reader(
                [line + "\n"], delimiter=self.separator, skipinitialspace=True, strict="\n" in line
            )
            cells = next(rows)
        except csv.Error as error:
            raise self.file.error(number, f"{error}. Check the quotation marks.") from None
        if (
            cells[-1].endswith("\n") and "\n" not in line
        ):  # or the cell's next line would pass for a row
            raise self.file.error(
                number, "a quotation mark is not closed. Close it, and keep each cell on one line."
            )
        return [cell.strip() for cell in cells]


def _completed(line: str, following: Iterator[tuple[int, str]]) -> str:
    """With the lines up to the quotation mark that closes its last cell."""
    parts = [line]
    for _, part in following:
        parts.append(part)
        if part.count('"') % 2:
            break
    return "\n".join(parts)


def _has_commas_in_numbers(line: str) -> bool:
    """As in "Ann Bo 0,5" and "3,3 0,5", where spaces divide the cells."""
    words = line.split()
    numbers = [word for word in words if _COMMA_NUMBER.fullmatch(word)]
    if any("," in word and word not in numbers for word in words):
        return False
    return len(numbers) >= 2 or len(words) >= 3
