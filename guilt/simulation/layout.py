"""A game, a population and a process, laid out as the kernel's arrays."""

import math
from typing import Any

import numpy as np

from guilt.fitness.bounds import games_when_mixed, payoff_bounds
from guilt.fitness.tables import table_of
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.kernel.graph.draws import AHEAD, BLOCK
from guilt.kernel.graph.fermi import LARGEST_FITNESS, LARGEST_GAP, SENTINEL
from guilt.kernel.state import (
    BEST,
    BIRTH_DEATH,
    RULE_NAMES,
    Block,
    ContestGraph,
    Dynamics,
    FermiGraph,
    Floats,
    Graph,
    GroupGraph,
    Groups,
    GroupTable,
    Integers,
    LargeFermiGraph,
    Pairs,
    RoleTable,
    Tree,
    WeightedGraph,
    WeightedPairs,
    WellMixed,
    WellMixedGroups,
    WellMixedRoles,
)
from guilt.kernel.streams import BINS
from guilt.population.network import Network
from guilt.process.fast_paths import CONTESTS, FERMI_SCREEN
from guilt.process.process import ROUNDING
from guilt.simulation.arrays import private
from guilt.simulation.ensemble import Ensemble
from guilt.simulation.groups import for_one_thread, lay_out_groups
from guilt.simulation.institution import InstitutionLayout
from guilt.simulation.society import SocietyLayout
from guilt.simulation.weighted import lay_out_weighted

_LARGEST_NOISE = 2**62
_DOUBLES_RANGE = 1360  # of the logarithm, with room to add up ten million weights
CACHED_AGENTS = 60_000  # so many stay in a second-level cache

with np.errstate(divide="ignore"):
    LOGITS = np.log(np.arange(BINS + 1) / BINS) - np.log1p(-np.arange(BINS + 1) / BINS)


class Layout:
    """What the threads share on one network, or among so many well-mixed agents."""

    def __init__(self, ensemble: Ensemble, population: Network | int, network: int) -> None:
        self._scenario = ensemble.scenario
        game, process = self._scenario.game, self._scenario.process
        self._population, self.q = population, len(game.names)
        in_groups = isinstance(game, GroupGame)
        if isinstance(population, int):
            agents, most_games = population, games_when_mixed(game, population, process)
        else:
            own_games = 1 if in_groups else int(process.self_play)
            agents, most_games = population.nodes, population.top_strength + own_games
        mean = process.averages_payoffs(well_mixed=isinstance(population, int))
        self._bounds = payoff_bounds(game, population, process)
        top_payoff = max(map(abs, self._bounds)) or 1.0
        rounding = ROUNDING * top_payoff
        cooperation = game.cooperation
        if cooperation is None or isinstance(game, RoleGame):  # there it follows from frequencies
            cooperation = np.zeros((self.q, self.q))
        self.game: Any
        if isinstance(game, RoleGame):
            firsts, sizes = np.cumsum([0, *game.shape]), np.array(game.sizes)
            self.game = RoleTable(firsts, sizes, game.role_of, game.states, game.payoffs)
        elif isinstance(game, GroupGame):
            self.game = (
                table_of(game) if isinstance(population, int) else lay_out_groups(game, population)
            )
        elif isinstance(population, int):
            self.game = game.payoffs
        elif not population.is_plain:
            quantum = _quantum(top_payoff * (1 if mean else most_games))
            self.game = lay_out_weighted(
                population, game.payoffs, cooperation, process.self_play, mean, quantum
            )
            rounding += 2**-51 * top_payoff * population.top_degree  # each arc is rounded
        else:
            top_fitness = top_payoff * most_games
            if (
                process.rule == "death-birth"
                and process.selection == "exponential"
                and process.beta
            ):
                # Leave room for the noise of `kernel.graph.contests`.
                top_fitness = max(
                    top_fitness, min(8 * (most_games if mean else 1) / process.beta, 1e300)
                )
            self.game = _in_fixed_point(game.payoffs, top_fitness, process.self_play)
            rounding += 256 * self.game.quantum
        payoff_range = 0.0
        if process.update_rule.needs_payoff_range:
            lowest, highest = payoff_bounds(ensemble.whole_game or game, population, process)
            payoff_range = float(highest - lowest)
        placed = ensemble.placements[network]
        if isinstance(population, int) and process.zealots and not self._scenario.behaviour:
            # Among counts, the ordinary agents come first.
            placed = np.column_stack([np.arange(len(placed)), placed[:, 1]])
        self.institution = InstitutionLayout(
            self._scenario, population, len(ensemble.replicates), len(ensemble.samples)
        )
        self.dynamics = Dynamics(
            size=agents,
            rule=RULE_NAMES.index(process.rule),
            sync=process.schedule == "sync",
            mean=mean,
            beta=float(process.beta),
            mutation=float(process.mutation),
            absorbs=self._scenario.absorbs,
            tie=float(rounding * (1 if mean else most_games)),
            relative_tie=ROUNDING if self._scenario.bonus else 0.0,
            linear=process.selection == "linear",
            self_play=int(process.self_play),
            games=float(most_games),
            payoff_range=payoff_range,
            start=ensemble.start,
            placed=placed,
            random_mutant=ensemble.random_mutant,
            mutual=cooperation + cooperation.T,
            institution=None,  # each thread has its own
        )
        self.society = None
        if self._scenario.behaviour:
            self.society = SocietyLayout(self._scenario, population, self.dynamics)

    @property
    def is_screened(self) -> bool:
        """Whether `kernel.graph.fermi` applies."""
        return FERMI_SCREEN.supports(self._scenario) and self._compares_sums

    @property
    def is_contest(self) -> bool:
        """Whether `kernel.graph.contests` applies. Without selection its noise is infinite."""
        if not (CONTESTS.supports(self._scenario) and self._compares_sums):
            return False
        fits = self.beta_of_sums * self.game.quantum * _LARGEST_NOISE > 16
        return self.dynamics.rule == BEST or fits

    @property
    def _compares_sums(self) -> bool:
        """The screens compare sums, which stand for means only where all have one divisor."""
        assert isinstance(self._population, Network)
        return self._population.is_regular or not self.dynamics.mean

    @property
    def beta_of_sums(self) -> float:
        """The intensity of selection on the sum of payoffs."""
        dynamics = self.dynamics
        return dynamics.beta / dynamics.games if dynamics.mean else dynamics.beta

    def population(self) -> Graph | WellMixed:
        """One thread's own."""
        if isinstance(self._population, int):
            return self._well_mixed()
        return self._graph(self._population)

    def _well_mixed(self) -> WellMixed:
        q = self.q
        own = (
            private((q,)),
            private((q,)),
            private((q, q) if self.dynamics.sync else (0, 0), np.int64),
        )
        if isinstance(self.game, GroupTable):
            return WellMixedGroups(self.game._replace(ways=private(self.game.ways.shape)), *own)
        return (WellMixedRoles if isinstance(self.game, RoleTable) else WellMixed)(self.game, *own)

    def _graph(self, network: Network) -> Graph:
        dynamics, game = self.dynamics, self.game
        kind: type[Graph] = Graph
        never = always = np.zeros(0, np.int64)
        if self.is_screened:
            kind = LargeFermiGraph if dynamics.size > CACHED_AGENTS else FermiGraph
            never, always = _brackets(self.beta_of_sums * game.quantum)
        elif self.is_contest:
            kind = ContestGraph
            never, always = self._noise_brackets()
        elif isinstance(game, Groups):
            kind, game = GroupGraph, for_one_thread(game)
        elif isinstance(game, WeightedPairs):
            kind = WeightedGraph
        packed = private((dynamics.size + 1,), np.int64)
        packed[-1] = SENTINEL
        return kind(
            offsets=network.offsets,
            neighbours=network.neighbours,
            degree=network.top_degree if network.is_regular else 0,
            side=network.torus_side,
            game=game,
            logits=LOGITS,
            never=never,
            always=always,
            packed=packed,
            block=Block(
                *(private((BLOCK + AHEAD,), each) for each in (np.uint32, np.uint32, np.uint8))
            ),
            pending=private((dynamics.size if dynamics.sync else 0,), np.uint8),
            chances=private((network.top_degree,)),
            unlike=private((dynamics.size if kind is ContestGraph else 0,), np.uint32),
            tree=self._tree(),
        )

    def _noise_brackets(self) -> tuple[Integers, Integers]:
        """For each bin, multiples of 256 that lie safely below and above a score's noise."""
        quantum = self.game.quantum
        if self.dynamics.rule == BEST:
            tie = self.dynamics.tie * (self.dynamics.games if self.dynamics.mean else 1) / quantum
            low, high = np.zeros(BINS), np.full(BINS, 1.001 * tie)
        else:
            with np.errstate(divide="ignore", over="ignore"):
                gumbel = -np.log(-np.log(np.arange(BINS + 1) / BINS))
                per_unit = self.beta_of_sums * quantum
                low, high = (gumbel[:-1] - 1e-9) / per_unit, (gumbel[1:] + 1e-9) / per_unit
        brackets = np.clip([low - 1024, high + 1024], -_LARGEST_NOISE, _LARGEST_NOISE)
        least, most = brackets.astype(np.int64) // 256 * 256
        return least, most

    def _tree(self) -> Tree:
        dynamics = self.dynamics
        nodes = 2 * dynamics.size if dynamics.rule == BIRTH_DEATH else 0
        reach = (
            dynamics.beta * np.array([0, *self._bounds]) * (1 if dynamics.mean else dynamics.games)
        )
        # The bounds of a group game may be estimates, and a bonus has none.
        is_bounded = isinstance(self.game, Pairs | WeightedPairs) and not self._scenario.bonus
        if dynamics.linear or (is_bounded and np.ptp(reach) < _DOUBLES_RANGE):
            return Tree(private((nodes,)), private((0,)), float(reach.min() + reach.max()) / 2)
        return Tree(private((nodes,)), private((nodes,)), 0.0)


def _quantum(top_fitness: float) -> float:
    """A power of two, so that whole payoffs stay exact."""
    return float(2.0 ** max(math.frexp(top_fitness)[1], -900) / LARGEST_FITNESS)


def _in_fixed_point(payoffs: Floats, top_fitness: float, self_play: bool) -> Pairs:
    quantum = _quantum(top_fitness)
    earns = np.rint(payoffs / (256 * quantum)).astype(np.int64) * 256
    return Pairs(earns, earns.T.copy(), earns.diagonal() * self_play, quantum)


def _brackets(beta_per_unit: float) -> tuple[Integers, Integers]:
    """For each bin of u, gaps between packed agents that lie safely below and above logit(u)/β."""
    with np.errstate(divide="ignore", over="ignore"):
        # Leave room for rounding in exp, and for the strategies' bytes and rounding in the gap.
        low, high = (LOGITS[:-1] - 1e-9) / beta_per_unit, (LOGITS[1:] + 1e-9) / beta_per_unit
    never, always = np.clip([low - 1024, high + 1024], -LARGEST_GAP, LARGEST_GAP).astype(np.int64)
    return never, always
