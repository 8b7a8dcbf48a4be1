"""A file's bytes, out of whatever gzip, bz2, xz, zip or tar has packed them in."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Container, Sequence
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
_GRAPH = re.compile(r"\w\.(gml|graphml|gexf|net|paj)$")
_SPARSE_MATRIX = {"format.npy", "shape.npy", "data.npy"}  # SciPy's .npz
_MAX_LAYERS = 4
_LISTED = 12


class Unpacker:
    """Reads the file that the config's `key` names. Nothing larger than `limit` bytes comes out.

    A path may go on into an archive, as in data.zip/edges.csv.
    """

    def __init__(self, path: Path, key: str, limit: int) -> None:
        self.path, self._key, self._limit = path, key, limit
        self._member = ""
        self.name = path.name  # of the file that came out
        self.notes: list[str] = []

    def read(self) -> bytes:
        """The innermost file. What the path names beyond it is left for `choose`."""
        data = self._from_disk()
        for _ in range(_MAX_LAYERS):
            kind = _packing(data)
            if kind is None:
                break
            try:
                unpacked = self._unpack(kind, data)
            except InputError:
                raise
            except _DAMAGE:
                raise InputError(
                    f"{self.path} is a damaged {kind} file. Fetch or compress it again."
                ) from None
            if unpacked is None:
                break
            data = unpacked
        return data

    def require_no_member(self) -> None:
        if self._member:
            raise InputError(f"{self.path} is no archive, so it has no {self._member} in it.")

    def _from_disk(self) -> bytes:
        try:
            archive = next((each for each in self.path.parents if each.is_file()), None)
            if archive is not None:
                self.path, self._member = archive, self.path.relative_to(archive).as_posix()
            self.require_within_limit(self.path.stat().st_size)
            with self.path.open("rb") as file:
                return self._drain(file)
        except OSError as error:
            raise InputError(
                f"{self._key}={self.path} cannot be read: {error.strerror}. "
                f"Give a file, absolute or relative to {Path.cwd()}."
            ) from None

    def _unpack(self, kind: str, data: bytes) -> bytes | None:
        if kind == "zip":
            return self._from_zip(data)
        if kind == "tar":
            return self._from_tar(data)
        self.name = re.sub(r"\.(gz|bz2|xz)$", "", self.name, flags=re.IGNORECASE)
        return self._drain(_COMPRESSORS[kind][1](io.BytesIO(data)))

    def _from_zip(self, data: bytes) -> bytes | None:
        """None if its members are the parts of one array."""
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            if {"[Content_Types].xml", "mimetype"} & set(names):
                raise InputError(f"{self.path} is a spreadsheet or document. Save it as CSV.")
            if any(each.flag_bits & 1 for each in archive.infolist()):
                raise InputError(f"{self.path} has a password. Unpack it yourself.")
            if set(names) >= _SPARSE_MATRIX:
                self.require_within_limit(sum(each.file_size for each in archive.infolist()))
                return None
            member = archive.getinfo(self.choose(names, _descriptions(names, archive.open)))
            self.require_within_limit(member.file_size)
            return self._drain(archive.open(member))

    def _from_tar(self, data: bytes) -> bytes:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            members = {str(PurePosixPath(each.name)): each for each in archive if each.isfile()}

            def open_member(name: str) -> IO[bytes]:
                stream = archive.extractfile(members[name])
                assert stream is not None
                return stream

            names = list(members)
            return self._drain(open_member(self.choose(names, _descriptions(names, open_member))))

    def choose(self, names: Sequence[str], descriptions: Container[str] = ()) -> str:
        """The one of `names` that the path goes on with, or else the only one that holds data."""
        candidates = [
            name for name in names if not (_NOT_DATA.search(name) or name in descriptions)
        ]
        if named := [name for name in names if f"{self._member}/".startswith(f"{name}/")]:
            chosen = named[0]
        elif len(candidates) == 1 and not self._member:
            chosen = candidates[0]
            self.notes.append(f"Took {chosen} from {self.path}.")
        elif not candidates:
            raise InputError(f"{self.path} holds no data file. Check that it is the right one.")
        else:
            listed = ", ".join(candidates[:_LISTED]) + (", …" if candidates[_LISTED:] else "")
            raise InputError(
                f"{self.path} holds {listed}. Name one of them, as in "
                f"{self._key}={self.path}/{candidates[0]}"
            )
        self._member = self._member[len(chosen) + 1 :]
        self.path, self.name = self.path / chosen, PurePosixPath(chosen).name
        return chosen

    def _drain(self, stream: IO[bytes]) -> bytes:
        data = io.BytesIO()
        while chunk := stream.read(1 << 20):
            data.write(chunk)
            self.require_within_limit(data.tell())
        return data.getvalue()

    def require_within_limit(self, size: int) -> None:
        if size > self._limit:
            raise InputError(
                f"{self.path} holds more than the limit of {self._limit >> 20:,} MiB for "
                f"{self._key}. Check that it is the right file."
            )


def _descriptions(names: Sequence[str], open_member: Callable[[str], IO[bytes]]) -> set[str]:
    """Each X.txt that speaks of the X.gml, or the like, beside it."""
    graphs = [PurePosixPath(name) for name in names if _GRAPH.search(name)]
    texts = {str(graph.with_suffix(".txt")): graph.name.encode() for graph in graphs}
    return {name for name in names if name in texts and texts[name] in open_member(name).read(999)}


def _packing(data: bytes) -> str | None:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        return "tar"
    return next((kind for kind, (mark, _) in _COMPRESSORS.items() if re.match(mark, data)), None)
