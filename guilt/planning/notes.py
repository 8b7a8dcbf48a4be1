"""What a user should know of a plan that is not refused."""

from collections.abc import Sequence

from omegaconf import MISSING

from guilt.methods import auto
from guilt.planning.grid import Combination, Grid
from guilt.planning.plan import GridPoint
from guilt.planning.schema import NEW_KEYS
from guilt.planning.values import Config
from guilt.population.topologies import RandomTopology
from guilt.process.protocol import Protocol
from guilt.process.rules import RULES


def ignored_settings(
    grid: Grid, combinations: Sequence[Combination], grid_points: Sequence[GridPoint]
) -> list[str]:
    """Warnings and no refusals, since released configs with these settings must go on running."""
    warnings = [
        f"{key} gives way to the swept values of {parent} that set it too. Leave it out of one."
        for key, parent in grid.overridden_keys().items()
    ]
    warnings += [
        f"{each.key}: tag() has no effect on listed values. To space them evenly in the "
        "logarithm, write logspace(start,stop,num) with exponents."
        for each in grid.sweeps
        if each.is_tagged
    ]
    pairs = zip(combinations, grid_points, strict=True)
    with_table = next((each for each, point in pairs if "strategies" not in point.config), None)
    if with_table and (names := grid.written_strategies(with_table)):
        warnings.append(
            f"What is written under strategies for {', '.join(map(str, names))} is ignored with a "
            "payoff matrix or a group game, which replaces the strategies. Leave it out."
        )
    launcher = combinations[0].composition.hydra_keys["launcher"]
    if launcher != MISSING:
        warnings += _ignored_by_launcher(launcher)
    return warnings


def _ignored_by_launcher(launcher: Config) -> list[str]:
    kind = launcher["_target_"].rpartition(".")[2]
    if kind == "BasicLauncher":
        return [
            f"hydra.launcher.{key} has no effect without a launcher. Choose one that has it, such "
            "as hydra/launcher=joblib or hydra/launcher=slurm."
            for key in launcher
            if key != "_target_"
        ]
    backend = launcher.get("backend")
    if kind == "JoblibLauncher" and backend not in (None, "loky"):
        return [
            f"hydra.launcher.backend={backend} has no effect, as Hydra's joblib launcher always "
            "uses loky. Leave it out."
        ]
    return []


def joining_notes(
    grid: Grid, combinations: Sequence[Combination], grid_points: Sequence[GridPoint]
) -> list[str]:
    """Strategies that the user writes out join the chosen set, and do not take its place."""
    casts = {
        (repr(point.choices), *point.config.get("strategies", ())): each
        for each, point in zip(combinations, grid_points, strict=True)
    }
    notes = []
    for (_, *names), combination in casts.items():
        written = [
            name
            for name, traits in grid.written_strategies(combination).items()
            if name in names and {"first_move", "states"} & {*(traits or ())}
        ]
        others = [name for name in names if name not in written]
        option = combination.composition.choices["strategies"]
        if written and others and option != "none":
            notes.append(
                f"{', '.join(written)} joined {', '.join(others)} of strategies={option}. "
                "To start from nothing, choose strategies=none; in an experiment's defaults, "
                "- override /strategies: none"
            )
    return notes


def method_notes(grid: Grid, grid_points: Sequence[GridPoint]) -> list[str]:
    """What the choice of method implies that a table of results would not show."""
    methods = {each.point.method.name: each.point.method for each in grid_points}
    notes = [
        f"{key} is a key of your own here, as an interpolation uses it. For guilt's, rename it."
        for key in sorted(grid.variables & NEW_KEYS)
    ]
    if len(methods) > 1 and "method" not in grid.axes:
        notes.append(auto.NOTE)
    useful = {"threads"}.union(*(method.protocol_keys for method in methods.values()))
    if grid.sampled or any(isinstance(each.point.topology, RandomTopology) for each in grid_points):
        useful.add("seed")
    if idle := [key for key in grid.given_keys if key in Protocol.model_fields.keys() - useful]:
        notes.append(f"method={','.join(sorted(methods))} has no use for {', '.join(idle)}.")
    if "payoff.size" in grid.given_keys and not any(
        each.point.is_well_mixed for each in grid_points
    ):
        notes.append("On a graph a group is a node and its neighbours, whatever payoff.size is.")
    if "max_runs" in grid.given_keys and not any(
        each.point.protocol.precision for each in grid_points
    ):
        notes.append("max_runs has no use without precision.")
    behaviours = [each.point.behaviour for each in grid_points]
    if "beta" in grid.given_keys and all(each and not each.uses_beta for each in behaviours):
        notes.append("This behaviour has no use for beta.")
    rules = {each.point.process.rule for each in grid_points}
    if "beta" in grid.given_keys and not any(RULES[rule].uses_beta for rule in rules):
        notes.append(f"rule={','.join(sorted(rules))} has no use for beta.")
    return notes
