"""Finished points, one file each, named by the point's key.

A file is a checksum, a line of JSON that describes the arrays, and their bytes. NetCDF, or even
NumPy's archive, takes longer than a well-mixed point itself.
"""

import hashlib
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from guilt.atomic import atomically
from guilt.methods.result import Result, Variable

CACHE = "cache"  # in the output folder
_CHECKSUM_BYTES = 32


@dataclass(frozen=True)
class Cache:
    folder: Path

    def require_writable(self) -> None:
        """Before any point is computed in vain."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=self.folder, buffering=0) as probe:
            probe.write(b"\0")

    def put(self, key: str, result: Result) -> None:
        form, arrays = result.form, result.arrays
        described = {
            name: (*form.variables[name], array.dtype.str, array.shape)
            for name, array in arrays.items()
        }
        header = json.dumps([described, form.labels, result.notes]).encode()
        content = b"".join([header, b"\n", *(array.tobytes() for array in arrays.values())])
        # The checksum finds what a power cut spoils, so there is no need to wait for the disk.
        with atomically(self._path(key), durable=False) as partial:
            partial.write_bytes(_checksum(key, content) + content)

    def get(self, key: str) -> Result | None:
        """None if the point is missing, or its file is damaged."""
        try:
            data = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if checksum != _checksum(key, content):
            return None
        header, _, numbers = content.partition(b"\n")
        described, labels, notes = json.loads(header)
        declared, arrays, offset = {}, {}, 0
        for name, (dims, meaning, dtype, shape) in described.items():
            declared[name] = Variable(tuple(dims), meaning)
            arrays[name] = np.ndarray(shape, dtype, numbers, offset).copy()
            offset += arrays[name].nbytes
        return Result.of(declared, arrays, {dim: tuple(labels[dim]) for dim in labels}, notes)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.point"


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
