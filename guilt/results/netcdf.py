"""results.nc: the stored dataset, and its format's version."""

import json
import os
from pathlib import Path
from typing import Any, Literal

import xarray as xr
from xarray.backends import NetCDF4DataStore

from guilt.atomic import atomically
from guilt.errors import InputError

RESULTS = "results.nc"
FORMAT_VERSION = 1
_COMPRESS_ABOVE = 4096  # bytes
_ON_WINDOWS = os.name == "nt"


def extent(dataset: xr.Dataset) -> dict[str, str]:
    """Attributes that outlast a selection, by which a picture can tell what is missing."""
    every = dataset["strategy" if "state_payoff" in dataset.data_vars else "opponent"]
    return {
        "strategies": json.dumps(every.values.tolist(), ensure_ascii=False),
        "sizes": json.dumps(
            {str(dim): size for dim, size in sorted(dataset.sizes.items(), key=str)}
        ),
    }


def save(dataset: xr.Dataset, path: Path) -> None:
    encoding = {
        name: {"zlib": True, "complevel": 1}
        for name, variable in dataset.data_vars.items()
        if variable.nbytes > _COMPRESS_ABOVE and variable.dtype.kind in "fi"
    }
    with atomically(path) as partial:
        try:
            if _library_can_open(partial):
                dataset.to_netcdf(partial, engine="netcdf4", encoding=encoding)
            else:
                in_memory = _in_memory("w", dataset.nbytes)
                dataset.dump_to_store(NetCDF4DataStore(in_memory), encoding=encoding)
                partial.write_bytes(in_memory.close())
        except RuntimeError as error:  # how HDF5 reports a full disk
            raise OSError(None, f"{error}; the disk may be full", str(path)) from error


def _library_can_open(path: Path) -> bool:
    """On Windows, the NetCDF library is known to fail on paths beyond ASCII."""
    return not _ON_WINDOWS or str(path.absolute()).isascii()


def _in_memory(mode: Literal["r", "w"], content_or_size: bytes | int) -> Any:
    import netCDF4

    return netCDF4.Dataset(RESULTS, mode, memory=content_or_size)


def locate(path: str | os.PathLike[str]) -> Path:
    """The results file that `path` is, or holds."""
    file = Path(path).expanduser()
    return file / RESULTS if file.is_dir() else file


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    file = locate(path)
    if not file.is_file():
        raise InputError(f"{file} does not exist. Give the {RESULTS} in a run's folder.")
    try:
        if _library_can_open(file):
            dataset = xr.load_dataset(file, engine="netcdf4", decode_times=False)
        else:
            store = NetCDF4DataStore(_in_memory("r", file.read_bytes()))
            dataset = xr.load_dataset(store, engine="store", decode_times=False)
    except (OSError, RuntimeError, ValueError):
        raise InputError(
            f"{file} is damaged or is not NetCDF. Run its command again to rebuild it."
        ) from None
    stored = dataset.attrs.get("format_version")
    if stored is None:
        raise InputError(f"{file} has no format_version, so guilt did not write it. Use xarray.")
    if stored != FORMAT_VERSION:
        raise InputError(
            f"{file} has format version {stored}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade guilt."
        )
    if "strategies" not in dataset.attrs and "opponent" in dataset.dims:  # before version 0.3
        dataset.attrs |= extent(dataset)
    # A stored string's width would otherwise cut longer labels that are joined to it later.
    return dataset.drop_encoding()
