"""Several points on one network, laid out as the kernel's `Lanes`."""

from collections.abc import Sequence

import numpy as np

from guilt.kernel.lanes.state import NEAREST, WIDTH, Lanes
from guilt.kernel.state import Graph, Indices
from guilt.population.network import Network
from guilt.simulation.arrays import private
from guilt.simulation.layout import Layout
from guilt.simulation.patches import PatchLayout
from guilt.simulation.slots import SlotLayout


class LaneLayout:
    """What the threads share. The `layouts` are those of the single points."""

    def __init__(self, layouts: Sequence[Layout], network: Network) -> None:
        self._layouts = layouts
        self.dynamics, self.institution = layouts[0].dynamics, layouts[0].institution
        self._patches, self._slots = PatchLayout(layouts), SlotLayout(layouts, network)
        self._nearest = _nearest(network).ravel() * np.uint32(WIDTH)

    def population(self) -> Lanes:
        """One thread's own."""
        layouts = self._layouts
        graph = layouts[0].population()
        assert isinstance(graph, Graph)
        return Lanes(
            graph=graph,
            nearest=self._nearest,
            earns=np.array([layout.game.earns for layout in layouts]),
            quanta=np.array([layout.game.quantum for layout in layouts]),
            betas=np.array([layout.dynamics.beta for layout in layouts]),
            mutual=np.array([layout.dynamics.mutual for layout in layouts]),
            patches=self._patches.for_one_thread(),
            slots=self._slots.for_one_thread(),
            winners=private((len(layouts),), np.int64),
        )


def _nearest(network: Network) -> Indices:
    """Shape (N, NEAREST). A node with fewer neighbours is filled up with the numbers from N on."""
    places = np.arange(NEAREST, dtype=np.uint32)
    arcs = np.minimum(network.offsets[:-1, None] + places, len(network.neighbours) - 1)
    return np.where(
        places < network.degrees[:, None], network.neighbours[arcs], network.nodes + places
    )
