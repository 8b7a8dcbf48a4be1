"""Setting and deleting values in a config of plain dicts and lists, by Hydra's rules.

Hydra takes a tenth of a second to apply an override, so the points of a sweep do it here. A
config is never changed in place, and shares what is the same with its copies.
"""

import re
from typing import Any

from guilt.errors import InputError

Config = dict[str, Any]


def distinct(values: list[Any]) -> list[Any]:
    """Without repeats, in order. 1 and 1.0 are one value."""
    seen: dict[Any, Any] = {}
    for value in values:
        seen.setdefault(repr(value) if isinstance(value, list | dict) else value, value)
    return list(seen.values())


def select(config: Config, key: str) -> Any:
    """The value at a dotted `key`. Raises KeyError if there is none."""
    node: Any = config
    for part in key.split("."):
        if not isinstance(node, dict) or part not in node:
            raise KeyError(key)
        node = node[part]
    return node


def with_value(config: Config, key: str, value: Any) -> Config:
    """A dict is merged into the one that is there. Anything else takes its place."""
    return dict(_with_value(config, key.split("."), value, key))


def _with_value(node: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        if not (isinstance(node, dict) and isinstance(value, dict)):
            return value
        merged = {name: _with_value(node.get(name), [], value[name], key) for name in value}
        return node | merged
    part, *rest = path
    if isinstance(node, list) and part.isdecimal() and int(part) < len(node):
        items = list(node)
        items[int(part)] = _with_value(node[int(part)], rest, value, key)
        return items
    if node is None:
        node = {}
    if not isinstance(node, dict):
        parent = ".".join(key.split(".")[: -len(path)])
        raise InputError(f"{key} is not a key, as {parent} has no {part}.")
    return node | {part: _with_value(node.get(part), rest, value, key)}


def without(config: Config, key: str) -> Config:
    """The `key` must be there."""
    part, _, rest = key.partition(".")
    if rest:
        return config | {part: without(config[part], rest)}
    return {name: value for name, value in config.items() if name != part}


def escaped(value: Any) -> Any:
    """So that OmegaConf reads its texts as they stand, and not as interpolations."""
    if isinstance(value, dict):
        return {key: escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [escaped(item) for item in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value
