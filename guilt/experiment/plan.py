"""A command's plan: its points, and the place of each in the sweep."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig

from guilt.experiment.overrides import distinct
from guilt.experiment.point import Point
from guilt.experiment.schema import Config, Results


@dataclass(frozen=True)
class Cell:
    """A point's place in the sweep."""

    index: tuple[int, ...]
    swept: dict[str, Any]
    choices: dict[str, str | None]
    config: Config  # resolved
    point: Point
    baseline: Point | None

    @property
    def label(self) -> str:
        return " ".join(f"{key}={value_label(value)}" for key, value in self.swept.items())

    @property
    def points(self) -> list[Point]:
        return [self.point, self.baseline] if self.baseline else [self.point]

    def is_among(self, computed: Container[str]) -> bool:
        return all(point.key in computed for point in self.points)


@dataclass(frozen=True)
class Plan:
    overrides: tuple[str, ...]
    axes: dict[str, list[Any]]
    cells: list[Cell]
    results: Results
    notes: list[str]
    hydra: DictConfig  # as composed, for the launcher and for the record
    unused_keys: dict[str, str]

    @property
    def experiment(self) -> str | None:
        return self.cells[0].choices["experiment"]

    @property
    def title(self) -> str:
        """What was asked for, less where it went."""
        routine = ("hydra", "output=", "track=", "plot=", "cache=")
        return " ".join(o for o in self.overrides if not o.startswith(routine)) or "defaults"

    def shared_config(self) -> Config:
        """The resolved config. A key on which the points differ holds the list of its values."""
        return dict(_combine([cell.config for cell in self.cells]))

    def points(self) -> dict[str, Point]:
        """By key. Cells with the same key, such as a sweep's baselines, are computed once."""
        return {point.key: point for cell in self.cells for point in cell.points}


def dimension(key: str) -> str:
    """The name under which a swept key is stored."""
    return key.replace(".", "_").replace("/", "_")


def _combine(values: list[Any]) -> Any:
    values = distinct(values)
    if len(values) > 1 and all(isinstance(value, dict) for value in values):
        keys = dict.fromkeys(key for value in values for key in value)
        return {key: _combine([value[key] for value in values if key in value]) for key in keys}
    return values[0] if len(values) == 1 else values


def value_label(value: Any) -> str:
    """A swept value, as it stands in run names and printed tables."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)
