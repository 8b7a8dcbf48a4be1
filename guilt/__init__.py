"""Declarative, exact and fast experiments in evolutionary game theory.

`run`, `sweep` and `load` give xarray datasets, which `plot` draws. Under them, `iterated_game`
turns strategies into a `Game`, and `simulate` plays a game on a graph. A `Behaviour` is a rule of
your own. Nothing outside `__all__` is public.
"""

from typing import TYPE_CHECKING, Any

from guilt.version import __version__ as __version__

if TYPE_CHECKING:
    from guilt.api import (
        Behaviour,
        Game,
        GroupGame,
        InputError,
        Shared,
        Strategy,
        StrategyName,
        Trait,
        World,
        iterated_game,
        load,
        plot,
        run,
        simulate,
        strategy_set,
        sweep,
    )

__all__ = [
    "Behaviour",
    "Game",
    "GroupGame",
    "InputError",
    "Shared",
    "Strategy",
    "StrategyName",
    "Trait",
    "World",
    "iterated_game",
    "load",
    "plot",
    "run",
    "simulate",
    "strategy_set",
    "sweep",
]


def __getattr__(name: str) -> Any:
    # On demand, so that `python -m guilt --help` loads nothing heavy.
    if name not in __all__:
        raise AttributeError(f"module 'guilt' has no attribute {name!r}")
    from guilt import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
