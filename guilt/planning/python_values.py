"""A dict of Python values as overrides: a list sweeps its key, as a,b,c does."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from pydantic import BaseModel

from guilt.errors import InputError
from guilt.game.game import as_float
from guilt.planning.functions import TARGET
from guilt.planning.overrides import SWEEP_FUNCTION, Override, override_of
from guilt.planning.schema import is_text_key
from guilt.planning.sweeps import MAX_POINTS
from guilt.planning.values import distinct, escaped
from guilt.process.behaviour import Behaviour

# For a key whose value is itself a list, only a list of lists is a sweep.
_HOLDS_LIST = re.compile(
    r"start|pictures|cases|place\..+|zealots\..+\.at(\.label)?|payoff\.(cooperators|rows\..+)|topology\.columns"
    r"|strategies\..+\.(after|next)|hydra\.searchpath"
)
_FLATTENED = ("topology", "payoff", "method", "behaviour")
_TAKING_CODE = {"topology": "function", "payoff": "function", "behaviour": "own"}


def with_targets(settings: Mapping[Any, Any], code: dict[str, Any]) -> dict[Any, Any]:
    """With a `_target_` in place of each function or class. `code` gains them, by those names."""
    named: dict[Any, Any] = {}
    for key, value in settings.items():
        given = value if isinstance(value, list | tuple) else [value]
        if key not in _TAKING_CODE or not (given and all(map(callable, given))):
            named[key] = value
            continue
        names = []
        for each in given:
            name = f"{each.__module__}.{getattr(each, '__name__', type(each).__name__)}"
            name = re.sub(r"[^\w.]", "", name)
            while code.setdefault(name, each) is not each:
                name += "_"
            names.append(name)
        named |= {key: _TAKING_CODE[key], f"{key}.{TARGET}": names if given is value else names[0]}
    return named


def as_overrides(settings: Mapping[Any, Any]) -> Iterator[str | Override]:
    for key, given in settings.items():
        if not isinstance(key, str) or not key or key.startswith("~") or "=" in key:
            raise InputError(f"{key!r} is not a key. Use one such as 'gamma' or 'payoff.b'.")
        value = plain(key, given)
        if key in _FLATTENED and isinstance(value, dict):
            own = {key if name == "name" else f"{key}.{name}": given[name] for name in given}
            yield from as_overrides(own)
        elif key == "payoff" and _depth(value) >= 2:
            yield from as_overrides({"payoff": "matrix", "payoff.rows": value})
        elif isinstance(value, str) and SWEEP_FUNCTION.fullmatch(value):
            yield f"{key}={value}"
        else:
            yield _override(key, value)


def _override(written: str, value: Any) -> Override:
    key = written.lstrip("+")
    own_depth = 2 if key == "payoff.rows" else int(bool(_HOLDS_LIST.fullmatch(key)))
    if key == "method.resident" and _names_roles(value):
        own_depth = 1
    is_swept = _depth(value) > own_depth
    values = distinct(value) if is_swept else [value]
    if not values:
        raise InputError(f"{key} is empty, so there is nothing to run. Give it some values.")
    if is_text_key(key):
        values = [str(each) if isinstance(each, int) else each for each in values]
    override = override_of(written, values, is_swept)
    return replace(override, action="add") if key.startswith("strategies.") else override


def _names_roles(value: Any) -> bool:
    """Whether it lists labels such as buyer.Trust, or lists of anything."""
    if _depth(value) != 1:
        return _depth(value) > 1
    return all(re.fullmatch(r"[^\W\d]\w*\.[^\W\d]\w*", str(each)) for each in value)


def plain(key: str, value: Any) -> Any:
    """In the types that YAML has."""
    if isinstance(value, np.generic):
        # The shortest decimal, so that a float32 of 0.1 is 0.1.
        return float(str(value)) if isinstance(value, np.floating) else plain(key, value.item())
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, Real | Decimal):
        return as_float(value)
    if isinstance(value, os.PathLike):
        return escaped(os.fspath(value))
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, Mapping):
        return {str(name): plain(key, item) for name, item in value.items()}
    if hasattr(value, "__array__"):
        value = np.asarray(value)[()]
        if not isinstance(value, np.ndarray):
            return plain(key, value)
    if isinstance(value, Sequence | np.ndarray) and not isinstance(value, bytes):
        if len(value[: MAX_POINTS + 1]) > MAX_POINTS:
            raise InputError(f"{key} is beyond the limit of {MAX_POINTS:,} values. Use fewer.")
        return [plain(key, item) for item in value]
    if isinstance(value, Behaviour):
        raise InputError(f"{key} takes the class {type(value).__name__} itself. Leave out the ().")
    raise InputError(
        f"{key} cannot take a {type(value).__name__}. Give a number, a text or a path; or to sweep "
        "it, a list, a range or an array."
    )


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0
