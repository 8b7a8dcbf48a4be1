"""The methods by name: a module of this package that has a `METHOD` is one."""

import pkgutil
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

from guilt.methods.method import Method
from guilt.methods.point import Point
from guilt.methods.result import Result
from guilt.progress import Progress


def _find_methods() -> dict[str, type[Method]]:
    methods = {}
    for entry in pkgutil.iter_modules([str(Path(__file__).parent)]):
        module = import_module(f"{__package__}.{entry.name}")
        if hasattr(module, "METHOD"):
            methods[entry.name.replace("_", "-")] = module.METHOD
    return methods


METHODS = _find_methods()


def batches(points: Sequence[Point]) -> list[list[Point]]:
    """Any points, divided into those that one method computes together."""
    by_method: dict[Method, list[Point]] = {}
    for point in points:
        by_method.setdefault(point.method, []).append(point)
    found = [batch for method, own in by_method.items() for batch in method.batches(own)]
    position = {id(point): i for i, point in enumerate(points)}
    return sorted(found, key=lambda batch: position[id(batch[0])])


def compute(batch: Sequence[Point], progress: Progress) -> Iterator[Result]:
    return batch[0].method.compute(batch, progress)
