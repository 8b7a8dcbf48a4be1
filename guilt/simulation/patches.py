"""Points on one network, laid out as the kernel's `Patches`."""

import math
from collections.abc import Sequence

import numpy as np

from guilt.kernel.lanes.state import NEAREST, WIDTH, Patches
from guilt.simulation.arrays import private
from guilt.simulation.layout import LOGITS, Layout

_LARGEST_FITNESS = 2**28
# In the spare rows. The first stands for a mutation, which no screen may pass over.
_SENTINEL = 2**30
_FINEST = 2.0**24  # units for one of β · fitness
_MOST_DOUBT = 0.25  # in β · fitness; beyond it, the exact payoffs would be needed too often


def fits_lane(layout: Layout) -> bool:
    """Whether 32 bits screen this point well. If not, lanes would be right, but slow."""
    return layout.is_screened and _slack(layout) <= _MOST_DOUBT * _units(layout)


class PatchLayout:
    """What the threads share. The `layouts` are those of the single points."""

    def __init__(self, layouts: Sequence[Layout]) -> None:
        first, points = layouts[0], len(layouts)
        self._q, self._size, self._points = first.q, first.dynamics.size, points
        q, bits, units = first.q, _bits(first), min(map(_units, layouts))
        earns = np.array([layout.game.earns for layout in layouts])
        scales = [layout.game.quantum * layout.beta_of_sums * units / 2**bits for layout in layouts]
        rough = np.rint(earns * np.array(scales)[:, None, None]).astype(np.int64) << bits
        gives = rough.transpose(0, 2, 1)
        table = np.zeros((points, q, q, 2**bits), np.int64)
        table[..., :q] = (rough[:, None] << 32) + gives[:, None] - gives[:, :, None]
        in_lanes = np.zeros((q, q, math.ceil(points / WIDTH) * WIDTH), np.int32)
        in_lanes[..., :points] = rough.transpose(1, 2, 0)
        brackets = [LOGITS[:-1] * units - _slack(first), LOGITS[1:] * units + _slack(first)]
        never, always = np.clip(brackets, -(2**31), 2**31 - 1).astype(np.int32)
        self._shared = (bits, in_lanes, table.transpose(1, 2, 0, 3).ravel(), never, always)

    def for_one_thread(self) -> Patches:
        bands = math.ceil(self._points / WIDTH)
        agents = private((bands, (self._size + NEAREST) * WIDTH), np.int32)
        agents[:, self._size * WIDTH :] = _SENTINEL + self._q
        return Patches(
            *self._shared,
            agents=agents,
            points=private((self._points,), np.int64),
            live=private((1,), np.int64),
        )


def _bits(layout: Layout) -> int:
    """With room for one more strategy, that of the spare rows."""
    return layout.q.bit_length()


def _units(layout: Layout) -> float:
    """The most for one of β · fitness with which no lane overflows."""
    top = float(np.abs(layout.game.earns).max()) * layout.game.quantum * layout.dynamics.games
    return _LARGEST_FITNESS / max(top * layout.beta_of_sums, _LARGEST_FITNESS / _FINEST)


def _slack(layout: Layout) -> float:
    """The most by which a gap is off: each game rounds by half a step, the strategies add one."""
    return float(2 ** _bits(layout) * (layout.dynamics.games + 2))
