"""Arrays for one thread's own use."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_CACHE_LINES = 128  # bytes


def private(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros on cache lines of their own: two threads that write to one line slow each other."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + 2 * _CACHE_LINES, np.uint8)
    begin = -buffer.ctypes.data % _CACHE_LINES
    return buffer[begin : begin + size].view(dtype).reshape(shape)
