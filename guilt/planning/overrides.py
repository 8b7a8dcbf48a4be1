"""Overrides in Hydra's grammar, expanded to plain lists of values."""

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
from guilt.planning.schema import is_parameter, is_text_key
from guilt.planning.values import distinct

# A quoted string or an interpolation, to be left alone; or a whole word in a list or on its own.
_WORD = re.compile(
    r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|\$\{.*\}|(?<![^\[,(]) *([-+.\w]+) *(?![^\],)])"""
)
_PLAIN_NAME = re.compile(r"[\w-]+", re.ASCII)
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,30})(\.[0-9]+)?(e-?[0-9]+)?")
_SWEEP_FUNCTION = re.compile(r"\s*(range|choice|sort|shuffle|interval)\(")


@dataclass(frozen=True)
class Override:
    key: str
    action: Literal["set", "add", "delete"]
    values: tuple[Any, ...]  # none for a deletion, unless it names the value that it expects
    swept: bool
    text: str  # as Hydra can read it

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
    readable = text
    if key in groups and _PLAIN_NAME.fullmatch(value) and value.lower() != "null":
        return Override(key, action, (value,), False, f"{left}={quoted(value)}")
    if is_text and equals and "range(" not in value:
        readable = f"{left}={_WORD.sub(_as_spelt, value)}"
    try:
        parsed = OverridesParser.create(loader).parse_overrides([readable])[0]
    except (HydraException, RecursionError):
        if is_text:  # file names may hold characters that the grammar lacks
            return Override(key, action, (value,), False, f"{left}={quoted(value)}")
        if (is_parameter(key) or key.startswith("payoff.earns.")) and not _SWEEP_FUNCTION.match(
            value
        ):  # and so may formulas
            formulas = _split_outside_brackets(value)
            readable = f"{left}={','.join(map(quoted, formulas))}"
            return Override(key, action, tuple(distinct(formulas)), len(formulas) > 1, readable)
        raise InputError(
            f"{text} cannot be read. Give one override at a time, as key=value, key=a,b,c or "
            "key=range(0,10), with quotes around names that are not plain: key=['é','a=b']."
        ) from None
    if parsed.is_sweep_override():
        return Override(key, action, tuple(distinct(_sweep_values(parsed, text))), True, readable)
    return Override(key, action, (parsed.value(),) if equals else (), False, readable)


def quoted(text: str) -> str:
    """As a value in Hydra's grammar, where 6 would be a number and a,b a sweep."""
    return grammar.QuotedString(text, grammar.Quote.single).with_quotes()


def _as_spelt(match: re.Match[str]) -> str:
    """The grammar would make 202603 of 2026_03, and 7 of 007."""
    word = match[1]
    return match[0] if word is None or word.lower() == "null" else quoted(word)


def _split_outside_brackets(text: str) -> list[str]:
    parts = [""]
    for character in text:
        if character == "," and parts[-1].count("(") <= parts[-1].count(")"):
            parts.append("")
        else:
            parts[-1] += character
    return parts


def _sweep_values(override: grammar.Override, text: str) -> list[Any]:
    if not override.is_discrete_sweep():
        raise InputError(f"{text} has no list of values. Use a,b,c or range(start,stop,step).")
    sweep = override.value() if override.is_range_sweep() else None
    if isinstance(sweep, grammar.RangeSweep):
        bounds: list[Any] = [sweep.start, sweep.stop, sweep.step]
        return sweeps.range_values(text, *bounds)
    values = [_plain(value) for value in override.sweep_iterator(grammar.Transformer.identity)]
    if not values:
        raise InputError(f"{text} matches nothing, so there is nothing to run. Name some values.")
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return value.text if isinstance(value, grammar.QuotedString) else value
