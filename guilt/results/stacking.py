"""The arrays of a sweep's points, each in its place.

xarray's own outer join sorts the strategies and changes the types, so the arrays are placed here.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from guilt.game.strategy import PAPER_STRATEGIES
from guilt.methods.result import Form, Result
from guilt.methods.variables import STRATEGY_DIMS

Results = dict[tuple[int, ...], Result]  # by position in the sweep

_MISSING = {"f": np.nan, "i": -1, "U": ""}
_POSITIONS_IN_STRATEGY = ("population", "population_history")


def stack(axes: dict[str, list[Any]], results: Results) -> xr.Dataset:
    """Each dimension gets the labels of all points, or the size of the largest."""
    by_form: dict[Form, Results] = {}
    for index, result in results.items():
        by_form.setdefault(result.form, {})[index] = result
    labels = {
        dim: _union(dim, (form.labels[dim] for form in by_form if dim in form.labels))
        for dim in dict.fromkeys(dim for form in by_form for dim in form.labels)
    }
    sizes = {dim: len(own) for dim, own in (axes | labels).items()}
    for form in by_form:
        sizes |= {dim: max(size, sizes.get(dim, 0)) for dim, size in form.sizes.items()}
    places = {form: _places(form, labels) for form in by_form}
    variables = {}
    for name in dict.fromkeys(name for form in by_form for name in form.variables):
        parts = {
            form: np.array([result.arrays[name] for result in own.values()])
            for form, own in by_form.items()
            if name in form.variables
        }
        dims, meaning = next(iter(parts)).variables[name]
        array = _blank([sizes[dim] for dim in (*axes, *dims)], list(parts.values()))
        for form, values in parts.items():
            points, *within = np.ix_(range(len(values)), *(places[form][dim] for dim in dims))
            positions = [along_axis[points] for along_axis in np.array(list(by_form[form])).T]
            is_coded = name in _POSITIONS_IN_STRATEGY
            array[(*positions, *within)] = places[form]["strategy"][values] if is_coded else values
        variables[name] = (*axes, *dims), array, {"long_name": meaning}
    return xr.Dataset(variables, {**{dim: _axis(axes[dim]) for dim in axes}, **labels})


def _places(form: Form, labels: dict[str, list[Any]]) -> dict[str, Any]:
    """For each dimension of the form, where its entries go among all the `labels`."""
    places: dict[str, Any] = {dim: np.arange(size) for dim, size in form.sizes.items()}
    for dim, own in form.labels.items():
        position = {label: i for i, label in enumerate(labels[dim])}
        places[dim] = np.array([position[label] for label in own], int)
    return places


def _blank(shape: list[int], parts: list[Any]) -> Any:
    """Of a type that holds the `parts`, and can mark what they leave empty."""
    dtype = np.result_type(*{part.dtype for part in parts})
    if dtype.kind == "b" and sum(part.size for part in parts) < np.prod(shape):
        dtype = np.dtype(float)
    return np.full(shape, _MISSING.get(dtype.kind, False), dtype)


def _axis(values: list[Any]) -> Any:
    numeric = all(isinstance(value, int | float) for value in values)
    return np.array(values if numeric else [str(value) for value in values])


def _union(dim: str, sequences: Iterable[Sequence[Any]]) -> list[Any]:
    orders = sorted(dict.fromkeys(sequences), key=len, reverse=True)
    every = {label for order in orders for label in order}
    if dim not in (*STRATEGY_DIMS, "quantity"):
        return sorted(every)
    if all([name for name in PAPER_STRATEGIES if name in order] == list(order) for order in orders):
        return [name for name in PAPER_STRATEGIES if name in every]
    union = list(orders[0])
    for order in orders[1:]:
        position = len(union)
        for name in reversed(order):  # a new name goes before its successor
            if name not in union:
                union.insert(position, name)
            position = union.index(name)
    return union
