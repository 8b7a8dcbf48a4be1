"""What every method provides."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import xarray as xr

from guilt.checked import Checked
from guilt.methods.variables import Variable

if TYPE_CHECKING:
    from guilt.methods.point import Point

# Hears how much of the batch in hand is done, from 0 to 1, and stops the work by raising.
Progress = Callable[[float], None]


class Cost(NamedTuple):
    """Rough estimates for one point, to share out the work and to refuse what cannot fit."""

    seconds: float  # on one core
    working_bytes: int = 0
    result_bytes: int = 0  # beyond a few matrices
    trajectory_bytes: int = 0  # in a sweep, this is needed again for each length of run


class Method(Checked):
    """A way to compute a point. Its fields are the keys of its file in conf/method/.

    Planning loads every method, so each imports numba and SciPy's solvers only when it computes.
    """

    prefix: ClassVar[str] = "method."
    variables: ClassVar[dict[str, Variable]]  # all that it can return
    process_keys: ClassVar[frozenset[str]] = frozenset()  # any other must keep its default
    protocol_keys: ClassVar[frozenset[str]] = frozenset()  # any other has no effect
    on_graphs: ClassVar[bool] = False
    finite: ClassVar[bool] = True  # whether the population has a size

    name: str

    def check(self, point: "Point") -> None:
        """Raise `InputError` for a point that this method cannot compute."""

    @abstractmethod
    def cost(self, point: "Point", threads: int) -> Cost: ...

    @classmethod
    def batches(cls, points: Sequence["Point"]) -> list[list["Point"]]:
        """Divide this method's points into those that are best computed together."""
        return [[point] for point in points]

    @classmethod
    def load(cls, points: Sequence["Point"]) -> None:
        """Compile what a batch needs, so that jobs in other processes find it on disk."""

    @classmethod
    @abstractmethod
    def compute(cls, points: Sequence["Point"], progress: Progress) -> Iterator[xr.Dataset]:
        """Yield the results of one of the `batches`, in order."""

    def headline(self, point: "Point") -> list[str]:
        """The metrics by which to compare runs."""
        frequencies = [f"frequency_{name}" for name in point.game.names]
        return frequencies if point.game.cooperation is None else ["cooperation", *frequencies]

    @classmethod
    def warnings(cls, results: xr.Dataset) -> list[str]:
        """What a user should know before trusting these merged results."""
        return []
