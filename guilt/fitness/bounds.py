"""The least and the most that can be earned, which some rules depend on."""

from decimal import ROUND_DOWN, Context

import numpy as np

from guilt.errors import InputError
from guilt.fitness.tables import survey
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.kernel.state import Floats
from guilt.population.network import Network
from guilt.process.agent_formulas import constant_bonuses, require_constant
from guilt.process.process import Process
from guilt.process.scenario import Scenario

_ROUNDING = 1e-14


def games_when_mixed(game: Game, size: int, process: Process) -> float:
    """How many an agent plays among `size` well-mixed agents, to meet each of the others once."""
    if isinstance(game, GroupGame):
        return (size - 1) / (game.size - 1)
    return size - 1 + process.self_play


def payoff_bounds(game: Game, population: Network | int, process: Process) -> tuple[float, float]:
    """The smallest and the largest payoff in one game.

    Of very large groups they are only estimated, unless the proportional rule needs them.
    """
    if not isinstance(game, GroupGame):
        return float(game.payoffs.min()), float(game.payoffs.max())
    sizes = (
        [game.size] if isinstance(population, int) else np.unique(population.degrees + 1).tolist()
    )
    surveys = [survey(game, size, process.update_rule.needs_payoff_range) for size in sizes]
    return min(each.lowest.min() for each in surveys), max(each.highest.max() for each in surveys)


def require_bounded_fitness(scenario: Scenario) -> None:
    """The proportional rule needs the range of fitness, and linear selection its lowest value."""
    process = scenario.process
    if scenario.bonus and process.update_rule.needs_payoff_range:
        raise InputError(
            f"rule={process.rule} cannot honour payoff.bonus, as it divides by the range of the "
            "game's payoffs, which a bonus can exceed. Use another rule."
        )
    if process.selection != "linear":
        return
    fix = "No weight 1 − β + βf may be negative, so use a constant, or selection=exponential."
    require_constant(scenario.bonus, "selection=linear", fix)
    bonuses = constant_bonuses(scenario.bonus, scenario.game)
    lowest = min(
        (_lowest_fitness(scenario.game, each, process) + bonuses).min()
        for each in scenario.population()
    )
    if process.beta * (1 - lowest) > 1 + _ROUNDING:
        largest = Context(6, ROUND_DOWN).create_decimal(f"{1 / (1 - lowest):.15g}")
        raise InputError(
            f"beta={process.beta:g} is too large for selection=linear: a fitness can fall to "
            f"{lowest:g}, where the weight 1 − β + βf is negative. "
            f"The largest that works is beta={float(largest):g}."
        )


def _lowest_fitness(game: Game, population: Network | int, process: Process) -> Floats:
    """For each strategy, that of an agent whose every game goes as badly as it can."""
    if isinstance(game, RoleGame):
        return np.asarray(game.payoffs.min(axis=0))
    if not isinstance(game, GroupGame):
        met = [population - 1] if isinstance(population, int) else np.unique(population.strengths)
        opponents = np.array(met, float)[:, None]
        totals = opponents * game.payoffs.min(axis=1) + process.self_play * game.payoffs.diagonal()
        games = opponents + process.self_play
        games[games == 0] = 1  # a node that no arc reaches earns 0
    elif isinstance(population, int):
        games = np.array(games_when_mixed(game, population, process))
        totals = games * survey(game, game.size, complete=True).lowest
    else:
        sizes, kinds = np.unique(population.degrees + 1, return_inverse=True)
        hosted = np.array([survey(game, size, complete=True).lowest for size in sizes.tolist()])[
            kinds
        ]
        totals = hosted + np.add.reduceat(hosted[population.neighbours], population.offsets[:-1])
        games = sizes[kinds, None].astype(np.int64)
    is_mean = process.averages_payoffs(well_mixed=isinstance(population, int))
    return np.asarray(np.atleast_2d(totals / games if is_mean else totals).min(axis=0))
