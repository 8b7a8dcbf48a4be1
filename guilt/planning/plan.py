"""A command's plan: its points, and the place of each in the sweep."""

import textwrap
from collections.abc import Callable, Container
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr
from hydra.core.utils import env_override
from omegaconf import DictConfig

from guilt.errors import value_label
from guilt.methods.point import Point
from guilt.planning.composition import Choices
from guilt.planning.schema import Output
from guilt.planning.values import Config, distinct
from guilt.plots.sweep import set_apart
from guilt.user_code.target import Target

_TITLE, _WORD = 180, 60  # characters


@dataclass(frozen=True)
class GridPoint:
    """A point with its place in the sweep, and its baseline."""

    position: tuple[int, ...]  # on each axis
    swept: dict[str, Any]
    choices: Choices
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
class HydraSettings:
    """What Hydra's own keys ask of the command."""

    build_root: Callable[[], DictConfig]
    folder: str | None  # from hydra.run.dir or hydra.sweep.dir
    environment: dict[str, str]

    @cached_property
    def root(self) -> DictConfig:
        """The first point's config with Hydra's node, unresolved."""
        return self.build_root()


@dataclass(frozen=True)
class Plan:
    overrides: tuple[str, ...]
    axes: dict[str, list[Any]]
    sampled: dict[str, list[float]]  # each key's values along the axis of the samples
    grid: list[GridPoint]
    output: Output
    notes: list[str]
    input_warnings: list[str]  # the notes on input that may not mean what its author thinks
    hydra: HydraSettings
    stored_config: Config
    unused_keys: dict[str, str]
    targets: list[Target]  # the user's code that it runs

    @property
    def experiment(self) -> str | None:
        return self.grid[0].choices["experiment"]

    @property
    def title(self) -> str:
        """What was asked for, less where it went; and what was swept, if that does not show."""
        routine = ("hydra", "output=", "track=", "max_children=", "plot=", "cache=")
        asked = [text for text in self.overrides if not text.lstrip("+").startswith(routine)]
        text = textwrap.shorten(" ".join(map(_abridged, asked)), _TITLE, placeholder=" …")
        named = {word.lstrip("+").partition("=")[0] for word in text.split()}
        if self.sampled or self.axes.keys() <= named:
            return text or "defaults"
        return f"{text} over {', '.join(self.axes)}".strip()

    @property
    def output_folder(self) -> Path:
        return Path(self.output.output).expanduser().absolute()

    def environment(self) -> AbstractContextManager[None]:
        """Within this, hydra.job.env_set holds."""
        return env_override(self.hydra.environment)

    def shared_config(self) -> Config:
        """The resolved config. A key on which the points differ holds the list of its values."""
        return dict(_combine([grid_point.config for grid_point in self.grid]))

    def warnings(self, results: xr.Dataset) -> list[str]:
        methods = dict.fromkeys(type(each.point.method) for each in self.grid)
        apart = set_apart(results)
        return [warning for method in methods for warning in method.warnings(apart)]

    def points(self) -> dict[str, Point]:
        """By key. Equal points, such as a sweep's baselines, are computed once."""
        return {point.key: point for grid_point in self.grid for point in grid_point.points}


def dimension(key: str) -> str:
    """The name under which a swept key is stored, unless the results have a use for that name."""
    return key.replace(".", "_").replace("/", "_")


def _abridged(override: str) -> str:
    return override if len(override) <= _WORD else f"{override[: _WORD - 12]}…{override[-11:]}"


def _combine(values: list[Any]) -> Any:
    if values.count(values[0]) == len(values):
        return values[0]
    if all(isinstance(value, dict) for value in values):
        keys = dict.fromkeys(key for value in values for key in value)
        return {key: _combine([value[key] for value in values if key in value]) for key in keys}
    return distinct(values)
