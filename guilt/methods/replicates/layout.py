"""A game, a population and a process, laid out as the kernel's arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from guilt.kernel.fermi import BLOCK, LARGEST_FITNESS, LARGEST_GAP, SENTINEL
from guilt.kernel.state import BIRTH_DEATH, FERMI, Block, Dynamics, Graph, Tally, WellMixed
from guilt.kernel.streams import BINS
from guilt.methods.process import ROUNDING, RULES
from guilt.methods.replicates.ensemble import Ensemble
from guilt.population.network import Network

_CACHE_LINES = 128  # bytes


class Layout:
    """What the threads share on one network, or among so many well-mixed agents."""

    def __init__(self, ensemble: Ensemble, population: Network | int, network: int) -> None:
        game, process = ensemble.game, ensemble.process
        well_mixed = isinstance(population, int)
        if isinstance(population, int):
            agents, top_degree = population, population - 1
        else:
            agents, top_degree = population.nodes, int(population.degrees.max())
        most_games = top_degree + process.self_play
        mean = process.averages_payoffs(well_mixed)
        top_payoff = float(np.abs(game.payoffs).max()) or 1.0
        # A power of two, so that whole payoffs stay exact.
        quantum = 2.0 ** max(math.frexp(top_payoff * most_games)[1], -900) / LARGEST_FITNESS
        rounding = ROUNDING * top_payoff + (0 if well_mixed else 256 * quantum)
        cooperation = np.zeros_like(game.payoffs) if game.cooperation is None else game.cooperation
        self._payoffs = game.payoffs
        self.dynamics = Dynamics(
            size=agents,
            rule=RULES.index(process.rule),
            sync=process.schedule == "sync",
            mean=mean,
            beta=float(process.beta),
            mutation=float(process.mutation),
            tie=rounding * (1 if mean else most_games),
            linear=process.selection == "linear",
            self_play=int(process.self_play),
            payoff_range=ensemble.payoff_range,
            start=ensemble.start,
            placed=ensemble.placements[network],
            random_mutant=ensemble.random_mutant,
            mutual=cooperation + cooperation.T,
        )
        self._shared = None if isinstance(population, int) else self._share(population, quantum)

    def _share(self, network: Network, quantum: float) -> dict[str, Any]:
        dynamics = self.dynamics
        degrees = network.degrees
        degree = int(degrees[0]) if (degrees == degrees[0]).all() else 0
        earns = np.rint(self._payoffs / (256 * quantum)).astype(np.int64) * 256
        never, always = _brackets(
            dynamics.beta
            * quantum
            / (degree + dynamics.self_play if dynamics.mean and degree else 1)
        )
        return {
            "offsets": network.offsets,
            "neighbours": np.append(network.neighbours, np.uint32(network.nodes)),
            "degree": degree,
            "earns": earns,
            "yields": earns.T.copy(),
            "earns_alone": earns.diagonal() * dynamics.self_play,
            "quantum": quantum,
            "screened": dynamics.rule == FERMI
            and not dynamics.sync
            and (degree > 0 or not dynamics.mean),
            "never": never,
            "always": always,
        }

    def population(self) -> tuple[Graph | None, WellMixed | None]:
        """One thread's own population."""
        dynamics, q = self.dynamics, len(self._payoffs)
        if self._shared is None:
            moves = _private((q, q) if dynamics.sync else (0, 0), np.int64)
            return None, WellMixed(self._payoffs, _private((q,)), _private((q,)), moves)
        packed = _private((dynamics.size + 1,), np.int64)
        packed[-1] = SENTINEL
        graph = Graph(
            **self._shared,
            packed=packed,
            block=Block(*(_private((BLOCK,), kind) for kind in (np.uint32, np.uint32, np.uint8))),
            pending=_private((dynamics.size if dynamics.sync else 0,), np.uint8),
            tree=_private((2 * dynamics.size if dynamics.rule == BIRTH_DEATH else 0, 2)),
        )
        return graph, None

    def tally(self, samples: int) -> Tally:
        """One thread's own totals."""
        q = len(self._payoffs)
        return Tally(
            counts=_private((q,), np.int64),
            strategy_time=_private((q,)),
            cooperation_time=_private((1,)),
            trajectory=_private((samples, q), np.int64),
            progress=_private((1,)),
        )


def _brackets(beta_per_unit: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each bin of u, gaps between packed agents that lie safely below and above logit(u)/β."""
    u = np.arange(BINS + 1) / BINS
    with np.errstate(divide="ignore", over="ignore"):
        logit = np.log(u) - np.log1p(-u)
        # Leave room for rounding in exp, and for the strategies' bytes and rounding in the gap.
        low, high = (logit[:-1] - 1e-9) / beta_per_unit, (logit[1:] + 1e-9) / beta_per_unit
    never, always = np.clip([low - 1024, high + 1024], -LARGEST_GAP, LARGEST_GAP).astype(np.int64)
    return never, always


def _private(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros on cache lines of their own: two threads that write to one line slow each other."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + 2 * _CACHE_LINES, np.uint8)
    begin = -buffer.ctypes.data % _CACHE_LINES
    return buffer[begin : begin + size].view(dtype).reshape(shape)
