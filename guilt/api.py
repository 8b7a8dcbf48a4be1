"""The public functions. None of them writes a file or talks to MLflow."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from guilt.errors import InputError as InputError
from guilt.game.game import Game as Game
from guilt.game.iterated import Encounter, play
from guilt.game.stage import StageGame
from guilt.game.strategy import Strategy as Strategy
from guilt.methods.catalogue import batches, compute
from guilt.methods.process import Process
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.interpolation import Resolver
from guilt.planning.plan import Plan
from guilt.planning.planner import make_plan
from guilt.planning.schema import check_strategies
from guilt.population.network import from_graph
from guilt.results import netcdf
from guilt.results.merge import merge
from guilt.running.capacity import require_memory

PathLike = str | os.PathLike[str]


def run(
    *overrides: str,
    matrix: Game | ArrayLike | None = None,
    graph: Any = None,
    config_dir: PathLike | None = None,
) -> xr.Dataset:
    """Compute one point, as ``python -m guilt OVERRIDES`` does.

    Parameters
    ----------
    *overrides : str
        As on the command line, such as ``"topology=sf", "gamma=4"``.
    matrix : Game, DataFrame or array of shape (q, q), optional
        Payoffs of row against column, in place of the strategies and the stage game.
    graph : igraph.Graph or networkx.Graph, optional
        In place of the topology. It is made simple and undirected, with a warning if it was not.
    config_dir : path, optional
        A folder of your own config groups, as for ``--config-dir``.

    Returns
    -------
    xarray.Dataset
        ``payoff_matrix`` (strategy, opponent) and the method's variables, such as ``frequency``
        (strategy,) and ``cooperation`` (). docs/dataset.md lists them all.

    Raises
    ------
    InputError
        For any setting or file that cannot be used, before anything is computed.
    """
    plan = _plan(overrides, matrix, graph, config_dir)
    if plan.axes:
        raise InputError(f"These overrides sweep {', '.join(plan.axes)}. Use guilt.sweep.")
    return _carry_out(plan)


def sweep(
    *overrides: str,
    matrix: Game | ArrayLike | None = None,
    graph: Any = None,
    config_dir: PathLike | None = None,
) -> xr.Dataset:
    """Compute every combination of the swept values, such as ``"gamma=range(0,10)"``.

    The arguments are those of `run`. Each swept key becomes a leading dimension, with dots as
    underscores: ``frequency`` has the shape (gamma, payoff_b, strategy) after a sweep over
    ``gamma`` and ``payoff.b``. A point has the same numbers here as from `run`.
    """
    return _carry_out(_plan(overrides, matrix, graph, config_dir))


def load(path: PathLike) -> xr.Dataset:
    """Read a ``results.nc``, or the one in a run's folder, into memory.

    Files from every earlier release open whole. Raises `InputError` for any other file.
    """
    return netcdf.load(path)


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
) -> Game:
    """Play q strategies against each other, with exact expectations over the noise.

    In Ω `rounds`, each move is flipped with probability `noise` and earns R, S, T or P. An
    emotional player pays γ for each wrongdoing beyond its `threshold`, and a social one γ_s for
    each defection (Cimpeanu, Pereira and Han, arXiv:2302.09859)::

        payoffs[i, j] = E[Σ stage payoffs − γ · guilt payments − γ_s · social checks] / Ω
        cooperation[i, j] = E[moves of i that are C] / Ω

    With a `continuation` w, in place of `rounds`, round t has the weight (1 − w) w^t; at w = 1
    the entries are long-run means.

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
    return play(strategies, StageGame(R=R, S=S, T=T, P=P).outcomes(), encounter)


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
    place: Mapping[str, str | Sequence[int]] | None = None,
) -> xr.Dataset:
    """Simulate a game of shape (q, q) on an igraph or NetworkX graph.

    By default a random agent A copies a random neighbour B with probability
    1 / (1 + exp(−β(f_B − f_A))), where f is the sum of payoffs against all neighbours. The
    keywords are the config keys of the same names, and `start` is a list or a mapping.

    Returns the dataset that `run` would: among others ``frequency`` (strategy,), averaged over
    the last `window` steps and over the replicates, ``replicate_frequency``
    (network, replicate, strategy) and ``trajectory`` (step, strategy).
    """
    if graph is None:
        raise InputError("simulate needs a graph. For the built-in topologies, use run.")
    game = _as_game(matrix)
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
    }
    overrides = [f"{key}={value}" for key, value in settings.items() if value is not None]
    if place is not None:
        overrides.append(
            f"place={{{', '.join(f'{name}: {_nodes(place[name])}' for name in place)}}}"
        )
    return _carry_out(_plan(overrides, game, graph, None))


def _nodes(where: str | Sequence[int]) -> str:
    return where if isinstance(where, str) else str(np.asarray(where).tolist())


def _plan(
    overrides: Sequence[str],
    matrix: Game | ArrayLike | None,
    graph: Any,
    config_dir: PathLike | None,
) -> Plan:
    for override in overrides:
        if not isinstance(override, str):
            raise InputError(
                f"An override is a string such as 'gamma=4', not a {type(override).__name__}. "
                "Unpack a list with *, and pass a matrix as matrix= and a graph as graph=."
            )
        if override.startswith("hydra/launcher"):
            raise InputError("hydra/launcher needs a shared folder, so use it on the command line.")
    game = None if matrix is None else _as_game(matrix)
    network = None if graph is None else from_graph(graph)
    if network is not None and network.repairs:
        warnings.warn(f"The graph was changed: {'; '.join(network.repairs)}.", stacklevel=3)
    with composer_for(ConfigSource(config_dir), overrides) as composer:
        return make_plan(composer, overrides, game=game, network=network)


def _as_game(matrix: Game | ArrayLike) -> Game:
    if isinstance(matrix, Game):
        return matrix
    if not isinstance(matrix, pd.DataFrame) or isinstance(matrix.columns, pd.RangeIndex):
        return Game(matrix)
    if isinstance(matrix.index, pd.RangeIndex):
        return Game(matrix, list(matrix.columns))
    if set(matrix.index) != set(matrix.columns):
        raise InputError("The matrix's rows and columns have different names. Use the same ones.")
    return Game(matrix[list(matrix.index)], list(matrix.index))


def _carry_out(plan: Plan) -> xr.Dataset:
    require_memory(plan)
    computed = {}
    with plan.environment():
        for batch in batches(list(plan.points().values())):
            for point, result in zip(batch, compute(batch, lambda _: None), strict=True):
                computed[point.key] = result
    dataset = merge(plan, computed)
    for warning in plan.warnings(dataset):
        warnings.warn(warning, stacklevel=3)
    return dataset
