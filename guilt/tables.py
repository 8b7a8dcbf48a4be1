"""Text files as people really save them, decoded and split into rows of cells."""

import codecs
import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from guilt.errors import InputError

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_SEPARATORS = "\t;,|"
_SNIFFED_LINES = 200


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class TextFile:
    path: Path
    text: str
    notes: tuple[str, ...]

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}")


def read_text(path: Path, group: str, encoding: str | None, limit: int) -> TextFile:
    """Read the file that `group`.path names, unpacking gzip, up to `limit` bytes."""
    too_large = InputError(
        f"{path} is beyond the limit of {limit >> 20:,} MiB for {group}.path. "
        "Check that it is the right file."
    )
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            data = bytearray()
            while len(data) <= limit and (chunk := stream.read(1 << 20)):
                data += chunk
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path} is a damaged gzip file. Fetch or compress it again.") from None
    except OSError as error:
        raise InputError(
            f"{group}.path={path} cannot be read: {error.strerror}. "
            f"Give a file, absolute or relative to {Path.cwd()}."
        ) from None
    if len(data) > limit:
        raise too_large
    text, notes = _decode(data, path, group, encoding)
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return TextFile(path, unicodedata.normalize("NFC", text), notes)


def _decode(
    data: bytearray, path: Path, group: str, encoding: str | None
) -> tuple[str, tuple[str, ...]]:
    notes: tuple[str, ...] = ()
    marked = encoding or _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except LookupError:
        raise InputError(
            f"{group}.encoding={encoding} is not an encoding. Use one such as utf-8 or cp1250."
        ) from None
    except UnicodeError:
        text = data.decode(marked or "cp1252", errors="replace")
        notes = (
            f"{path} is not UTF-8, so it was read as Windows-1252. "
            f"If names look wrong, set {group}.encoding.",
        )
    damage = re.search("[\0\ufffd]" if notes else "\0", text)
    if damage or data.startswith(b"PK\x03\x04"):
        line = text.count("\n", 0, damage.start()) + 1 if damage else 1
        raise InputError(
            f"{path}, line {line}: this is not text in a known encoding. "
            f"Save it as UTF-8 text (from a spreadsheet: CSV UTF-8), or set {group}.encoding."
        )
    return text, notes


def _marked_encoding(data: bytearray) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    head = data[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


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
