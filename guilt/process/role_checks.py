"""What a scenario with roles must meet before anything runs."""

from guilt.errors import InputError
from guilt.game.roles import RoleGame
from guilt.process.scenario import Scenario


def check_roles(scenario: Scenario) -> None:
    """Refuse the settings that have no meaning between roles, and a population of one without."""
    process = scenario.process
    if not isinstance(scenario.game, RoleGame):
        if scenario.extent.nodes < 2:
            raise InputError("topology.size=1 must be at least 2, unless the game has roles.")
        return
    if process.self_play:
        raise _meaningless("self_play=true", "a game takes one agent from each. Leave it out")
    if process.fitness == "sum":
        raise _meaningless("fitness=sum", "fitness is the expected payoff. Leave it out")
    if process.place:
        raise _meaningless("place", "agents have no places. Use start")
    if process.mutation and process.schedule == "sync":
        cause = "a mutation first draws its role. Use schedule=async"
        raise _meaningless("mutation with schedule=sync", cause)
    for name, zealots in (process.zealots or {}).items():
        if zealots.at != "random":
            raise _meaningless(f"zealots.{name}.at", "agents have no places. Use count or share")


def _meaningless(setting: str, cause: str) -> InputError:
    return InputError(f"{setting} has no meaning between roles, where {cause}.")
