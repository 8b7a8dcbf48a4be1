"""What is asked of the kernel, and what comes back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from guilt.game.game import Game
from guilt.kernel.state import Bytes, Floats, Integers
from guilt.process.scenario import Scenario


@dataclass(frozen=True)
class Ensemble:
    """Replicates of a process, and what to keep of them. Times are in the protocol's steps."""

    scenario: Scenario
    start: Floats  # (q,) frequencies
    placements: Sequence[Integers]  # for each network, rows of a node and its strategy
    replicates: range
    window: int
    samples: Integers
    trend: Floats  # for each sample, its weight in a replicate's drift
    frames: Integers
    whole_game: Game | None = None  # if the scenario's is a part; it scales the proportional rule
    random_mutant: int = -1  # the strategy of one agent at a random node, if any


class Runs(NamedTuple):
    """One point's R replicates on one network. Counts and frequencies leave the zealots out."""

    agents: int
    ordinary: Integers  # (q,) the agents in each strategy's role who are no zealots
    duration: Integers  # (R,) updates until fixation, or to the end; not kept in lanes
    final: Integers  # (R, q) counts
    midway: Integers  # (R, q) counts at the first sample that has a weight in the drift
    drift: Floats  # (R, q) of the frequencies
    frequency: Floats  # (R, q); no rows if there is no window
    cooperation: Floats  # (R,); likewise
    neighbourhood: Floats  # (R, q, q); likewise
    frames: Bytes  # (R, frames, N)
    counts: Integers  # (samples, q) summed over the replicates
    measure: Floats  # (R, M) in the window
    measure_total: Floats  # (R, M)
    measure_course: Floats  # (R, samples, M)
    last_edges: Any = None  # (E, 2) at the end of a single replicate that rewires

    @property
    def trajectory(self) -> Floats:
        """Shape (samples, q): frequencies, averaged over the replicates."""
        return self.counts / (self.ordinary * len(self.final))

    def followed_by(self, later: "Runs") -> "Runs":
        """With further replicates on the same network."""
        rows: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(later, name)])
            for name in self._fields
            if name not in ("agents", "ordinary", "counts", "last_edges")
        }
        return self._replace(counts=self.counts + later.counts, **rows)
