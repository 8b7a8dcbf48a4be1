"""Overrides in Hydra's grammar, expanded to clean lists of values."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override as HydraOverride
from hydra.core.override_parser.types import RangeSweep, Transformer
from hydra.errors import HydraException

from guilt.errors import InputError

MAX_POINTS = 100_000
_PATH_KEYS = ("output", "payoff.path", "topology.path", "hydra.run.dir", "hydra.sweep.dir")


@dataclass(frozen=True)
class Override:
    key: str
    values: tuple[Any, ...]
    swept: bool
    text: str

    @property
    def is_for_hydra(self) -> bool:
        return re.match(r"hydra[./]", self.key) is not None


def parse(text: str, loader: ConfigLoader) -> Override:
    key, equals, value = text.partition("=")
    if not equals or key.startswith("~"):
        raise InputError(f"{text} is not an override. Write key=value, such as gamma=4.")
    try:
        override = OverridesParser.create(loader).parse_overrides([text])[0]
    except HydraException:
        if key in _PATH_KEYS:  # file names may hold characters that the grammar lacks
            return Override(key, (value,), False, text)
        raise InputError(
            f"{text} cannot be read. Give one override at a time, as key=value, key=a,b,c or "
            "key=range(0,10), with quotes around names that are not plain: key=['é','a=b']."
        ) from None
    key = override.get_key_element().lstrip("+")
    if not override.is_sweep_override():
        return Override(key, (override.value(),), False, text)
    values = _sweep_values(override, text)
    if not values:
        raise InputError(
            f"{text} is empty, so there is nothing to run. "
            "range(start,stop,step) goes from start up to, but not including, stop."
        )
    return Override(key, tuple(distinct(values)), True, text)


def distinct(values: list[Any]) -> list[Any]:
    """Without repeats, in order. 1 and 1.0 are one value."""
    seen: dict[Any, Any] = {}
    for value in values:
        seen.setdefault(repr(value) if isinstance(value, list | dict) else value, value)
    return list(seen.values())


def _sweep_values(override: HydraOverride, text: str) -> list[Any]:
    if not override.is_discrete_sweep():
        raise InputError(f"{text} has no list of values. Use a,b,c or range(start,stop,step).")
    sweep = override.value() if override.is_range_sweep() else None
    if not isinstance(sweep, RangeSweep):
        return [
            HydraOverride._convert_value(value)
            for value in override.sweep_iterator(Transformer.identity)
        ]
    bounds: list[Any] = [sweep.start, sweep.stop, sweep.step]
    if not all(map(math.isfinite, bounds)) or not sweep.step:
        raise InputError(f"{text} never ends. Use finite bounds and a step other than 0.")
    # In binary, range(0,1,0.1) holds 0.7000000000000001 and range(0,0.9,0.3) a fourth value.
    start, stop, step = (Decimal(repr(bound)) for bound in bounds)
    count = math.ceil((stop - start) / step)
    if count > MAX_POINTS:
        raise InputError(f"{text} is beyond the limit of {MAX_POINTS:,} points. Use a larger step.")
    number = int if all(isinstance(bound, int) for bound in bounds) else float
    return [number(start + i * step) for i in range(count)]
