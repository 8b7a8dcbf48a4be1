"""Several points on one network, laid out as the kernel's `Lanes`."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from guilt.kernel.lanes.state import NEAREST, WIDTH, Lanes
from guilt.kernel.state import Graph, Indices
from guilt.population.network import Network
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


class LaneLayout:
    """What the threads share. The `layouts` are those of the single points."""

    def __init__(self, layouts: Sequence[Layout], network: Network) -> None:
        self._first = first = layouts[0]
        self.dynamics, self._count = first.dynamics, len(layouts)
        self.institution = first.institution
        q, bits = first.q, _bits(first)
        units = min(map(_units, layouts))
        earns = np.array([layout.game.earns for layout in layouts])
        scales = [layout.game.quantum * layout.beta_of_sums * units / 2**bits for layout in layouts]
        rough = np.rint(earns * np.array(scales)[:, None, None]).astype(np.int64) << bits
        gives = rough.transpose(0, 2, 1)
        patches = np.zeros((len(layouts), q, q, 2**bits), np.int64)
        patches[..., :q] = (rough[:, None] << 32) + gives[:, None] - gives[:, :, None]
        stride = math.ceil(len(layouts) / WIDTH) * WIDTH
        in_lanes = np.zeros((q, q, stride), np.int32)
        in_lanes[..., : len(layouts)] = rough.transpose(1, 2, 0)
        brackets = [LOGITS[:-1] * units - _slack(first), LOGITS[1:] * units + _slack(first)]
        never, always = np.clip(brackets, -(2**31), 2**31 - 1).astype(np.int32)
        self._shared: dict[str, Any] = {
            "bits": bits,
            "stride": stride,
            "nearest": _nearest(network).ravel() * np.uint32(stride),
            "rough_earns": in_lanes,
            "rough_alone": in_lanes[range(q), range(q)] * np.int32(first.dynamics.self_play),
            "patches": patches.transpose(1, 2, 0, 3).ravel(),
            "never": never,
            "always": always,
            "earns": earns,
            "earns_alone": np.array([layout.game.earns_alone for layout in layouts]),
            "quanta": np.array([layout.game.quantum for layout in layouts]),
            "betas": np.array([layout.dynamics.beta for layout in layouts]),
            "mutual": np.array([layout.dynamics.mutual for layout in layouts]),
        }

    def population(self) -> Lanes:
        """One thread's own."""
        graph = self._first.population()
        assert isinstance(graph, Graph)
        size, stride = self.dynamics.size, self._shared["stride"]
        rough = private(((size + NEAREST) * stride,), np.int32)
        rough[size * stride :] = _SENTINEL + self._first.q
        return Lanes(
            graph=graph,
            **self._shared,
            rough=rough,
            points=private((self._count,), np.int64),
            live=private((1,), np.int64),
        )


def _nearest(network: Network) -> Indices:
    """Shape (N, NEAREST). A node with fewer neighbours is filled up with the numbers from N on."""
    places = np.arange(NEAREST, dtype=np.uint32)
    arcs = np.minimum(network.offsets[:-1, None] + places, len(network.neighbours) - 1)
    return np.where(
        places < network.degrees[:, None], network.neighbours[arcs], network.nodes + places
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
