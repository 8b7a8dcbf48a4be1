"""Delimited text, split into rows of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from guilt.text import TextFile

_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_SEPARATORS = "\t;,|"
_SNIFFED_LINES = 200


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """The rows of a delimited file, less blank rows, comments and stray spaces."""

    def __init__(self, file: TextFile, is_comment: Callable[[str], object]) -> None:
        self.file = file
        self._is_comment = is_comment
        self.separator = self._sniff()

    def __iter__(self) -> Iterator[Row]:
        for number, line in self._lines():
            cells = self._split(number, line)
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(number, cells)

    def _lines(self) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(io.StringIO(self.file.text), start=1):
            bare = line.strip()
            # Excel reads a first line of "sep=;" as a hint.
            if bare and not self._is_comment(bare) and not (number == 1 and bare[:4] == "sep="):
                yield number, line

    def _sniff(self) -> str | None:
        """The first separator found on at least half of the lines; None for runs of white space."""
        lines = [
            re.sub(r'"[^"]*"|\{.*\}', "x", line).strip()
            for _, line in islice(self._lines(), _SNIFFED_LINES)
        ]
        if any(re.search(r"[;,|]\s*\t|\t\s*[;,|]", line) for line in lines):
            candidates = _SEPARATORS[1:]  # the tabs only pad
        else:
            candidates = _SEPARATORS
        for separator in candidates:
            if 2 * sum(separator in line for line in lines) >= len(lines):
                return separator
        return None

    def _split(self, number: int, line: str) -> list[str]:
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        if self.separator is None:
            return [quoted.replace('""', '"') or bare for quoted, bare in _WORD.findall(line)]
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error as error:
            raise self.file.error(number, f"{error}. Check the quotation marks.") from None
        if cells[-1].endswith("\n"):  # or the cell's next line would pass for a row
            raise self.file.error(
                number, "a quotation mark is not closed. Close it, and keep each cell on one line."
            )
        return [cell.strip() for cell in cells]
