"""What a scenario with a behaviour must meet before anything runs."""

from guilt.errors import InputError
from guilt.game.group import FormulaGame, GroupGame
from guilt.game.roles import RoleGame
from guilt.process.process import Process
from guilt.process.scenario import Scenario

MAX_MIXED_TO_REWIRE = 3000  # agents, all of whose ties are then listed


def check_behaviour(scenario: Scenario) -> None:
    behaviour, process, game = scenario.behaviour, scenario.process, scenario.game
    if behaviour is None:
        return
    name, uses = behaviour.definition.name, behaviour.definition.uses
    for key in ("rule", "mutation", "selection"):
        if (value := getattr(process, key)) != Process.model_fields[key].default:
            raise InputError(
                f"{key}={value} has no meaning with a behaviour, which takes the place of the rule "
                f"and of mutation. Leave {key} out."
            )
    if isinstance(game, RoleGame):
        raise InputError("A behaviour is for one population, and not for roles. Leave it out.")
    if isinstance(game, GroupGame) and (asked := uses & {"payoff", "cooperation"}):
        raise InputError(
            f"{name} uses world.{min(asked)}, which needs a two-player game. Give one."
        )
    if "cooperation" in uses and game.cooperation is None:
        raise InputError(
            f"{name} uses world.cooperation, and the game has none. Name payoff.cooperators."
        )
    if not behaviour.rewires and (asked := uses & {"link", "unlink"}):
        raise InputError(f"{name} uses world.{min(asked)}. Add rewires = True to the class.")
    behaviour.shapes(scenario.extent.nodes, len(game.names))
    if behaviour.rewires and (setting := _against_rewiring(scenario)):
        raise InputError(f"{name} rewires, so it cannot honour {setting}.")


def _against_rewiring(scenario: Scenario) -> str:
    game, is_mixed = scenario.game, scenario.is_well_mixed
    if scenario.process.schedule == "sync":
        return "schedule=sync. Use schedule=async"
    if scenario.has_ties and any(network.is_directed for network in scenario.networks()):
        return "directed=true. Leave it out"
    if isinstance(game, GroupGame) and (is_mixed or not isinstance(game, FormulaGame)):
        return "this group game. Use payoff=group on a graph"
    if is_mixed and scenario.extent.nodes > MAX_MIXED_TO_REWIRE:
        return f"over {MAX_MIXED_TO_REWIRE:,} well-mixed agents. Lower topology.size"
    return ""
