"""The public functions. None talks to MLflow, or writes a file unless it is given a cache."""

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from guilt.commands.progress import progress_line
from guilt.errors import InputError as InputError
from guilt.game.game import Game as Game
from guilt.game.given import as_game, earnings_of, is_pair
from guilt.game.group import GroupGame as GroupGame
from guilt.game.iterated import Encounter, play
from guilt.game.parameters import Parameters
from guilt.game.stage import StageGame
from guilt.game.strategy import Strategy as Strategy
from guilt.game.strategy import evaluated
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.interpolation import Resolver
from guilt.planning.overrides import Override, texts_of
from guilt.planning.plan import Plan
from guilt.planning.planner import make_plan
from guilt.planning.python_values import as_overrides, plain, with_targets
from guilt.planning.settings import check_strategies
from guilt.process.behaviour import Behaviour as Behaviour
from guilt.process.behaviour import Shared as Shared
from guilt.process.behaviour import StrategyName as StrategyName
from guilt.process.behaviour import Trait as Trait
from guilt.process.behaviour import World as World
from guilt.process.process import Process
from guilt.results import netcdf
from guilt.results.merge import merge
from guilt.running.cache import CACHE, Cache
from guilt.running.capacity import require_memory
from guilt.running.in_process import compute_here

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


def run(
    *overrides: str | Mapping[str, Any],
    matrix: Game | ArrayLike | None = None,
    graph: Any = None,
    config_dir: PathLike | None = None,
    cache: PathLike | None = None,
) -> xr.Dataset:
    """Compute one point, as ``python -m guilt OVERRIDES`` does.

    Parameters
    ----------
    *overrides : str or dict
        As on the command line, such as ``"topology=sf", "gamma=4"``; or keys with their values,
        such as ``{"gamma": 4, "topology.path": path}``. ``{"payoff": array}`` gives a matrix.
        ``"payoff"`` and ``"topology"`` also take a function, and ``"behaviour"`` a `Behaviour`.
    matrix : Game, DataFrame or array of shape (q, q), optional
        Payoffs of row against column, in place of the strategies and the stage game. A pair
        ``(A, B)`` of shape (m, n) is a game between the roles ``row`` and ``column``, as in Nashpy.
    graph : igraph.Graph or networkx.Graph, optional
        In place of the topology. Weights and directions count under ``weighted=true`` and
        ``directed=true``. Whatever is dropped gets a warning.
    config_dir : path, optional
        A folder of your own config groups, as for ``--config-dir``.
    cache : path, optional
        An output folder, such as ``"outputs"``. Points are kept in its ``cache/`` and reused from
        there, by the command line too.

    Returns
    -------
    xarray.Dataset
        ``payoff_matrix`` (strategy, opponent) and the method's variables, such as ``frequency``
        (strategy,) and ``cooperation`` (). docs/dataset.md lists them all.

    Raises
    ------
    InputError
        For any setting or file that cannot be used, before anything is computed.

    Warns
    -----
    UserWarning
        If a simulation has not settled, or the numbers need care for another reason.
    """
    plan = _plan(overrides, matrix, graph, config_dir)
    if plan.axes:
        raise InputError(f"These overrides sweep {', '.join(plan.axes)}. Use guilt.sweep.")
    return _carry_out(plan, cache)


def sweep(
    *overrides: str | Mapping[str, Any],
    matrix: Game | ArrayLike | None = None,
    graph: Any = None,
    config_dir: PathLike | None = None,
    cache: PathLike | None = None,
) -> xr.Dataset:
    """Compute every combination of the swept values, such as ``"gamma=range(0,10)"``.

    The arguments are those of `run`. In a dict, a list, range or array sweeps its key; a key that
    itself holds a list, such as ``start``, is swept by a list of lists. A list or dict as `graph`
    is the dimension ``graph``.

    Each swept key becomes a leading dimension, with dots as underscores: ``frequency`` has the
    shape (gamma, payoff_b, strategy) after a sweep over ``gamma`` and ``payoff.b``. A point has
    the same numbers here as from `run`.
    """
    return _carry_out(_plan(overrides, matrix, graph, config_dir), cache)


def load(path: PathLike) -> xr.Dataset:
    """Read a ``results.nc``, or the one in a run's folder, into memory.

    Files from every earlier release open whole. Raises `InputError` for any other file.
    """
    return netcdf.load(path)


def plot(
    results: xr.Dataset,
    name: str | None = None,
    *,
    page: int = 1,
    ax: Any = None,
    bands: str | None = None,
    colours: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    show: str | Sequence[str] | None = None,
    marks: bool | None = None,
) -> "Figure":
    """Draw one picture of `results`, or of a selection from them, as the command line would.

    `name` is one of those in docs/pictures.md, such as ``"frequency"`` or ``"heatmap"``; by
    default, the first that suits. More than 16 panels go on to a further `page`. A picture of one
    panel can go on your own Axes `ax`. The further keywords go over the `figure` keys.

    Returns a matplotlib Figure. Nothing is written, and pyplot and its style are left alone.
    """
    from guilt.plots.pictures import figure_of

    if not isinstance(results, xr.Dataset) or not {"config", "swept"} <= results.attrs.keys():
        raise InputError("plot takes the dataset that run, sweep or load returns, with its attrs.")
    keys = {"bands": bands, "colours": colours, "labels": labels, "show": show, "marks": marks}
    given = {key: value for key, value in keys.items() if value is not None}
    figure, has_more = figure_of(results, name, page, given, ax)
    if has_more and page == 1:
        warnings.warn(
            "These panels fill more than one page. See the rest with page=2.", stacklevel=2
        )
    return figure


def strategy_set(name: str = "6", *, config_dir: PathLike | None = None) -> dict[str, Strategy]:
    """The strategies that ``strategies=NAME`` selects, by name and in order."""
    with composer_for(ConfigSource(config_dir), []) as composer:
        composition = composer.compose({"strategies": name})
        config = Resolver(composer, []).resolve(composition.config, composition.hydra)
    return check_strategies(config["strategies"])


def iterated_game(
    strategies: Mapping[str, Strategy],
    *,
    R: float = 1,
    S: float = -1,
    T: float = 2,
    P: float = 0,
    gamma: float = 1,
    gamma_s: float = 0,
    rounds: int = 10,
    noise: float = 0,
    threshold: int = 0,
    continuation: float | None = None,
    parameters: Mapping[str, float | str] | None = None,
) -> Game:
    """Play q strategies against each other, with exact expectations over the noise.

    In Ω `rounds`, each move is flipped with probability `noise` and earns R, S, T or P. An
    emotional player pays γ for each wrongdoing beyond its `threshold`, and a social one γ_s for
    each defection (Cimpeanu, Pereira and Han, arXiv:2302.09859)::

        payoffs[i, j] = E[Σ stage payoffs − γ · guilt payments − γ_s · social checks] / Ω
        cooperation[i, j] = E[moves of i that are C] / Ω

    With a `continuation` w, in place of `rounds`, round t has the weight (1 − w) w^t; at w = 1
    the entries are long-run means. An automaton also pays the costs of its states.

    The strategies' formulas may use R, S, T, P and further `parameters`, such as
    ``{"b": 3, "c": 1}``. Each of those is a number or a formula, and must be used.

    Returns a `Game` whose two matrices have the shape (q, q). The defaults are the paper's.
    """
    encounter = Encounter(
        gamma=gamma,
        gamma_s=gamma_s,
        rounds=rounds,
        noise=noise,
        threshold=threshold,
        continuation=continuation,
    )
    stage = StageGame(R=R, S=S, T=T, P=P)
    return play(_evaluated(strategies, stage, parameters or {}), stage.outcomes(), encounter)


def simulate(
    matrix: Game | ArrayLike,
    graph: Any,
    *,
    beta: float = 1,
    mutation: float = 0,
    rule: str = "fermi",
    schedule: str = "async",
    fitness: str = "sum",
    start: Sequence[float] | Mapping[str, float] | None = None,
    steps: float = 1_000_000,
    window: float | None = None,
    unit: str = "update",
    replicates: int = 30,
    seed: int = 0,
    threads: int | None = None,
    selection: str = "exponential",
    self_play: bool = False,
    place: Mapping[str, str | Sequence[int] | Mapping[str, Sequence[Any]]] | None = None,
    bonus: Mapping[str, float | str] | None = None,
    zealots: Mapping[str, Mapping[str, Any]] | None = None,
    measures: Mapping[str, str] | None = None,
    weighted: bool = False,
    directed: bool = False,
) -> xr.Dataset:
    """Simulate a game of shape (q, q) on an igraph or NetworkX graph.

    By default a random agent A copies a random neighbour B with probability
    1 / (1 + exp(−β(f_B − f_A))), where f is the sum of payoffs against all neighbours. The
    keywords are the config keys of the same names, and `start` is a list or a mapping. `place`
    counts nodes from 0, unless it names them by label: ``{"D": {"label": ["Ann", (0, 1)]}}``.

    Returns the dataset that `run` would: among others ``frequency`` (strategy,), averaged over
    the last `window` steps and over the replicates, ``replicate_frequency``
    (network, replicate, strategy) and ``trajectory`` (step, strategy).
    """
    if graph is None:
        raise InputError("simulate needs a graph. For the built-in topologies, use run.")
    if is_pair(matrix):
        raise InputError("A pair of matrices is a game between well-mixed roles. Use guilt.run.")
    game = as_game(matrix)
    settings = {
        "beta": beta,
        "mutation": mutation,
        "rule": rule,
        "schedule": schedule,
        "fitness": fitness,
        "start": None if start is None else Process(start=start).start_frequencies(game).tolist(),  # type: ignore[arg-type]
        "steps": steps,
        "window": window,
        "unit": unit,
        "replicates": replicates,
        "seed": seed,
        "threads": threads,
        "selection": selection,
        "self_play": self_play,
        "place": place,
        "payoff.bonus": bonus,
        "zealots": zealots,
        "measures": measures,
        "weighted": weighted,
        "directed": directed,
    }
    given = {key: value for key, value in settings.items() if value is not None}
    return _carry_out(_plan([given], game, graph, None), None)


def _plan(
    given: Sequence[str | Mapping[str, Any]],
    matrix: Game | ArrayLike | None,
    graph: Any,
    config_dir: PathLike | None,
) -> Plan:
    overrides: list[str | Override] = []
    code: dict[str, Any] = {}
    for each in given:
        if isinstance(each, str):
            overrides.append(each)
        elif isinstance(each, Mapping):
            settings = with_targets(each, code)
            if isinstance(settings.get("payoff"), Game) or is_pair(settings.get("payoff")):
                matrix = settings.pop("payoff")
            elif isinstance(settings.get("payoff"), pd.DataFrame):
                named = as_game(settings["payoff"])
                rows = dict(zip(named.names, named.payoffs, strict=True))
                settings |= {"payoff": "matrix", "payoff.rows": rows}
            overrides += as_overrides(settings)
        else:
            raise InputError(
                f"An override is a string such as 'gamma=4' or a dict, not a {type(each).__name__}."
                " Unpack a list with *, and pass a matrix as matrix= and a graph as graph=."
            )
    if is_pair(matrix):
        overrides[:0] = as_overrides({"payoff": "roles", "payoff.earns": earnings_of(matrix)})
        matrix = None
    texts = texts_of(overrides)
    if any(text.startswith("hydra/launcher") for text in texts):
        raise InputError("hydra/launcher needs a shared folder, so use it on the command line.")
    game = None if matrix is None else as_game(matrix)
    with composer_for(ConfigSource(config_dir), texts) as composer:
        plan = make_plan(composer, overrides, game=game, graph=graph, code=code)
    for warning in plan.input_warnings:
        warnings.warn(warning, stacklevel=3)
    return plan


def _evaluated(
    strategies: Mapping[str, Strategy], stage: StageGame, given: Mapping[str, float | str]
) -> dict[str, Strategy]:
    payoffs = stage.model_dump(exclude={"name"})
    for name in payoffs.keys() & given.keys():
        raise InputError(f"parameters: {name} is a stage payoff. Give it as {name}=... instead.")
    parameters = Parameters(payoffs | plain("parameters", given))
    try:
        numeric = evaluated(strategies, parameters)
    except InputError as error:  # whose advice is for the command line
        advice = re.sub(r"\+payoff\.(\w+)=\.\.\.", r"parameters={'\1': ...}", str(error))
        raise InputError(advice) from None
    for name in given.keys() - parameters.used.keys():
        raise InputError(f"parameters: no strategy's formula uses {name}. Leave it out.")
    return numeric


def _cache_in(folder: PathLike) -> Cache:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"cache={folder!r} is no folder. Give one, such as cache='outputs'.")
    cache = Cache(Path(folder).expanduser().absolute() / CACHE)
    try:
        cache.require_writable()
    except OSError as error:
        raise InputError(
            f"cache={folder} cannot be written: {error.strerror}. Give another folder."
        ) from None
    return cache


def _carry_out(plan: Plan, cache: PathLike | None) -> xr.Dataset:
    require_memory(plan)
    kept = None if cache is None else _cache_in(cache)
    with plan.environment(), progress_line() as show:
        computed = compute_here(plan, kept, show)
    dataset = merge(plan, computed)
    for warning in plan.warnings(dataset):
        warnings.warn(warning, stacklevel=3)
    return dataset
