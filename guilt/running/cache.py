"""Finished points, one file each, named by the point's key.

A file is a checksum and an .npz archive, which is ten times as quick to write as NetCDF.
"""

import hashlib
import io
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from guilt.atomic import atomically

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

    def put(self, key: str, result: xr.Dataset) -> None:
        variables = {str(name): variable for name, variable in result.variables.items()}
        layout = {name: (variable.dims, variable.attrs) for name, variable in variables.items()}
        arrays: dict[str, Any] = {name: variable.values for name, variable in variables.items()}
        archive = io.BytesIO()
        np.savez(archive, allow_pickle=False, _layout=json.dumps([layout, result.attrs]), **arrays)
        content = archive.getvalue()
        with atomically(self._path(key)) as partial:
            partial.write_bytes(_checksum(key, content) + content)

    def get(self, key: str) -> xr.Dataset | None:
        """None if the point is missing, or its file is damaged."""
        try:
            data = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if checksum != _checksum(key, content):
            return None
        arrays = np.load(io.BytesIO(content))
        layout, attrs = json.loads(arrays["_layout"].item())
        variables = {name: (dims, arrays[name], notes) for name, (dims, notes) in layout.items()}
        return xr.Dataset(variables, attrs=attrs)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.point"


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
