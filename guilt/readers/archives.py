"""A file's bytes, out of whatever gzip, bz2, xz, zip or tar has packed them in."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, Any

from guilt.errors import InputError

_COMPRESSORS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_DAMAGE = (
    *(OSError, EOFError, ValueError, zlib.error, lzma.LZMAError),
    *(zipfile.BadZipFile, tarfile.TarError, NotImplementedError, OverflowError),
)
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.][^/]*$|(readme|licen[cs]e|copying|citation|meta\.)[^/]*$)"
    r"|\.(html?|pdf|png|jpe?g|bib|docx?)$",
    re.IGNORECASE,
)
_MAX_LAYERS = 4
_LISTED = 12


class Unpacker:
    """Reads the file that the config's `key` names. Nothing larger than `limit` bytes comes out.

    A path may go on into an archive, as in data.zip/edges.csv.
    """

    def __init__(self, path: Path, key: str, limit: int) -> None:
        self._path, self._key, self._limit = path, key, limit
        self._member: str | None = None
        self.name = path.name  # of the file that came out
        self.notes: list[str] = []

    def read(self) -> bytes:
        data = self._from_disk()
        for _ in range(_MAX_LAYERS):
            kind = _packing(data)
            if kind is None:
                break
            try:
                data = self._unpack(kind, data)
            except InputError:
                raise
            except _DAMAGE:
                raise InputError(
                    f"{self._path} is a damaged {kind} file. Fetch or compress it again."
                ) from None
        if self._member:
            raise InputError(f"{self._path} is no archive, so it has no {self._member} in it.")
        return data

    def _from_disk(self) -> bytes:
        try:
            archive = next((each for each in self._path.parents if each.is_file()), None)
            if archive is not None:
                self._path, self._member = archive, self._path.relative_to(archive).as_posix()
            self._require_within_limit(self._path.stat().st_size)
            with self._path.open("rb") as file:
                return self._drain(file)
        except OSError as error:
            raise InputError(
                f"{self._key}={self._path} cannot be read: {error.strerror}. "
                f"Give a file, absolute or relative to {Path.cwd()}."
            ) from None

    def _unpack(self, kind: str, data: bytes) -> bytes:
        if kind == "zip":
            return self._from_zip(data)
        if kind == "tar":
            return self._from_tar(data)
        self.name = re.sub(r"\.(gz|bz2|xz)$", "", self.name, flags=re.IGNORECASE)
        return self._drain(_COMPRESSORS[kind][1](io.BytesIO(data)))

    def _from_zip(self, data: bytes) -> bytes:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            if {"[Content_Types].xml", "mimetype"} & set(names):
                raise InputError(f"{self._path} is a spreadsheet or document. Save it as CSV.")
            member = archive.getinfo(self._choose(names))
            if member.flag_bits & 1:
                raise InputError(f"{self._path} has a password. Unpack it yourself.")
            self._require_within_limit(member.file_size)
            return self._drain(archive.open(member))

    def _from_tar(self, data: bytes) -> bytes:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            members = {str(PurePosixPath(each.name)): each for each in archive if each.isfile()}
            stream = archive.extractfile(members[self._choose(list(members))])
            assert stream is not None
            return self._drain(stream)

    def _choose(self, names: Sequence[str]) -> str:
        candidates = [name for name in names if not _NOT_DATA.search(name)]
        if self._member in names:
            chosen = str(self._member)
        elif len(candidates) == 1 and not self._member:
            chosen = candidates[0]
            self.notes.append(f"Took {chosen} from {self._path}.")
        elif not candidates:
            raise InputError(f"{self._path} holds no data file. Check that it is the right one.")
        else:
            listed = ", ".join(candidates[:_LISTED]) + (", …" if candidates[_LISTED:] else "")
            raise InputError(
                f"{self._path} holds {listed}. Name one of them, as in "
                f"{self._key}={self._path}/{candidates[0]}"
            )
        self._member, self.name = None, PurePosixPath(chosen).name
        return chosen

    def _drain(self, stream: IO[bytes]) -> bytes:
        data = io.BytesIO()
        while chunk := stream.read(1 << 20):
            data.write(chunk)
            self._require_within_limit(data.tell())
        return data.getvalue()

    def _require_within_limit(self, size: int) -> None:
        if size > self._limit:
            raise InputError(
                f"{self._path} holds more than the limit of {self._limit >> 20:,} MiB for "
                f"{self._key}. Check that it is the right file."
            )


def _packing(data: bytes) -> str | None:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        return "tar"
    return next((kind for kind, (mark, _) in _COMPRESSORS.items() if re.match(mark, data)), None)
