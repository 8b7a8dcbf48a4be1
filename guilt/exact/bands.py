"""A chain whose transitions join near states, in the form that `kernel.elimination` takes."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from guilt.kernel.state import Floats, Integers
from guilt.progress import Progress

if TYPE_CHECKING:
    from guilt.kernel.elimination import Band

_WORK_BETWEEN_REPORTS = 5e7


def from_logs(logs: Floats) -> tuple[Floats, Integers]:
    """Mantissas and exponents."""
    from guilt.kernel.elimination import ZERO

    is_zero = logs == -np.inf
    exponents = np.floor(np.where(is_zero, 0, logs) / np.log(2))
    return np.exp(logs - exponents * np.log(2)), np.where(is_zero, ZERO, exponents.astype(np.int64))


def eliminated(
    sources: NDArray[np.intp],
    targets: NDArray[np.intp],
    log_rates: Floats,
    states: int,
    kept: int,
    progress: Progress,
) -> "Band":
    """With only the first `kept` states left. A state's rate to itself is that of absorption."""
    from guilt.kernel.elimination import ZERO, Band, eliminate

    width = int(np.abs(sources - targets).max(initial=1))
    lowest = np.arange(states)
    np.minimum.at(lowest, np.maximum(sources, targets), np.minimum(sources, targets))
    shape, places = (states, 2 * width + 1), (sources, width + targets - sources)
    band = Band(
        np.zeros(shape), np.full(shape, ZERO), np.minimum.accumulate(lowest[::-1])[::-1].copy()
    )
    band.mantissas[places], band.exponents[places] = from_logs(log_rates)
    stride = max(int(_WORK_BETWEEN_REPORTS / width**2), 1)
    for first in range(states - 1, kept - 1, -stride):
        progress(1 - first / states)
        eliminate(band, first, max(first - stride, kept - 1))
    return band
