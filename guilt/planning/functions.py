"""The user's functions and classes that a command names, and the keys that each is given."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from guilt.errors import InputError, suggestion
from guilt.planning.values import Config
from guilt.user_code.target import Target

TARGET = "_target_"


class Targets:
    """For one command, which imports each once. `given` are those that Python has handed over."""

    def __init__(self, folders: Sequence[Path], given: Mapping[str, Any]) -> None:
        self._folders, self._given = folders, given
        self.found: dict[tuple[str, str], Target] = {}

    def of(self, group: str, keys: Config) -> Target:
        name = keys.get(TARGET)
        if (key := (group, str(name))) not in self.found:
            self.found[key] = Target(group, name, self._folders, self._given.get(str(name)))
        return self.found[key]


def arguments_for(target: Target, group: str, keys: Config, supplied: Sequence[str] = ()) -> Config:
    """Those of a group's `keys` that the function names. It gets the `supplied` ones elsewhere."""
    parameters = [each for each in target.parameters() if each.kind != each.VAR_POSITIONAL]
    named = [each for each in parameters if each.kind != each.VAR_KEYWORD]
    for each in named:
        if each.default is each.empty and each.name not in (*keys, *supplied):
            raise InputError(f"{target.setting} needs {each.name}. Add +{group}.{each.name}=...")
    takes_all, names = len(named) < len(parameters), [each.name for each in named]
    return {key: keys[key] for key in keys if key != TARGET and (takes_all or key in names)}


def unknown_key(target: Target, group: str, key: str, known: Sequence[str]) -> InputError:
    hint = suggestion(key, known, f"{group}.") if known else "It has none."
    return InputError(f"{group}.{key} is not a key of {target.setting}. {hint}")
