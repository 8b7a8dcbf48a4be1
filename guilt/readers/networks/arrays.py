"""Arrays in NumPy's .npy, SciPy's sparse .npz and MATLAB's .mat. Nothing is unpickled."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError, counted
from guilt.population.network import require_within_limits
from guilt.population.topologies import GraphFile
from guilt.readers.archives import Unpacker
from guilt.readers.networks import matlab
from guilt.readers.networks.reading import Reading, two_kinds

# The only zip file that stays packed is a sparse matrix. Other .npz files are archives of .npy.
SIGNATURE = re.compile(rb"\x93NUMPY|PK\x03\x04|" + re.escape(matlab.SIGNATURE))


def read(data: bytes, unpacker: Unpacker, source: GraphFile) -> Reading:
    path = Path(source.path)
    for key in ("columns", "header", "comments", "encoding"):
        if getattr(source, key) is not None:
            raise InputError(f"topology.{key} is for text, and {path} is an array. Leave it out.")
    array = _load(data, unpacker)
    if array.ndim != 2 or min(array.shape) < 1 or array.dtype.kind not in "biuf":
        raise InputError(
            f"{path} holds an array of {array.dtype} with the shape {array.shape}. "
            "Save one adjacency matrix, or two columns of node numbers."
        )
    rows, columns = array.shape
    kind = source.format or _kind(array)
    if kind == "edge-list" and _is_edge_list(array):
        ids, ends = np.unique(array if columns == 2 else array.T, return_inverse=True)
        remark = f"took each {'row' if columns == 2 else 'column'} for an edge"
        return Reading([int(each) for each in ids], ends.reshape(-1, 2), remarks=[remark])
    if kind == "two-mode-matrix" or (kind == "adjacency-matrix" and rows == columns):
        require_within_limits(max(rows, columns), 0, str(path))
        return _of_entries(
            array, kind == "two-mode-matrix", first=int(data.startswith(matlab.SIGNATURE))
        )
    square = "adjacency-matrix if each node has a row and a column, or " * (rows == columns)
    listed = (
        "set topology.format=edge-list"
        if _is_edge_list(array)
        else "save only the two columns of ids"
    )
    raise InputError(
        f"{path}: an array of {rows:,} by {columns:,} is {'no' if kind else 'not plainly a'} "
        f"{kind or 'network'}. Set topology.format={square}two-mode-matrix if rows and columns are "
        f"two kinds of node. If it lists edges, {listed}."
    )


def _load(data: bytes, unpacker: Unpacker) -> Any:
    from scipy import sparse

    try:
        if data.startswith(matlab.SIGNATURE):
            data = matlab.matrix_in(data, unpacker)
        unpacker.require_no_member()
        if not data.startswith(b"PK"):
            return np.load(io.BytesIO(data), allow_pickle=False)
        matrix = sparse.load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):  # SciPy's compiled code trusts the indices
            matrix.check_format(full_check=True)
        return matrix
    except InputError:
        raise
    except Exception as error:  # for a damaged file, the libraries raise a dozen kinds
        is_pickled = "allow_pickle" in str(error)
        cause = "holds Python objects, which could run code" if is_pickled else "is damaged"
        raise InputError(
            f"{unpacker.path} {cause}. Save it again, as an array of numbers."
        ) from None


def _is_edge_list(array: Any) -> bool:
    if not isinstance(array, np.ndarray) or 2 not in array.shape:
        return False
    return bool(np.isfinite(array).all() and (array == np.floor(array)).all())


def _kind(array: Any) -> str | None:
    """None if there are two readings, or none."""
    rows, columns = array.shape
    if not isinstance(array, np.ndarray) or min(rows, columns) > 3:
        return "adjacency-matrix" if rows == columns else None
    are_bits = np.isin(array, (0, 1)).all()
    if rows == columns:  # or it may be two or three edges, with their weights
        is_plain = are_bits or ((array == array.T).all() and not array.diagonal().any())
        return "adjacency-matrix" if is_plain else None
    return "edge-list" if _is_edge_list(array) and not are_bits else None


def _of_entries(array: Any, is_two_mode: bool, first: int) -> Reading:
    """Each entry that is neither 0 nor missing is an edge. Labels count from `first`."""
    from scipy import sparse

    rows, columns = array.shape
    if isinstance(array, np.ndarray):  # sparse arrays hold neither float16 nor foreign byte orders
        array = sparse.coo_array((array[array != 0].astype(float), array.nonzero()), array.shape)
    matrix = sparse.csr_array(array, dtype=float)
    missing = ~np.isfinite(matrix.data)
    matrix.data[missing] = 0
    matrix.eliminate_zeros()
    remarks = [two_kinds(rows, columns) if is_two_mode else "took it for an adjacency matrix"]
    if missing.any():
        remarks.append(f"took {counted(int(missing.sum()), 'missing value')} for no edge")
    is_symmetric = not is_two_mode and not (matrix != matrix.T).nnz
    entries = sparse.triu(matrix, format="coo") if is_symmetric else matrix.tocoo()
    edges: NDArray[np.int64] = np.column_stack(entries.coords).astype(np.int64)
    if is_two_mode:
        labels = np.r_[:rows, :columns] + first
        return Reading(labels, edges + np.array([0, rows]), False, entries.data, remarks)
    is_triangular = not ((entries.row < entries.col).any() and (entries.row > entries.col).any())
    one_way = False if is_symmetric else None if is_triangular else True
    return Reading(np.arange(rows) + first, edges, one_way, entries.data, remarks)
