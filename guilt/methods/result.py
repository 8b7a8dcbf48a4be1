"""One point's result. A dataset takes longer to build than a chain to solve, so this is plainer."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Labels = tuple[tuple[str, tuple[Any, ...]], ...]  # by dimension


class Variable(NamedTuple):
    dims: tuple[str, ...]
    meaning: str


@dataclass(frozen=True, eq=False)
class Form:
    """All but the numbers. The points of a sweep mostly share one, and are merged by it."""

    variables: dict[str, Variable]
    sizes: dict[str, int]  # of the dimensions
    labels: dict[str, tuple[Any, ...]]  # of those that have any

    @property
    def names(self) -> set[str]:
        return {*self.variables, *self.sizes}


@lru_cache(maxsize=256)
def _form_of(variables: tuple[tuple[str, Variable, tuple[int, ...]], ...], labels: Labels) -> Form:
    sizes = {
        dim: size
        for _, variable, shape in variables
        for dim, size in zip(variable.dims, shape, strict=True)
    }
    return Form({name: variable for name, variable, _ in variables}, sizes, dict(labels))


class Result(NamedTuple):
    form: Form
    arrays: dict[str, NDArray[Any]]
    notes: str

    @classmethod
    def of(
        cls,
        declared: Mapping[str, Variable],
        arrays: dict[str, NDArray[Any]],
        labels: Mapping[str, tuple[Any, ...]],
        notes: str,
    ) -> "Result":
        variables = tuple((name, declared[name], array.shape) for name, array in arrays.items())
        return cls(_form_of(variables, tuple(labels.items())), arrays, notes)

    def renamed(self, new: Mapping[str, str]) -> "Result":
        """With `new` names for some variables and dimensions."""
        declared = {
            new.get(name, name): Variable(tuple(new.get(dim, dim) for dim in dims), meaning)
            for name, (dims, meaning) in self.form.variables.items()
        }
        arrays = {new.get(name, name): array for name, array in self.arrays.items()}
        labels = {new.get(dim, dim): own for dim, own in self.form.labels.items()}
        return Result.of(declared, arrays, labels, self.notes)

    def dataset(self) -> xr.Dataset:
        variables = {
            name: (dims, self.arrays[name], {"long_name": meaning})
            for name, (dims, meaning) in self.form.variables.items()
        }
        return xr.Dataset(variables, {dim: np.array(own) for dim, own in self.form.labels.items()})
