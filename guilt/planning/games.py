"""The game of each point: iterated, a matrix, groups or roles; written, read, or from Python."""

from collections.abc import Sequence
from copy import copy
from typing import Any

from guilt.errors import InputError
from guilt.game.game import Game, with_cooperators
from guilt.game.given import as_game, earnings_of, is_pair
from guilt.game.group import Group, group_game
from guilt.game.iterated import Encounter, play
from guilt.game.matrix import Cells, Matrix, RoleCells, cells_of_rows, game_of
from guilt.game.parameters import Parameters
from guilt.game.roles import RoleGame, Roles, role_game
from guilt.game.stage import DonationGame, StageGame
from guilt.game.strategy import evaluated
from guilt.planning.composition import Choices
from guilt.planning.functions import TARGET, Targets, arguments_for
from guilt.planning.schema import PayoffFunction, own_keys
from guilt.planning.settings import Settings, check_payoff
from guilt.planning.values import Config
from guilt.population.topologies import WellMixed
from guilt.readers.games.formats import read_cells


class Games:
    """For one command. It reads each file once. A `given` game replaces the config's."""

    def __init__(self, given_keys: Sequence[str], given: Game | None, targets: Targets) -> None:
        self.given, self._given_keys, self._targets = given, given_keys, targets
        self.notes: list[str] = []
        self._tables: dict[object, Cells | RoleCells] = {}
        self._returned: dict[str, Game | RoleCells] = {}

    def game(self, settings: Settings, choices: Choices) -> Game:
        payoff, parameters = settings.payoff, settings.parameters
        if isinstance(payoff, DonationGame | StageGame):
            strategies = evaluated(settings.strategies, parameters)
            return play(strategies, payoff.outcomes(), settings.encounter)
        self._refuse_encounter(settings.encounter, choices)
        if isinstance(payoff, Group):
            return group_game(payoff, parameters)
        if isinstance(payoff, Roles):
            return self._role_game(payoff.earns, payoff.cooperators, settings)
        if not isinstance(payoff, Matrix | PayoffFunction):
            assert self.given is not None
            return self.given
        found = self._found(payoff, parameters, settings.own["payoff"])
        if isinstance(found, RoleCells):
            return self._role_game(found.earns, payoff.cooperators, settings)
        if isinstance(found, Cells):
            return game_of(found, parameters, payoff.cooperators)
        if payoff.cooperators is not None:
            found = copy(found)
            found.cooperation = with_cooperators(found, payoff.cooperators).cooperation
        return found

    def has_roles(self, config: Config) -> bool:
        """Whether the game of this resolved config is between roles. That may read a file."""
        payoff, parameters, *_ = check_payoff(config, given_matrix=self.given is not None)
        if isinstance(payoff, Matrix | PayoffFunction):
            return isinstance(
                self._found(payoff, parameters, own_keys(config, "payoff")), RoleCells
            )
        return isinstance(payoff, Roles)

    def arguments(self, keys: Config, parameters: Parameters) -> Config:
        """Those that a payoff function is given, with each formula's value."""
        arguments = arguments_for(self._targets.of("payoff", keys), "payoff", keys)
        return {name: parameters.argument(value) for name, value in arguments.items()}

    def _found(
        self, payoff: Matrix | PayoffFunction, parameters: Parameters, keys: Config
    ) -> Game | Cells | RoleCells:
        if isinstance(payoff, PayoffFunction):
            return self._from_function(keys, parameters)
        if payoff.rows is not None:
            return cells_of_rows(payoff.rows)
        source = payoff, parameters.names
        if source not in self._tables:
            self._tables[source], notes = read_cells(*source)
            self.notes += notes
        return self._tables[source]

    def _from_function(self, keys: Config, parameters: Parameters) -> Game | RoleCells:
        target, arguments = self._targets.of("payoff", keys), self.arguments(keys, parameters)
        if (call := repr([keys[TARGET], arguments])) not in self._returned:
            returned = target.call(**arguments)
            try:
                found = RoleCells(earnings_of(returned)) if is_pair(returned) else as_game(returned)
            except InputError as error:
                raise InputError(f"{target.setting} returns no game. {error}") from None
            self._returned[call] = found
        return self._returned[call]

    def _refuse_encounter(self, encounter: Encounter, choices: Choices) -> None:
        touched = [key.split(".")[0] for key in self._given_keys]
        defaults = Encounter.model_fields
        touched += [key for key, value in encounter if value != defaults[key].default]
        if choices["strategies"] != "6":
            touched.append("strategies")
        for key in touched:
            if key in ("strategies", *Encounter.model_fields):
                raise InputError(
                    f"{key} has no meaning with a payoff matrix or a group game or roles, which "
                    f"replace the strategies and their encounter. Leave {key} out."
                )

    def _role_game(
        self, earns: Any, cooperators: Sequence[str] | None, settings: Settings
    ) -> RoleGame:
        topology, sizes = settings.topology, settings.sizes or {}
        if not isinstance(topology, WellMixed):
            setting = "graph=" if topology.name == "given" else f"topology={topology.name}"
            raise InputError(
                f"{setting} has no meaning for this game, which is not symmetric: it is between "
                "roles, and those are well-mixed. Use topology=well-mixed."
            )
        game = role_game(earns, settings.parameters, sizes, topology.size, cooperators)
        if "topology.size" in self._given_keys and {*game.roles} <= sizes.keys():
            raise InputError(
                "topology.size has no meaning when payoff.sizes names every role. "
                f"Set payoff.sizes.{game.roles[0]} and so on."
            )
        for key in self._given_keys:
            if key.startswith("payoff.sizes") and not (settings.method.finite or settings.measures):
                raise InputError(
                    f"method={settings.method.name} has infinite populations. Leave {key} out."
                )
        return game
