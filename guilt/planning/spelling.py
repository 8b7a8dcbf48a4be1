"""Keeping names as they are spelt.

YAML takes 0110 for 72 and on for true, and Hydra's grammar takes 2026_03 for 202603. So before
either reads a text, the words in it that are names are put out of its reach.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml
from hydra.core.override_parser import types as grammar

from guilt.planning.schema import GROUPS, is_formula_key, is_text_key

QUOTED = r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*\""""
_PIECE = re.compile(rf"(?:{QUOTED}|\$\{{[^}}]*\}}|\\.|[^\[\]{{}}(),])+|.", re.DOTALL)
_ENTRY = re.compile(rf"\s*({QUOTED}|(?:\\.|[^:'\"])+?)\s*:(.*)", re.DOTALL)
_WORD = re.compile(r" *([-+.\w]+) *")
_NO_FORMULA_IN_YAML = re.compile(r"[-+]?(0\d|\d+:).*|(?i:on|off|yes|no)")  # 010 is 8, and 1:2 is 62
_HOLD_OVERRIDES = ("cases", "hydra.sweeper.params")


def quoted(text: str) -> str:
    """As a value in Hydra's grammar, where 6 would be a number and a,b a sweep."""
    return grammar.QuotedString(text, grammar.Quote.single).with_quotes()


@dataclass(frozen=True)
class SpeltValue:
    """The value of an override, with quotes around the names in it."""

    text: str
    numbered: str  # with a number for each key of a dict, since the grammar cannot quote those
    keys: list[str]

    def restored(self, parsed: Any) -> Any:
        """What the grammar made of `numbered`, as plain data with its own keys."""
        if isinstance(parsed, list):
            return [self.restored(item) for item in parsed]
        if isinstance(parsed, dict):
            return {self.keys[number]: self.restored(item) for number, item in parsed.items()}
        return parsed.text if isinstance(parsed, grammar.QuotedString) else parsed


def spelt_value(key: str, value: str, is_text: bool) -> SpeltValue:
    """`is_text` says that the `key` itself holds names, whatever the keys within it hold."""
    text, numbered = "", ""
    keys: list[str] = []
    brackets, paths = [""], [key]
    pieces = _PIECE.findall(value)
    for before, piece, after in zip(["", *pieces], pieces, [*pieces[1:], ""], strict=False):
        if piece in "[{(":
            brackets.append(piece)
            paths.append(paths[-1])
        elif piece in ")}]" and len(paths) > 1:
            del brackets[-1], paths[-1]
        elif brackets[-1] == "{" and before in "{," and (entry := _ENTRY.fullmatch(piece)):
            name, piece = entry[1], entry[2]
            text, numbered = f"{text}{name}:", f"{numbered}{len(keys)}:"
            keys.append(re.sub(r"\\(\W)", r"\1", name[1:-1] if name[0] in "'\"" else name))
            paths[-1] = _within(paths[-2], keys[-1])
        holds_names = is_text if paths[-1] == key else is_text_key(paths[-1])
        word = _WORD.fullmatch(piece)
        is_name = holds_names and word and after != "(" and word[1].lower() != "null"
        written = quoted(word[1]) if word and is_name else piece
        text, numbered = text + written, numbered + written
    return SpeltValue(text, numbered, keys)


def spelt_yaml(text: str, package: str) -> str:
    """With quotes around its names, line for line. The file's keys lie within the `package` key."""
    names = _names(yaml.compose(text, yaml.SafeLoader), package)
    words = {node.end_mark.index: node.value for node in names if _could_be_misread(node)}
    for end in sorted(words, reverse=True):
        text = f"{text[: end - len(words[end])]}'{words[end]}'{text[end:]}"
    return text


def _within(key: str, name: str) -> str:
    """The config key that an entry of the dict at `key` sets."""
    return name.lstrip("+") if key in ("", *_HOLD_OVERRIDES) else f"{key}.{name}"


def _could_be_misread(node: yaml.ScalarNode) -> bool:
    return node.style is None and re.fullmatch(r"[-+.:\w]+", node.value) is not None


def _names(node: yaml.Node | None, key: str) -> Iterator[yaml.ScalarNode]:
    """Every key of a mapping, and the values of the config keys that hold text or a formula."""
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _names(item, key)
    elif isinstance(node, yaml.MappingNode):
        for name, value in node.value:
            if name.tag.endswith(":merge"):
                yield from _names(value, key)
            elif isinstance(name, yaml.ScalarNode):
                yield name
                yield from _names(value, _within(key, name.value))
    elif isinstance(node, yaml.ScalarNode) and not node.tag.endswith(":null"):
        is_option = key in GROUPS or "defaults" in key.split(".")[:2]
        is_formula = is_formula_key(key) and _NO_FORMULA_IN_YAML.fullmatch(node.value)
        if is_option or is_text_key(key) or is_formula:
            yield node
