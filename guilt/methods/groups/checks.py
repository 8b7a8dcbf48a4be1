"""What a point with a group game must meet before anything runs."""

from guilt.errors import InputError
from guilt.game.group import GroupGame
from guilt.methods.groups.tables import require_listable, survey
from guilt.methods.point import Point


def check_groups(point: Point, needs_table: bool) -> None:
    """`needs_table` if a well-mixed population has all strategies at once."""
    game, process = point.game, point.process
    if not isinstance(game, GroupGame):
        return
    if process.self_play:
        raise InputError(
            "self_play=true has no meaning in a group game, in which every agent is a member of "
            "its own groups. Leave self_play out."
        )
    if point.is_well_mixed and point.method.finite and game.size > point.extent.nodes:
        raise InputError(
            f"payoff.size={game.size} is above topology.size={point.extent.nodes}. "
            "Use smaller groups or a larger population."
        )
    sizes = [game.size] if point.is_well_mixed else [degree + 1 for degree in point.degrees()]
    if point.is_well_mixed and needs_table:
        fix = "Lower payoff.size, or use method=markov with mutation=0."
        require_listable(game, game.size, f"method={point.method.name}", fix)
    if process.rule == "proportional":
        require_listable(game, sizes[-1], "rule=proportional", "Use another rule.")
    if process.selection == "linear":
        require_listable(game, sizes[-1], "selection=linear", "Use selection=exponential.")
    for size in sizes:
        survey(game, size, complete=point.is_well_mixed and needs_table)
