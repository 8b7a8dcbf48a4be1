"""What a point with a group game must meet before anything runs."""

from guilt.errors import InputError
from guilt.fitness.tables import require_listable, survey
from guilt.game.group import GroupGame
from guilt.process.scenario import Scenario


def check_groups(scenario: Scenario, method: str, needs_table: bool, finite: bool = True) -> None:
    """Refuse a group game that the `method` cannot compute.

    It `needs_table` if a well-mixed population has all strategies at once, and is `finite` if the
    population has a size.
    """
    game, process = scenario.game, scenario.process
    if not isinstance(game, GroupGame):
        return
    if process.self_play:
        raise InputError(
            "self_play=true has no meaning in a group game, in which every agent is a member of "
            "its own groups. Leave self_play out."
        )
    if scenario.has_ties:
        raise InputError(
            "weighted=true and directed=true have no meaning in a group game, in which a group is "
            "a node and all its neighbours alike. Leave them out."
        )
    if scenario.is_well_mixed and finite and game.size > scenario.extent.nodes:
        raise InputError(
            f"payoff.size={game.size} is above topology.size={scenario.extent.nodes}. "
            "Use smaller groups or a larger population."
        )
    sizes = [game.size] if scenario.is_well_mixed else [degree + 1 for degree in scenario.degrees()]
    if scenario.is_well_mixed and needs_table:
        fix = "Lower payoff.size, or use method=markov with mutation=0."
        require_listable(game, game.size, f"method={method}", fix)
    if process.update_rule.needs_payoff_range:
        require_listable(game, sizes[-1], f"rule={process.rule}", "Use another rule.")
    if process.selection == "linear":
        require_listable(game, sizes[-1], "selection=linear", "Use selection=exponential.")
    for size in sizes:
        survey(game, size, complete=scenario.is_well_mixed and needs_table)
