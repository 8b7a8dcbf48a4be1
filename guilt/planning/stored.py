"""The config that is stored with a command's results, from which it can be run again."""

from collections.abc import Sequence

from guilt.planning.composition import STORED
from guilt.planning.grid import Combination, Grid
from guilt.planning.interpolation import Resolver
from guilt.planning.values import Config


def stored_config(grid: Grid, combinations: Sequence[Combination], resolver: Resolver) -> Config:
    """A primary config that needs no other file: it holds the sweep, and each swept option."""
    first = combinations[0]
    by_choices = {repr(each.composition.choices): each for each in combinations}
    compositions = []
    for each in by_choices.values():
        differences = {k: v for k, v in each.shared.items() if first.shared.get(k) != v}
        frozen = resolver.frozen(differences, each.config, each.composition.hydra)
        compositions.append({"choices": each.composition.choices, **frozen})
    sweep: Config = {"cases": grid.cases if grid.cases[0] else None}
    if grid.written_sweeps:
        params = dict(override.text.partition("=")[::2] for override in grid.written_sweeps)
        sweep["hydra"] = {"sweeper": {"params": params}}
    config: Config = resolver.frozen(first.shared | sweep, first.config, first.composition.hydra)
    return config | {STORED: compositions}
