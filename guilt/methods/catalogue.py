"""The methods by name: a module of this package that has a `METHOD` is one."""

import pkgutil
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import groupby
from pathlib import Path

import xarray as xr

from guilt.methods.method import Method, Progress
from guilt.methods.point import Point


def _find_methods() -> dict[str, type[Method]]:
    methods = {}
    for entry in pkgutil.iter_modules([str(Path(__file__).parent)]):
        module = import_module(f"{__package__}.{entry.name}")
        if hasattr(module, "METHOD"):
            methods[entry.name] = module.METHOD
    return methods


METHODS = _find_methods()


def compute(points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
    """The results of any points, in order. Neighbours with one method go to it as a batch."""
    for method, batch in groupby(points, key=lambda point: type(point.method)):
        yield from method.compute(list(batch), progress)
