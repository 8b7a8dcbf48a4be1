"""Text files as people really save them, decoded."""

import codecs
import gzip
import re
import unicodedata
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

from guilt.errors import InputError

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")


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
    decoded = decode(bytes(data), path, encoding, f"{group}.encoding")
    return replace(decoded, text=unicodedata.normalize("NFC", _INVISIBLE.sub("", decoded.text)))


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
    if damage or data.startswith(b"PK\x03\x04"):
        line = text.count("\n", 0, damage.start()) + 1 if damage else 1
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
