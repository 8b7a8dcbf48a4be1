"""From overrides to a plan: every point is checked and every file read before any point runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from guilt.errors import InputError
from guilt.experiment.composition import Composer
from guilt.experiment.grid import Grid, GridPoint
from guilt.experiment.overrides import distinct
from guilt.experiment.plan import Cell, Plan
from guilt.experiment.point import Point
from guilt.experiment.schema import GROUPS, Config, Fixation, Results, Settings, check
from guilt.game.game import Game, with_cooperators
from guilt.game.iterated import Encounter, play
from guilt.game.matrix_file import MatrixFile, read_game
from guilt.game.stage import DonationGame, StageGame
from guilt.game.strategy import Strategy
from guilt.plots.names import SOURCE_METHODS
from guilt.population.graph_file import read_network
from guilt.population.network import Network
from guilt.population.topologies import GraphFile, Lattice, Topology, WellMixed

MAX_EQUILIBRIA_STRATEGIES = 12  # 4,095 supports, and some 3^12 corners to try if all are singular
_SMALL_NODES, _SMALL_EDGES = 5_000, 50_000  # beyond this, a drawn network is a blot
_LATTICE_NODES = 2_000**2
_ANIMATION_FRAMES = 60
_CLASSIC = {"C": Strategy(first_move="C"), "D": Strategy(first_move="D")}


def make_plan(
    composer: Composer,
    overrides: Sequence[str],
    *,
    game: Game | None = None,
    network: Network | None = None,
    allow_unused: bool = False,
) -> Plan:
    """Expand and check `overrides`. A `game` or `network` replaces the one in the config."""
    grid = Grid(composer, overrides)
    planner = _Planner(grid, game, network)
    cells = [planner.cell(grid_point) for grid_point in grid]
    unused = grid.unused_keys()
    if unused and not allow_unused:
        raise InputError(next(iter(unused.values())))
    topologies = {cell.choices["topology"] for cell in cells}
    if len(topologies) > 1 and "method" in grid.axes and "topology" not in grid.axes:
        raise InputError("These methods default to different topologies. Add topology=well-mixed.")
    axes = {key: list(values) for key, values in grid.axes.items()}
    for cell in cells:
        for key, position in zip(axes, cell.index, strict=True):
            axes[key][position] = cell.swept[key]
    results = Results(**{key: cells[0].config[key] for key in Results.model_fields})
    for picture in results.pictures or ():
        if not SOURCE_METHODS[picture] & {cell.point.method.name for cell in cells}:
            needed = " or ".join(sorted(SOURCE_METHODS[picture]))
            raise InputError(f"pictures: {picture} needs method={needed}. Ask for another picture.")
    notes = distinct([*planner.notes, *_method_notes(grid, cells)])
    return Plan(tuple(overrides), axes, cells, results, notes, grid.base.composed, unused)


class _Planner:
    def __init__(self, grid: Grid, game: Game | None, network: Network | None) -> None:
        self._grid, self._game, self._network = grid, game, network
        self._games: dict[MatrixFile, Game] = {}
        self._networks: dict[GraphFile, Network] = {}
        self.notes: list[str] = []
        for given, group, argument in ((game, "payoff", "matrix"), (network, "topology", "graph")):
            for key in grid.given_keys:
                if given is not None and key.split(".")[0] == group:
                    raise InputError(f"{key} has no meaning when {argument}= is given. Drop one.")

    def cell(self, grid_point: GridPoint) -> Cell:
        settings = check(
            grid_point.config,
            given_matrix=self._game is not None,
            given_graph=self._network is not None,
        )
        point = Point(
            self._game_of(settings, grid_point),
            self._population_of(settings.topology),
            settings.method,
            settings.process,
            settings.protocol,
        )
        _require_feasible(point)
        point = replace(point, frames=_frames(point, settings.results, swept=bool(self._grid.axes)))
        config = settings.resolved()
        swept = {
            key: _coordinate(key, values[position], config)
            for (key, values), position in zip(
                self._grid.axes.items(), grid_point.position, strict=True
            )
        }
        baseline = _baseline(point, settings) if settings.results.baseline else None
        return Cell(grid_point.position, swept, grid_point.choices, config, point, baseline)

    def _game_of(self, settings: Settings, grid_point: GridPoint) -> Game:
        payoff = settings.payoff
        if isinstance(payoff, DonationGame | StageGame):
            return play(settings.strategies, payoff.outcomes(), settings.encounter)
        typed = [key.split(".")[0] for key in self._grid.given_keys]
        changed = [key for key, value in settings.encounter if value != getattr(Encounter(), key)]
        changed += ["strategies"] * (grid_point.choices["strategies"] != "6")
        for key in typed + changed:
            if key in ("strategies", *Encounter.model_fields):
                raise InputError(
                    f"{key} has no meaning with a payoff matrix, which replaces the strategies "
                    f"and their encounter. Leave {key} out."
                )
        if not isinstance(payoff, MatrixFile):
            assert self._game is not None
            return self._game
        if payoff not in self._games:
            game, notes = read_game(payoff)
            if payoff.cooperators is not None:
                game = with_cooperators(game, payoff.cooperators)
            self._games[payoff] = game
            self.notes += notes
        return self._games[payoff]

    def _population_of(self, topology: Topology) -> Topology | Network:
        if not isinstance(topology, GraphFile):
            return self._network or topology
        if topology not in self._networks:
            self._networks[topology], notes = read_network(topology)
            self.notes += notes
        return self._networks[topology]


def _method_notes(grid: Grid, cells: list[Cell]) -> list[str]:
    """What the choice of method implies that a table of results would not show."""
    methods = {cell.point.method.name for cell in cells}
    notes = []
    if len(methods) > 1 and "method" not in grid.axes:
        notes.append(
            "method=auto takes the exact chain for the paper's well-mixed process, "
            "and simulates the other points."
        )
    if "simulation" not in methods:
        idle = {"window", "replicates"} | (
            set() if "fixation" in methods else {"steps", "unit", "seed"}
        )
        if keys := [key for key in grid.given_keys if key in idle]:
            notes.append(f"method={','.join(sorted(methods))} has no use for {', '.join(keys)}.")
    if "beta" in grid.given_keys and {cell.point.process.rule for cell in cells} == {"best"}:
        notes.append("rule=best has no use for beta.")
    return notes


def _require_feasible(point: Point) -> None:
    strategies = len(point.game.names)
    if point.method.name == "equilibria" and strategies > MAX_EQUILIBRIA_STRATEGIES:
        raise InputError(
            f"method=equilibria tries every support, so its limit is {MAX_EQUILIBRIA_STRATEGIES} "
            f"strategies, and this game has {strategies}. Use fewer, or method=replicator."
        )
    point.process.start_frequencies(point.game)
    if point.is_stochastic:
        point.protocol.updates_per_step(point.extent()[1])
    if isinstance(point.method, Fixation):
        point.pair()


def _frames(point: Point, results: Results, swept: bool) -> int:
    """How many snapshots of the population to keep."""
    _, nodes, edges = point.extent()
    on_graph = point.method.name == "simulation" and not isinstance(point.population, WellMixed)
    small = nodes <= _SMALL_NODES and edges <= _SMALL_EDGES
    lattice = isinstance(point.population, Lattice) and nodes <= _LATTICE_NODES
    if results.animate:
        if swept or not (on_graph and (small or lattice)):
            raise InputError(
                "animate=true needs a single simulation, not a sweep, on a lattice of side up to "
                f"2,000 or a network of up to {_SMALL_NODES:,} nodes and {_SMALL_EDGES:,} edges."
            )
        return _ANIMATION_FRAMES
    wanted = not swept or "population" in (results.pictures or ())
    return int(on_graph and (small or (lattice and wanted)))


def _baseline(point: Point, settings: Settings) -> Point:
    """The same run with C and D alone, from equal frequencies."""
    if not isinstance(settings.payoff, DonationGame | StageGame):
        raise InputError("baseline=true has no meaning with a payoff matrix. Set baseline=false.")
    if point.method.name in ("equilibria", "fixation"):
        raise InputError(
            f"baseline=true needs a cooperation level, which method={point.method.name} "
            "does not give. Set baseline=false."
        )
    game = play(_CLASSIC, settings.payoff.outcomes(), settings.encounter)
    return replace(
        point, game=game, process=point.process.model_copy(update={"start": None}), frames=0
    )


def _coordinate(key: str, given: Any, config: Config) -> Any:
    """A swept value as the schema typed it: gamma=4 is 4.0, and steps=1e4 is 10000."""
    if key in GROUPS or given is None or isinstance(given, list | dict):
        return "null" if given is None else str(given)
    node: Any = config
    for part in key.split("."):
        if not isinstance(node, dict) or part not in node:
            return given
        node = node[part]
    return node
