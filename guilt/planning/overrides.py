"""Overrides in Hydra's grammar, expanded to plain lists of values."""

import json
import math
import random
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser import types as grammar
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from guilt.errors import InputError
from guilt.planning import sweeps
from guilt.planning.samples import Interval, checked_interval
from guilt.planning.schema import is_formula_key, is_text_key
from guilt.planning.spelling import QUOTED, quoted, spelt_value
from guilt.planning.values import distinct

_PLAIN_NAME = re.compile(r"[\w-]+", re.ASCII)
_NO_NAMES = ("true", "false", "null", "inf", "nan")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?(e-?[0-9]+)?")
SWEEP_FUNCTION = re.compile(
    r"\s*(range|linspace|logspace|choice|glob|interval|sort|shuffle|tag|int|float|str|bool)\(.*\)\s*"
)
_COUNTED = re.compile(rf"{QUOTED}|\b(range|linspace|logspace)\((?:[^()]|\([^()]*\))*\)")


@dataclass(frozen=True)
class Override:
    key: str
    action: Literal["set", "add", "delete"]
    values: tuple[Any, ...]  # none for a deletion, unless it names the value that it expects
    swept: bool
    text: str  # as Hydra can read it
    interval: Interval | None = None  # from which `samples` draws its values
    is_tagged: bool = False  # although its values are listed, so that the tag does nothing

    @property
    def merges(self) -> bool:
        """Whether its values are dicts, which add to what is there and do not take its place."""
        return self.action != "delete" and all(isinstance(each, dict) for each in self.values)

    @property
    def is_for_hydra(self) -> bool:
        return re.match(r"hydra[./]", self.key) is not None


def texts_of(overrides: Sequence[str | Override]) -> list[str]:
    return [each if isinstance(each, str) else each.text for each in overrides]


def parse(text: str, loader: ConfigLoader | None = None, groups: Container[str] = ()) -> Override:
    """The `loader` serves glob(). The options of `groups` are names, even if they are digits."""
    left, equals, value = text.partition("=")
    key = left.lstrip("+~")
    action: Any = {"+": "add", "~": "delete"}.get(left[:1], "set")
    if not key or not (equals or action == "delete"):
        raise InputError(f"{text} is not an override. Write key=value, such as gamma=4.")
    is_text = key in groups or is_text_key(key)
    if not is_text and (spaced := sweeps.SPACED.fullmatch(value)):
        values = sweeps.spaced_values(text, *spaced.groups())
        return Override(key, action, tuple(distinct(values)), True, text)
    if not is_text and _PLAIN_NUMBER.fullmatch(value):  # the grammar takes a millisecond
        number = float(value) if "." in value or "e" in value else int(value)
        return Override(key, action, (number,), False, text)
    if not equals:
        return Override(key, action, (), False, text)
    if key in groups and _PLAIN_NAME.fullmatch(value) and value.lower() != "null":
        return Override(key, action, (value,), False, f"{left}={quoted(value)}")
    spelling = spelt_value(key, value, is_text and "range(" not in value)
    # The grammar lacks some characters of keys too, and only glob() needs to know the key.
    known_as = left if "glob(" in value else "~key" if action == "delete" else "key"
    try:
        counted = _counted_out(spelling.numbered, text)
        parsed = OverridesParser.create(loader).parse_overrides([f"{known_as}={counted}"])[0]
    except (HydraException, RecursionError):
        if is_text:  # file names may hold characters that the grammar lacks
            return Override(key, action, (value,), False, f"{left}={quoted(value)}")
        is_single = not (SWEEP_FUNCTION.match(value) or value.startswith(("[", "{")))
        if is_formula_key(key) and is_single:  # and so may formulas
            formulas = _split_outside_brackets(value)
            readable = f"{left}={','.join(map(quoted, formulas))}"
            return Override(key, action, tuple(distinct(formulas)), len(formulas) > 1, readable)
        raise InputError(
            f"{text} cannot be read. Give one override at a time, as key=value, key=a,b,c or "
            "key=range(0,10), with quotes around names and formulas that are not plain: "
            "key=['é','(a+b)/2']."
        ) from None
    if isinstance(sweep := parsed.value(), grammar.IntervalSweep):
        bounds: list[Any] = [sweep.start, sweep.end]
        interval = checked_interval(text, bounds[0], bounds[1], sweep.tags)
        return Override(key, action, (interval.low,), True, text, interval)
    swept = parsed.is_sweep_override()
    found = spelling.restored(_sweep_values(parsed, text) if swept else [parsed.value()])
    is_tagged = isinstance(sweep, grammar.Sweep) and bool(sweep.tags)
    readable = f"{left}={spelling.text}"
    return Override(key, action, tuple(distinct(found)), swept, readable, is_tagged=is_tagged)


def override_of(left: str, values: Sequence[Any], swept: bool) -> Override:
    """From plain values. `left` is the key, with a + if it adds."""
    text = ",".join(map(_written, values))
    if swept and len(values) == 1:
        text = f"choice({text})"
    key = left.lstrip("+")
    return Override(key, "set" if left == key else "add", tuple(values), swept, f"{left}={text}")


def _written(value: Any) -> str:
    """As `parse` reads it."""
    if isinstance(value, list):
        return f"[{','.join(map(_written, value))}]"
    if isinstance(value, dict):
        names = [name if re.fullmatch(r"[\w.+-]+", name) else quoted(name) for name in value]
        return "{" + ",".join(map("{}:{}".format, names, map(_written, value.values()))) + "}"
    if isinstance(value, str):
        is_plain = re.fullmatch(r"[A-Za-z][\w/.-]*", value, re.ASCII)
        return value if is_plain and value.lower() not in _NO_NAMES else quoted(value)
    return json.dumps(value)


def _counted_out(value: str, text: str) -> str:
    """With its values in place of a range within another function.

    Hydra would sort the range's bounds, and so make 3, 6, 9 of sort(range(7,0,-3)). Its int()
    casts the bounds in 1.3 and the values in 1.4. A command must give the same points under
    both, so int(range(0,10,2.5)) is always range(0,10,2).
    """
    function = SWEEP_FUNCTION.fullmatch(value)
    if function is None or function[1] == "range":
        return value

    def as_choice(call: re.Match[str]) -> str:
        if call[1] is None:
            return call[0]
        if spaced := sweeps.SPACED.fullmatch(call[0]):
            values = sweeps.spaced_values(text, *spaced.groups())
        else:
            sweep: Any = OverridesParser.create().parse_override(f"key={call[0]}").value()
            bounds = [sweep.start, sweep.stop, sweep.step]
            if re.search(r"\bint\(", value[: call.start()]):
                bounds = [int(bound) if math.isfinite(bound) else bound for bound in bounds]
            values = sweeps.range_values(text, *bounds)
        return f"choice({','.join(map(repr, values))})"

    return _COUNTED.sub(as_choice, value)


def _split_outside_brackets(text: str) -> list[str]:
    parts = [""]
    for character in text:
        if character == "," and parts[-1].count("(") <= parts[-1].count(")"):
            parts.append("")
        else:
            parts[-1] += character
    return parts


def _sweep_values(override: grammar.Override, text: str) -> list[Any]:
    sweep = override.value()
    if isinstance(sweep, grammar.RangeSweep):
        bounds: list[Any] = [sweep.start, sweep.stop, sweep.step]
        return sweeps.range_values(text, *bounds)
    is_choice = isinstance(sweep, grammar.ChoiceSweep)
    values = list(sweep.list if is_choice else override.sweep_iterator())  # type: ignore[union-attr]
    if not values:
        raise InputError(f"{text} matches nothing, so there is nothing to run. Name some values.")
    outermost = re.search(r"[=(]\s*(sort|shuffle)\(", text)
    if outermost and outermost[1] == "shuffle":
        random.Random(0).shuffle(values)  # so that a command always gives the same dataset
    return values
