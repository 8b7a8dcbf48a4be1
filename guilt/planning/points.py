"""From a point's checked settings to its game, its population and its baseline."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from guilt.errors import InputError
from guilt.game.game import Game
from guilt.game.group import Group, group_game
from guilt.game.iterated import Encounter, play
from guilt.game.matrix import Cells, Matrix, RoleCells, cells_of_rows, game_of
from guilt.game.parameters import Parameters
from guilt.game.roles import RoleGame, Roles, role_game
from guilt.game.stage import DonationGame, StageGame
from guilt.game.strategy import Strategy, evaluated
from guilt.methods.point import Point
from guilt.planning.composition import Choices
from guilt.planning.networks import Networks
from guilt.planning.schema import PAYOFF_SECTIONS, Output, Settings, check_payoff, is_parameter
from guilt.planning.values import Config
from guilt.population.network import Network
from guilt.population.topologies import (
    Lattice,
    WellMixed,
)
from guilt.process.agent_formulas import bonuses_of, measures_of
from guilt.process.nodes import Nodes, note_on, positions
from guilt.process.role_checks import check_roles
from guilt.readers.games.formats import read_cells

_SMALL_NODES, _SMALL_EDGES = 5_000, 50_000  # beyond this, a drawn network is a blot
_LATTICE_NODES = 2_000**2
_ANIMATION_FRAMES = 60
_CLASSIC = {"C": Strategy(first_move="C"), "D": Strategy(first_move="D")}


class PointBuilder:
    """For one command. It reads each file once. A `game` replaces the config's."""

    def __init__(
        self, given_keys: Sequence[str], is_sweep: bool, game: Game | None, networks: Networks
    ) -> None:
        self.game, self.networks = game, networks
        self.notes: list[str] = []
        self.input_warnings: list[str] = []
        self._given_keys, self._is_sweep = given_keys, is_sweep
        self._tables: dict[object, Cells | RoleCells] = {}
        for key in given_keys:
            group = key.split(".")[0]
            serves_formulas = is_parameter(key) or key.startswith(PAYOFF_SECTIONS)
            if game is not None and group == "payoff" and not serves_formulas:
                raise InputError(f"{key} has no meaning when matrix= is given. Drop one.")
            if networks.is_given and group == "topology":
                raise InputError(f"{key} has no meaning when graph= is given. Drop one.")

    def point(self, settings: Settings, choices: Choices, graph: int) -> Point:
        """`graph` is the place of the point's among those given."""
        game, parameters = self._game_of(settings, choices), settings.parameters
        point = Point(
            game,
            self.networks.population(settings.topology, settings.ties, graph),
            settings.process,
            settings.protocol,
            bonus=bonuses_of(settings.bonus, game, parameters),
            measures=measures_of(settings.measures, game, parameters),
            method=settings.method,
        )
        if settings.sizes and not isinstance(game, RoleGame):
            raise InputError(
                "payoff.sizes has a meaning only in a game between roles. Leave it out."
            )
        if isinstance(game, RoleGame):
            self._refuse_idle_sizes(game, settings)
        check_roles(point)
        point = self._with_positions(point)
        point.process.start_frequencies(point.game)
        try:
            point.method.check(point)
        except InputError as error:
            named = f"{self.networks.name(graph)}: " if self.networks.is_swept else ""
            raise InputError(f"{named}{error}") from None
        self.input_warnings += point.method.cautions(point)
        return replace(point, frames=self._frames(point, settings.output))

    def _refuse_idle_sizes(self, game: RoleGame, settings: Settings) -> None:
        if "topology.size" in self._given_keys and {*game.roles} <= {*(settings.sizes or ())}:
            raise InputError(
                "topology.size has no meaning when payoff.sizes names every role. "
                f"Set payoff.sizes.{game.roles[0]} and so on."
            )
        for key in self._given_keys:
            if key.startswith("payoff.sizes") and not (settings.method.finite or settings.measures):
                raise InputError(
                    f"method={settings.method.name} has infinite populations. Leave {key} out."
                )

    def baseline(self, point: Point, settings: Settings) -> Point:
        """The same run with C and D alone, from equal frequencies, and with no institution."""
        if not isinstance(settings.payoff, DonationGame | StageGame):
            raise InputError(
                "baseline=true has no meaning with a matrix, a group game or roles. "
                "Set baseline=false."
            )
        if "cooperation" not in point.method.variables:
            raise InputError(
                f"baseline=true needs a cooperation level, which method={point.method.name} "
                "does not give. Set baseline=false."
            )
        game = play(_CLASSIC, settings.payoff.outcomes(), settings.encounter)
        process = point.process.model_copy(update={"start": None, "place": None, "zealots": None})
        baseline = replace(point, game=game, process=process, frames=0, bonus=None, measures=None)
        baseline.method.check(baseline)
        return baseline

    def _game_of(self, settings: Settings, choices: Choices) -> Game:
        payoff = settings.payoff
        if isinstance(payoff, DonationGame | StageGame):
            strategies = evaluated(settings.strategies, settings.parameters)
            return play(strategies, payoff.outcomes(), settings.encounter)
        self._refuse_encounter(settings.encounter, choices)
        if isinstance(payoff, Group):
            return group_game(payoff, settings.parameters)
        if isinstance(payoff, Roles):
            return _role_game(payoff.earns, payoff.cooperators, settings)
        if not isinstance(payoff, Matrix):
            assert self.game is not None
            return self.game
        cells = self._cells_of(payoff, settings.parameters)
        if isinstance(cells, RoleCells):
            return _role_game(cells.earns, payoff.cooperators, settings)
        return game_of(cells, settings.parameters, payoff.cooperators)

    def has_roles(self, config: Config) -> bool:
        """Whether the game of this resolved config is between roles. That may read a file."""
        payoff, parameters, *_ = check_payoff(config, given_matrix=self.game is not None)
        if isinstance(payoff, Matrix):
            return isinstance(self._cells_of(payoff, parameters), RoleCells)
        return isinstance(payoff, Roles)

    def _cells_of(self, matrix: Matrix, parameters: Parameters) -> Cells | RoleCells:
        if matrix.rows is not None:
            return cells_of_rows(matrix.rows)
        source = matrix, parameters.names
        if source not in self._tables:
            self._tables[source], notes = read_cells(*source)
            self.notes += notes
        return self._tables[source]

    def _refuse_encounter(self, encounter: Encounter, choices: Choices) -> None:
        touched = [key.split(".")[0] for key in self._given_keys]
        touched += [key for key, value in encounter if value != getattr(Encounter(), key)]
        if choices["strategies"] != "6":
            touched.append("strategies")
        for key in touched:
            if key in ("strategies", *Encounter.model_fields):
                raise InputError(
                    f"{key} has no meaning with a payoff matrix or a group game or roles, which "
                    f"replace the strategies and their encounter. Leave {key} out."
                )

    def _with_positions(self, point: Point) -> Point:
        """With each node named by its position, which is all that the numbers depend on."""
        process, changed = point.process, {}
        if process.place:
            changed["place"] = {
                name: self._positions(where, point, "place")
                for name, where in process.place.items()
            }
        if process.zealots:
            changed["zealots"] = {
                name: own.model_copy(
                    update={"at": self._positions(own.at, point, f"zealots.{name}")}
                )
                for name, own in process.zealots.items()
            }
        return replace(point, process=process.model_copy(update=changed)) if changed else point

    def _positions(self, nodes: Nodes | str, point: Point, key: str) -> Any:
        if isinstance(nodes, str):
            return nodes
        network = point.topology if isinstance(point.topology, Network) else None
        if note := note_on(nodes, network, key):
            (self.input_warnings if note.is_warning else self.notes).append(note.text)
        return positions(nodes, network, key)

    def _frames(self, point: Point, output: Output) -> int:
        """How many snapshots of the population to keep."""
        _, nodes, edges = point.extent
        has_population = "population" in point.method.variables and not point.is_well_mixed
        small = nodes <= _SMALL_NODES and edges <= _SMALL_EDGES
        lattice = isinstance(point.topology, Lattice) and nodes <= _LATTICE_NODES
        if output.animate:
            if self._is_sweep or not (has_population and (small or lattice)):
                raise InputError(
                    "animate=true needs a single simulation, not a sweep, on a lattice of side up "
                    f"to 2,000 or a network of up to {_SMALL_NODES:,} nodes and "
                    f"{_SMALL_EDGES:,} edges."
                )
            return _ANIMATION_FRAMES
        wanted = not self._is_sweep or "population" in (output.pictures or ())
        return 1 if has_population and (small or (lattice and wanted)) else 0


def _role_game(earns: Any, cooperators: Sequence[str] | None, settings: Settings) -> RoleGame:
    topology = settings.topology
    if not isinstance(topology, WellMixed):
        setting = "graph=" if topology.name == "given" else f"topology={topology.name}"
        raise InputError(
            f"{setting} has no meaning for this game, which is not symmetric: it is between roles, "
            "and those are well-mixed. Use topology=well-mixed."
        )
    return role_game(earns, settings.parameters, settings.sizes or {}, topology.size, cooperators)
