"""A method's results as a labelled `Result`, and the variables that several methods return."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from guilt.fitness.tables import table_of
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.methods.result import Result, Variable
from guilt.process.agent_formulas import constant_bonuses
from guilt.process.scenario import Scenario

PAIR = ("resident", "mutant")
STRATEGY_DIMS = ("strategy", "opponent", "neighbour", *PAIR)
_UNLABELLED_DIMS = ("node", "edge", "end", "states", "groups", "mode")


OF_GAME = {
    "payoff_matrix": Variable(("strategy", "opponent"), "payoff per round"),
    "bonus": Variable(("strategy",), "bonus; NaN if it depends on the state"),
    "state": Variable(("states", "strategy"), "ordinary agents; or 1 for each role's strategy"),
    "state_payoff": Variable(("states", "strategy"), "payoff against the state's other roles"),
}
LEVELS = {
    "frequency": Variable(("strategy",), "frequency"),
    "cooperation": Variable((), "share of moves that are C"),
    "measure": Variable(("quantity",), "measure"),
}
GROUP_VARIABLES = {
    "group": Variable(("groups", "strategy"), "the other members of a group"),
    "group_payoff": Variable(("groups", "strategy"), "payoff among those other members"),
}
FIXATION = {
    "state_fixation": Variable(("states", "strategy"), "a mutant's fixation probability"),
    "fixation": Variable(PAIR, "fixation probability"),
    "fixation_time": Variable(PAIR, "mean steps until the mutant fixates"),
    "neutral_fixation": Variable((), "1/N"),
}


def labelled(
    scenario: Scenario,
    declared: Mapping[str, Variable],
    values: Mapping[str, Any],
    coords: Mapping[str, Any] | None = None,
    notes: str = "",
) -> Result:
    """The game's payoffs and a method's `values`, less those that are None."""
    game, declared = scenario.game, {**OF_GAME, **declared}
    bonus = constant_bonuses(scenario.bonus, game) if scenario.bonus else None
    payoffs: dict[str, Any] = {"payoff_matrix": game.payoffs}
    if isinstance(game, RoleGame):
        payoffs = {"state": game.indicators(), "state_payoff": game.payoffs}
    given = {**payoffs, "bonus": bonus, **values}
    arrays = {name: np.asarray(value) for name, value in given.items() if value is not None}
    labels: dict[str, tuple[Any, ...]] = {
        dim: game.names if dim in STRATEGY_DIMS else tuple(range(array.shape[axis]))
        for name, array in arrays.items()
        for axis, dim in enumerate(declared[name].dims)
        if dim not in _UNLABELLED_DIMS
    }
    if "quantity" in labels:
        labels["quantity"] = tuple(scenario.measures or ())
    labels |= {dim: tuple(np.asarray(own).tolist()) for dim, own in (coords or {}).items()}
    return Result.of(declared, arrays, labels, notes)


def group_variables(game: Game) -> dict[str, Any]:
    """What the pictures of two or three strategies need of a group game, which has no matrix."""
    q = len(game.names)
    if not isinstance(game, GroupGame) or q > 3:
        return {}
    others, payoffs, _ = table_of(game)
    return {"group": others.astype(np.int16), "group_payoff": payoffs}
