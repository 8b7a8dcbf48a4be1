"""One matrix out of a MATLAB file, as the bytes of a .npy or a sparse .npz.

SciPy loads it in a child process, since a single damaged byte can crash its reader.
"""

import io
import math
import re
import sys

import numpy as np

from guilt.children import start_module
from guilt.errors import InputError
from guilt.readers.archives import Unpacker

SIGNATURE = b"MATLAB 5.0 MAT-file"  # of versions 5 to 7
_NUMERIC = re.compile(r"double|single|u?int\d+|logical|sparse")


def matrix_in(data: bytes, unpacker: Unpacker) -> bytes:
    """The one that the path names, or else the only one."""
    from scipy.io import whosmat

    matrices = {
        name: (shape, kind)
        for name, shape, kind in whosmat(io.BytesIO(data))
        if _NUMERIC.fullmatch(kind) and math.prod(shape) > max(shape)
    }
    if not matrices:
        raise InputError(
            f"{unpacker.path} holds no matrix, unless within a struct or cell. "
            "Save it as a variable of its own."
        )
    name = unpacker.choose(list(matrices))
    shape, kind = matrices[name]
    if kind not in ("sparse", "logical"):  # a logical one may be sparse too
        unpacker.require_within_limit(math.prod(shape) * np.dtype(kind).itemsize)
    with start_module(__name__, name) as child:
        converted, _ = child.communicate(data)
    if child.returncode:
        raise ValueError(f"SciPy cannot load {name}")
    return converted


def _convert(name: str) -> None:
    from scipy import sparse
    from scipy.io import loadmat

    matrix = loadmat(io.BytesIO(sys.stdin.buffer.read()), variable_names=[name])[name]
    converted = io.BytesIO()
    if sparse.issparse(matrix):
        sparse.save_npz(converted, matrix, compressed=False)
    else:
        np.save(converted, matrix, allow_pickle=False)
    sys.stdout.buffer.write(converted.getbuffer())


if __name__ == "__main__":
    _convert(sys.argv[1])
