"""From a point's checked settings to the point itself, and its baseline."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from guilt.errors import InputError
from guilt.game.game import Game
from guilt.game.iterated import play
from guilt.game.roles import RoleGame
from guilt.game.stage import DonationGame, StageGame
from guilt.game.strategy import Strategy
from guilt.methods.point import Point
from guilt.planning.composition import Choices
from guilt.planning.functions import TARGET, Targets
from guilt.planning.games import Games
from guilt.planning.networks import Networks
from guilt.planning.schema import (
    BEHAVIOUR,
    PAYOFF_SECTIONS,
    Output,
    is_parameter,
)
from guilt.planning.settings import Checker, Settings
from guilt.planning.values import Config
from guilt.population.network import Network
from guilt.population.topologies import Lattice
from guilt.process.agent_formulas import bonuses_of, measures_of
from guilt.process.conduct import Conduct, conduct_of
from guilt.process.nodes import Block, Nodes, note_on, positions
from guilt.process.role_checks import check_roles

_SMALL_NODES, _SMALL_EDGES = 5_000, 50_000  # beyond this, a drawn network is a blot
_LATTICE_NODES = 2_000**2
_ANIMATION_FRAMES = 60
_CLASSIC = {"C": Strategy(first_move="C"), "D": Strategy(first_move="D")}


class PointBuilder:
    """For one command."""

    def __init__(
        self,
        given_keys: Sequence[str],
        is_sweep: bool,
        games: Games,
        networks: Networks,
        targets: Targets,
    ) -> None:
        self.games, self.networks, self.targets = games, networks, targets
        self.checker = Checker(games.given is not None, networks.is_given)
        self.notes: list[str] = []
        self.input_warnings: list[str] = []
        self._is_sweep = is_sweep
        for key in given_keys:
            group = key.split(".")[0]
            serves_formulas = is_parameter(key) or key.startswith(PAYOFF_SECTIONS)
            if games.given is not None and group == "payoff" and not serves_formulas:
                raise InputError(f"{key} has no meaning when matrix= is given. Drop one.")
            if networks.is_given and group == "topology":
                raise InputError(f"{key} has no meaning when graph= is given. Drop one.")

    def point(self, settings: Settings, choices: Choices, graph: int) -> Point:
        """`graph` is the place of the point's among those given."""
        game, parameters = self.games.game(settings, choices), settings.parameters
        behaviour = self._behaviour(settings.own[BEHAVIOUR], game)
        if behaviour and behaviour.cooperates and game.cooperation is None:
            game = copy(game)
            game.cooperation = np.zeros(game.payoffs.shape)  # the behaviour's takes its place
        point = Point(
            game,
            self.networks.population(settings, graph),
            settings.process,
            settings.protocol,
            bonus=bonuses_of(settings.bonus, game, parameters),
            measures=measures_of(
                settings.measures, game, parameters, behaviour.scalars if behaviour else ()
            ),
            behaviour=behaviour,
            method=settings.method,
        )
        if settings.sizes and not isinstance(game, RoleGame):
            raise InputError(
                "payoff.sizes has a meaning only in a game between roles. Leave it out."
            )
        check_roles(point)
        point = self._with_positions(point)
        if point.process.start is not None:
            point.process.start_frequencies(point.game)
        try:
            point.method.check(point)
        except InputError as error:
            named = f"{self.networks.name(graph)}: " if self.networks.is_swept else ""
            raise InputError(f"{named}{error}") from None
        self.input_warnings += point.method.cautions(point)
        frames = self._frames(point, settings.output)
        return replace(point, frames=frames) if frames else point

    def resolved(self, settings: Settings, point: Point) -> Config:
        """With the keys that the user's code takes."""
        config = self.checker.resolved(settings)
        if keys := settings.own["payoff"]:
            taken = self.games.arguments(keys, settings.parameters)
            config["payoff"] |= {key: keys[key] for key in (TARGET, *taken)}
        if point.behaviour:
            config[BEHAVIOUR] = {TARGET: point.behaviour.target.name, **point.behaviour.written}
        return config

    def _behaviour(self, keys: Config, game: Game) -> Conduct | None:
        if not keys:
            return None
        target = self.targets.of(BEHAVIOUR, keys)
        return conduct_of(target, {key: keys[key] for key in keys if key != TARGET}, game)

    def baseline(self, point: Point, settings: Settings) -> Point:
        """The same run with C and D alone, from equal frequencies, and with no institution."""
        if not isinstance(settings.payoff, DonationGame | StageGame):
            raise InputError(
                "baseline=true has no meaning with a matrix, a group game or roles. "
                "Set baseline=false."
            )
        if point.behaviour:
            raise InputError("baseline=true has no meaning with a behaviour. Set baseline=false.")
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

    def _positions(self, nodes: Nodes | Block | str, point: Point, key: str) -> Any:
        if isinstance(nodes, Block | str):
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
