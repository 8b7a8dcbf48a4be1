"""From overrides to a plan: every point is checked and every file read before any point runs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from hydra.core.utils import env_override

from guilt.errors import InputError
from guilt.game.game import Game
from guilt.game.iterated import Encounter
from guilt.game.roles import spans_of
from guilt.methods.catalogue import METHODS
from guilt.methods.quantities import require_free_names
from guilt.methods.variables import STRATEGY_DIMS
from guilt.planning.composition import BUILT_IN, Composer
from guilt.planning.functions import Targets
from guilt.planning.games import Games
from guilt.planning.grid import Combination, Grid
from guilt.planning.interpolation import Resolver
from guilt.planning.keys import refusal
from guilt.planning.networks import GRAPH, Networks
from guilt.planning.notes import ignored_settings, joining_notes, method_notes
from guilt.planning.overrides import Override, texts_of
from guilt.planning.plan import GridPoint, HydraSettings, Plan, dimension
from guilt.planning.points import PointBuilder
from guilt.planning.samples import SAMPLE, explained
from guilt.planning.schema import BEHAVIOUR, GROUPS, Output
from guilt.planning.stored import stored_config
from guilt.planning.values import Config, distinct, select
from guilt.plots.names import SHAPES, SHOWS

_FIRST_NAMES_IT = "A sweep has one folder, which its first point names."


def make_plan(
    composer: Composer,
    overrides: Sequence[str | Override],
    *,
    game: Game | None = None,
    graph: Any = None,
    code: Mapping[str, Any] | None = None,
    allow_unused: bool = False,
) -> Plan:
    """Expand and check `overrides`. A `game` or `graph` replaces the one in the config.

    `code` holds functions and classes from Python, by the `_target_` that stands for each.
    """
    targets = Targets(composer.code_folders(), code or {})
    networks, resolver = Networks(graph, targets), Resolver(composer, texts_of(overrides))
    grid = Grid(composer, overrides, len(networks.labels) if networks.is_swept else 0)
    combinations = list(grid)
    games = Games(grid.given_keys, game, targets)
    builder = PointBuilder(grid.given_keys, bool(grid.axes), games, networks, targets)
    if _need_default_topology(composer, grid, combinations, resolver, builder):
        grid = Grid(composer, ["topology=well-mixed", *overrides])
        combinations = list(grid)
    unused = grid.unused_keys()
    _refuse_unless(allow_unused, unused)
    topologies = {each.composition.choices["topology"] for each in combinations}
    if len(topologies) > 1 and "method" in grid.axes and "topology" not in grid.axes:
        raise InputError("These methods default to different topologies. Add topology=well-mixed.")
    first = combinations[0]
    environment = resolver.environment(first.config, first.composition)
    build_root = partial(resolver.root, first.config, first.composition.hydra)
    file_notes = [note for each in combinations for note in each.composition.notes]
    with env_override(environment):
        try:
            grid_points = [
                _grid_point(grid, number, each, resolver, builder)
                for number, each in enumerate(combinations)
            ]
        except InputError as error:
            raise explained(error, grid.sampled) from None
        folder, folder_notes = _named_folder(composer, grid, combinations, resolver)
        stored = stored_config(grid, combinations, resolver)
    unused |= _unused_parameters(composer, grid, combinations, grid_points)
    _refuse_unless(allow_unused, unused)
    _refuse_idle_rounds(grid, combinations, grid_points)
    _refuse_taken_names(grid, grid_points)
    if len({each.config["output"] for each in grid_points}) > 1:
        folder_notes.append(f"output follows a swept key. {_FIRST_NAMES_IT}")
    axes = {key: list(values) for key, values in grid.axes.items()}
    for grid_point in grid_points:
        for key, position in zip(axes, grid_point.position, strict=True):
            axes[key][position] = grid_point.swept[key]
    ignored = ignored_settings(grid, combinations, grid_points)
    input_warnings = distinct([*networks.warnings(), *builder.input_warnings, *ignored])
    return Plan(
        overrides=tuple(texts_of(overrides)),
        axes=axes,
        sampled=grid.sampled,
        grid=grid_points,
        output=_output(grid, grid_points),
        notes=distinct(
            [
                *composer.notes,
                *file_notes,
                *games.notes,
                *networks.notes,
                *builder.notes,
                *input_warnings,
                *joining_notes(grid, combinations, grid_points),
                *folder_notes,
                *method_notes(grid, grid_points),
            ]
        ),
        input_warnings=input_warnings,
        hydra=HydraSettings(build_root, folder, environment),
        stored_config=stored,
        unused_keys=unused,
        targets=list(targets.found.values()),
    )


def _need_default_topology(
    composer: Composer,
    grid: Grid,
    combinations: Sequence[Combination],
    resolver: Resolver,
    builder: PointBuilder,
) -> bool:
    """Whether all games are between roles, which are well-mixed unless a topology is named."""
    kinds = {id(each.composition): each for each in combinations}.values()
    if "topology" in grid.given_keys or builder.networks.is_given or composer.name != BUILT_IN:
        return False
    for each in kinds:
        payoff = each.config.get("payoff")
        if not isinstance(payoff, dict) or payoff.get("name") not in (
            "matrix",
            "roles",
            "function",
        ):
            return False
        with env_override(resolver.environment(each.config, each.composition)):
            if not builder.games.has_roles(
                resolver.resolve(each.config, each.composition.hydra, 0)
            ):
                return False
    experiment = grid.base.choices["experiment"]
    if experiment is None:
        return True
    # An experiment's choice of topology goes over this method's, as the user's own would.
    probe = composer.compose({"experiment": experiment, "method": "markov"})
    return probe.choices["topology"] == "well-mixed"


def _refuse_unless(allowed: bool, refusals: dict[str, str]) -> None:
    if refusals and not allowed:
        raise InputError(next(iter(refusals.values())))


def _unused_parameters(
    composer: Composer,
    grid: Grid,
    combinations: Sequence[Combination],
    grid_points: Sequence[GridPoint],
) -> dict[str, str]:
    """Those that no point's formulas use, each with its refusal."""
    used = {name for each in grid_points for name in each.config["payoff"]}
    where = {
        f"payoff.{name}": each.composition
        for each in combinations
        for name in each.config.get("payoff") or ()
        if name not in used
        and not (
            name in ("bonus", "sizes") and isinstance(each.config["payoff"][name], dict | None)
        )
    }
    if grid_points[0].config["payoff"]["name"] == "given":  # the default game's keys lie idle
        unused = [key for key in where if key in grid.given_keys]
        return {
            key: f"{key} has no meaning when matrix= is given, and no formula uses it."
            for key in unused
        }
    return {key: refusal(composer, key, composition) for key, composition in where.items()}


def _refuse_idle_rounds(
    grid: Grid, combinations: Sequence[Combination], grid_points: Sequence[GridPoint]
) -> None:
    unset = None, Encounter().rounds
    is_set = "rounds" in grid.given_keys or any(
        each.config.get("rounds") not in unset for each in combinations
    )
    if is_set and all(each.config.get("continuation") is not None for each in grid_points):
        raise InputError(
            "rounds has no meaning with continuation, which takes its place. "
            "Leave rounds out, or set continuation=null."
        )


def _refuse_taken_names(grid: Grid, grid_points: Sequence[GridPoint]) -> None:
    """Measures are columns and metrics beside the results, the strategies and the swept keys."""
    measured = [each.point for each in grid_points if each.point.measures]
    strategies = {name for point in measured for name in point.game.names}
    taken = {
        *map(dimension, [*grid.axes, *grid.sampled]),
        *strategies,
        *(f"frequency_{s}" for s in strategies),
    }
    taken |= {name for method in METHODS.values() for name in method.variables}
    taken |= {*STRATEGY_DIMS, "baseline", "baseline_cooperation"}
    require_free_names(distinct([name for each in measured for name in each.measures or ()]), taken)


def _grid_point(
    grid: Grid, number: int, combination: Combination, resolver: Resolver, builder: PointBuilder
) -> GridPoint:
    position, composition, _, unresolved = combination
    written = resolver.resolve(unresolved, composition.hydra, number)
    settings = builder.checker.check(
        {key: value for key, value in written.items() if key not in grid.variables}
    )
    graph = written[GRAPH] if builder.networks.is_swept else 0
    point = builder.point(settings, composition.choices, graph)
    baseline = builder.baseline(point, settings) if settings.output.baseline else None
    config = builder.resolved(settings, point)
    swept = {
        key: _coordinate(key, values[i], {} if key.split(".")[0] in grid.variables else config)
        for (key, values), i in zip(grid.axes.items(), position, strict=True)
    }
    swept |= {key: values[swept[SAMPLE]] for key, values in grid.sampled.items()}
    if builder.networks.is_swept:
        swept[GRAPH] = builder.networks.labels[graph]
    return GridPoint(position, swept, composition.choices, config, point, baseline)


def _coordinate(key: str, given: Any, config: Config) -> Any:
    """A swept value as the schema typed it: gamma=4 is 4.0, and steps=1e4 is 10000."""
    if (
        key in GROUPS
        or (key == BEHAVIOUR and isinstance(given, str))
        or given is None
        or isinstance(given, list | dict)
    ):
        return "null" if given is None else str(given)
    with suppress(KeyError):
        return select(config, key)
    return given


def _output(grid: Grid, grid_points: Sequence[GridPoint]) -> Output:
    first = grid_points[0].config
    for key in Output.model_fields.keys() - {"output"}:
        if any(each.config[key] != first[key] for each in grid_points):
            raise InputError(f"{key} holds for a whole command, so it cannot follow a swept key.")
    output = Output(**{key: first[key] for key in Output.model_fields})
    if output.figure:
        points = [each.point for each in grid_points]
        strategies = distinct([name for point in points for name in point.game.names])
        levels = distinct([name for point in points for name in point.measures or ()])
        levels += ["cooperation"] * any(point.game.cooperation is not None for point in points)
        levels += ["baseline"] * output.baseline
        output.figure.require_known(
            strategies, levels, [*map(dimension, [*grid.axes, *grid.sampled])]
        )
    computed = {name for each in grid_points for name in each.point.method.variables}
    for picture in output.pictures or ():
        if computed.isdisjoint(SHOWS[picture]):
            able = [
                name for name, method in METHODS.items() if method.variables.keys() & SHOWS[picture]
            ]
            raise InputError(
                f"pictures: {picture} needs method={' or '.join(able)}. Ask for another picture."
            )
        shape, needed = SHAPES.get(picture, ([], ""))
        spans = (spans_of(each.point.game) for each in grid_points)
        if shape and all([span.stop - span.start for span in own] != shape for own in spans):
            raise InputError(f"pictures: {picture} needs {needed}. Ask for another.")
    return output


def _named_folder(
    composer: Composer, grid: Grid, combinations: Sequence[Combination], resolver: Resolver
) -> tuple[str | None, list[str]]:
    """hydra.sweep.dir, or else hydra.run.dir, if the user has set either; and notes."""
    first = combinations[0]
    for kind in ("sweep", "run"):
        written = first.composition.hydra_keys[kind]["dir"]
        if written and written not in composer.unnamed_folders():
            break
    else:
        return None, []
    key = f"hydra.{kind}.dir"

    def folder_at(combination: Combination) -> str:
        root = resolver.root(combination.config, combination.composition.hydra)
        return str(resolver.value(root, key))

    folder = folder_at(first)
    for axis, swept_key in enumerate(grid.axes):
        other = next((each for each in combinations if each.position[axis]), first)
        if folder_at(other) != folder:
            return folder, [f"{key} follows the swept key {swept_key}. {_FIRST_NAMES_IT}"]
    return folder, []
