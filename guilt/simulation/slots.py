"""Points on one network, laid out as the kernel's `Slots`."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import logit

from guilt.kernel.graph.draws import BLOCK
from guilt.kernel.lanes.state import FINE_BITS, HALF, MOST_GAMES, NEAREST, SLOTS, WIDTH, Slots
from guilt.kernel.streams import BINS
from guilt.population.network import Network
from guilt.simulation.arrays import private
from guilt.simulation.layout import Layout

_LARGEST_GAP = 32_000  # which leaves room in 16 bits for rounding
_WIDEST = 256  # range of β · fitness of an average agent; beyond it, too much would be in doubt
_NARROWEST = 1e-3


class SlotLayout:
    """What the threads share. The `layouts` are those of the single points."""

    def __init__(self, layouts: Sequence[Layout], network: Network) -> None:
        games = network.degrees + layouts[0].dynamics.self_play
        payoffs = np.array(
            [each.game.earns * (each.game.quantum * each.beta_of_sums) for each in layouts]
        )
        # With unequal numbers of games, what all payoffs have in common counts too.
        ranges = payoffs.max(axis=(1, 2), initial=0) - payoffs.min(axis=(1, 2), initial=0)
        admits = (ranges * games.mean() <= _WIDEST) & (games.max() <= MOST_GAMES)
        # A few points on an irregular graph switch too seldom to repay the work on every update.
        admits &= network.is_regular or admits.sum() > HALF
        payoffs[~admits] = 0
        ceilings = np.minimum(2 ** np.ceil(np.log2(games)), games.max())
        most_games, scales = np.unique(ceilings, return_inverse=True)
        units = _LARGEST_GAP / (most_games * ranges[admits].max(initial=_NARROWEST))
        earns = np.rint(payoffs[:, None] * units[:, None, None])
        edges = units[:, None] * logit(np.linspace(0, 1, (BINS << FINE_BITS) + 1))
        slack = most_games[:, None] + 0.01  # each game of the two agents rounds by half a unit
        brackets = np.dstack([np.floor(edges[:, :-1] - slack), np.ceil(edges[:, 1:] + slack)])
        self._shared = (
            admits.astype(np.uint8),
            games.astype(np.int16),
            scales.astype(np.uint8),
            earns.astype(np.int16),
            brackets.clip(-(2**15), 2**15 - 1).astype(np.int16).ravel(),
        )

    def for_one_thread(self) -> Slots:
        admits, games, _, earns, _ = self._shared
        points, scales = earns.shape[:2]
        bands = math.ceil(admits.sum() / WIDTH)
        return Slots(
            *self._shared,
            agents=private((bands, (len(games) + NEAREST) * WIDTH), np.int16),
            points=private((points,), np.int64),
            live=private((1,), np.int64),
            strategies=private((points * SLOTS,), np.int64),
            terms=private((bands, scales * SLOTS * SLOTS * WIDTH), np.int16),
            bins=private((BLOCK,), np.int16),
            gains=private((bands, 2 * WIDTH), np.int16),
        )
