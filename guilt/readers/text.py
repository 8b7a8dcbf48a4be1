"""Text files as people really save them, decoded."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from guilt.errors import InputError
from guilt.readers.archives import Unpacker

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PIECE = 1 << 16
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


@dataclass(frozen=True)
class TextFile:
    path: Path
    text: str
    notes: tuple[str, ...]
    suffix: str = ""  # once it is unpacked

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """With their numbers. A large file is split a piece at a time."""
        begin, number = 0, 1
        while begin < len(self.text):
            end = self.text.find("\n", begin + _PIECE)
            end = len(self.text) if end < 0 else end
            lines = self.text[begin:end].split("\n")
            yield from enumerate(lines, number)
            begin, number = end + 1, number + len(lines)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}")


def read_text(path: Path, group: str, encoding: str | None, limit: int) -> TextFile:
    """Read the file that `group`.path names, unpacked, up to `limit` bytes."""
    unpacker = Unpacker(path, f"{group}.path", limit)
    return text_of(unpacker.read(), unpacker, path, group, encoding)


def text_of(
    data: bytes, unpacker: Unpacker, path: Path, group: str, encoding: str | None
) -> TextFile:
    """`data` is what `unpacker` read from `path`."""
    unpacker.require_no_member()
    decoded = decode(data, path, encoding, f"{group}.encoding")
    text = decoded.text
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    notes = (*unpacker.notes, *decoded.notes)
    return TextFile(path, text.replace("\x1a", ""), notes, Path(unpacker.name).suffix.lower())


def decode(
    data: bytes, path: Path, encoding: str | None = None, key: str | None = None
) -> TextFile:
    """By the file's own marks, unless the config `key`, if there is one, names an `encoding`."""
    notes: tuple[str, ...] = ()
    fix = f"set {key}" if key else "save it as UTF-8"
    marked = encoding or _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except LookupError:
        raise InputError(
            f"{key}={encoding} is not an encoding. Use one such as utf-8 or cp1250."
        ) from None
    except UnicodeError:
        text = data.decode(marked or "cp1252", errors="replace")
        notes = (
            f"{path} is not UTF-8, so it was read as Windows-1252. If names look wrong, {fix}.",
        )
    damage = re.search("[\0\ufffd]" if notes else "\0", text)
    if damage:
        line = text.count("\n", 0, damage.start()) + 1
        other_fix = f" (from a spreadsheet: CSV UTF-8), or set {key}" if key else ""
        raise InputError(
            f"{path}, line {line}: this is not text in a known encoding. "
            f"Save it as UTF-8 text{other_fix}."
        )
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return TextFile(path, text, notes)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    head = data[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None
