"""Composing the config once for each choice of groups."""

import os
import re
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_loader import ConfigLoader
from hydra.core.object_type import ObjectType
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from guilt.builds import CONF
from guilt.errors import InputError, suggestion
from guilt.planning.config_files import ANY_CASE_SUFFIX, add_to_search_path
from guilt.planning.hydra_state import config_loader, separate_hydra
from guilt.planning.overrides import Override, parse
from guilt.planning.schema import BEHAVIOUR, GROUPS, KEYS
from guilt.planning.spelling import quoted
from guilt.planning.values import Config

BUILT_IN = "guilt"  # the name of the primary config in conf/
STORED = "compositions"  # in a stored config: each choice of groups, and what differs under it
_LISTED = (*GROUPS, BEHAVIOUR, "experiment")  # in the built-in config's defaults
_REPLACED = (*GROUPS, BEHAVIOUR)  # under another primary config, by the built-in options
_EXTRAS = {"joblib": "joblib", "submitit_local": "slurm", "submitit_slurm": "slurm"}

Choices = dict[str, str | None]  # the option of each group


@dataclass(frozen=True)
class ConfigSource:
    """Hydra's --config-dir, --config-path and --config-name."""

    config_dir: str | os.PathLike[str] | None = None
    config_path: str | None = None
    config_name: str = BUILT_IN


@dataclass(frozen=True)
class Composition:
    """The config for one choice of each group, with its interpolations unresolved."""

    config: Config
    choices: Choices
    hydra: DictConfig  # a root that holds Hydra's own node alone
    hydra_keys: Config  # that node as plain data, which is much quicker to read
    notes: tuple[str, ...]


@dataclass
class _Known:
    """What Hydra has found in one set of config files."""

    loader: ConfigLoader
    groups: set[str]
    notes: list[str]
    options: dict[str, list[str]] = field(default_factory=dict)
    loaded: dict[tuple[str, ...], Composition] = field(default_factory=dict)


# Composing takes a tenth of a second, which a loop over guilt.run should pay only once.
_known: dict[Hashable, _Known] = {}
_MOST_KNOWN = 8


@contextmanager
def composer_for(source: ConfigSource, overrides: Sequence[str]) -> Iterator["Composer"]:
    """Of the `overrides`, the composer takes those that are Hydra's own."""
    texts = [text for text in overrides if text.lstrip("+~").startswith(("hydra.", "hydra/"))]
    with ExitStack() as stack, plain_errors():
        yield Composer(source, [parse(text) for text in texts], stack)


class Composer:
    """The built-in configs, with the user's folders taking precedence."""

    def __init__(
        self, source: ConfigSource, for_hydra: Sequence[Override], stack: ExitStack
    ) -> None:
        self.name = source.config_name.removesuffix(".yaml")
        given = {"--config-path": source.config_path, "--config-dir": source.config_dir}
        self._folders = [_folder(flag, path) for flag, path in given.items() if path is not None]
        self._stack, self._has_hydra = stack, False
        is_plain = self.name == BUILT_IN and not for_hydra
        key = _state_of(self._folders) if is_plain else None
        self._known = _known.get(key) or self._look_around(for_hydra)
        if is_plain:
            if len(_known) >= _MOST_KNOWN:
                _known.clear()
            _known[key] = self._known
        self.loader, self.groups, self.notes = (
            self._known.loader,
            self._known.groups,
            self._known.notes,
        )
        self._for_hydra = [self._checked(override) for override in for_hydra]
        if self.name != BUILT_IN:
            for stored in self._load(self.name, {}).config.get(STORED, ()):
                self.groups |= stored["choices"].keys()

    def enter_hydra(self) -> None:
        """From now until the composer's context ends, Hydra's global state is ours."""
        if not self._has_hydra:
            self._has_hydra = True
            self._stack.enter_context(separate_hydra())
            setup_globals()
            add_to_search_path(self._folders, [])

    def code_folders(self) -> list[Path]:
        """Where the modules that a config names are looked for first."""
        return [*self._folders, CONF]

    def options(self, group: str) -> list[str]:
        if group not in self._known.options:
            self.enter_hydra()
            self._known.options[group] = self.loader.get_group_options(group)
        return self._known.options[group]

    def compose(self, options: Mapping[str, Any]) -> Composition:
        choices = {
            group: None if option is None else str(option) for group, option in options.items()
        }
        if self.name == BUILT_IN:
            return self._load(BUILT_IN, choices)
        # Another primary config may lack keys, or hold a group's keys in place of the group.
        primary = self._load(self.name, {})
        if STORED in primary.config:
            own = _stored_composition(primary, choices)
        else:
            known = {g: o for g, o in choices.items() if g in primary.choices or g not in _REPLACED}
            own = self._load(self.name, known)
        changed = {g: option for g, option in choices.items() if own.choices.get(g) != option}
        for group in changed.keys() - set(_REPLACED):
            raise InputError(f"{group} is already part of this stored config. Leave it out.")
        built_in = self._load(BUILT_IN, changed)
        replaced = [group for group in GROUPS if group in changed or group not in own.config]
        replaced += changed.keys() & {BEHAVIOUR}
        config = built_in.config | own.config | {g: built_in.config.get(g) for g in replaced}
        chosen = dict.fromkeys(_LISTED) | own.choices | {g: built_in.choices[g] for g in replaced}
        return replace(own, config=config, choices=chosen)

    def unnamed_folders(self) -> list[str]:
        """What hydra.run.dir and hydra.sweep.dir hold under another primary config, if unset."""
        if self.name == BUILT_IN:
            return []
        bare: Any = OmegaConf.to_container(self.loader.load_configuration(None, [], RunMode.RUN))
        return [bare["hydra"]["run"]["dir"], bare["hydra"]["sweep"]["dir"]]

    def _look_around(self, for_hydra: Sequence[Override]) -> _Known:
        self.enter_hydra()
        loader = config_loader()
        if self._folders or for_hydra or self.name != BUILT_IN:
            add_to_search_path([], _further_search_path(loader, self.name, for_hydra))
            loader = config_loader()
        groups, notes = {*GROUPS, BEHAVIOUR}, []
        for source in loader.get_sources():
            if source.available():
                found = set(source.list("", ObjectType.GROUP)) - {"hydra"}
                # A folder that a plug-in brings along does not turn one of our keys into a group.
                groups |= found if source.provider == "command-line" else found - set(KEYS)
            elif source.provider == "hydra.searchpath":
                notes.append(f"hydra.searchpath: {source.path} does not exist, and is skipped.")
        return _Known(loader, groups, notes)

    def _load(self, name: str, choices: Choices) -> Composition:
        texts = [self._choice(name, group, choices[group]) for group in sorted(choices)]
        key = (name, *texts)
        if key not in self._known.loaded:
            self.enter_hydra()
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                root = self.loader.load_configuration(name, texts + self._for_hydra, RunMode.RUN)
            messages = [str(each.message) for each in caught if each.category is UserWarning]
            notes = tuple(text for text in messages if not text.startswith("provider="))
            config: Any = OmegaConf.to_container(root)
            own = config.pop("hydra")
            chosen = {g: o for g, o in own["runtime"]["choices"].items() if "hydra/" not in g}
            hydra = OmegaConf.masked_copy(root, "hydra")
            self._known.loaded[key] = Composition(config, chosen, hydra, own, notes)
        return self._known.loaded[key]

    def _choice(self, name: str, group: str, option: str | None) -> str:
        listed = group in (_LISTED if name == BUILT_IN else self._load(name, {}).choices)
        if option is None and group in GROUPS:
            raise InputError(f"{group} needs a value. {suggestion('', self.options(group))}")
        if option is None and group == BEHAVIOUR:
            option = "none"
        if option is None:
            return f"~{group}" if listed and group != "experiment" else f"{group}=null"
        self._require_option(group, option)
        return f"{'' if listed else '+'}{group}={quoted(option)}"

    def _checked(self, override: Override) -> str:
        if override.swept:
            raise InputError(f"{override.key} cannot be swept. Give it one value.")
        if override.key == "hydra/launcher" and override.values:
            option = str(override.values[0])
            needed = "submitit_slurm" if option == "slurm" else option
            if needed in _EXTRAS and needed not in self.options(override.key):
                extra = _EXTRAS[needed]
                raise InputError(
                    f"hydra/launcher={option} is not installed. From the checkout, run "
                    f"pip install '.[{extra}]', or add --extra {extra} to uv run."
                )
            self._require_option(override.key, option)
        return override.text

    def _require_option(self, group: str, option: str) -> None:
        options = self.options(group)
        if option not in options:
            raise InputError(f"{group}={option} is not an option. {suggestion(option, options)}")


def _folder(flag: str, path: str | os.PathLike[str]) -> Path:
    folder = Path(path).expanduser().absolute()
    if not folder.is_dir():
        raise InputError(
            f"{flag} {path} is not a folder. Give the one that holds strategies/, experiment/ or "
            "another group; or, to run something again, its .hydra folder."
        )
    for misnamed in folder.glob("*/*.yml"):
        if misnamed.parent.name in _LISTED:
            raise InputError(f"{misnamed}: Hydra reads only .yaml files. Rename it.")
    return folder


def _state_of(folders: Sequence[Path]) -> Hashable:
    """It changes with any config file in them, and with the working folder."""
    # No deeper, since a folder may also hold a tree of results.
    patterns = [stem + ANY_CASE_SUFFIX for stem in ("*", "*/*", "*/*/*")]
    files = sorted(file for folder in folders for each in patterns for file in folder.glob(each))
    return Path.cwd(), *folders, *((file, file.read_bytes()) for file in files)


def _further_search_path(
    loader: ConfigLoader, name: str, for_hydra: Sequence[Override]
) -> list[str]:
    """hydra.searchpath, from the command line or else from the primary config."""
    source = next((each for each in loader.get_sources() if each.is_config(name)), None)
    if source is None:
        raise InputError(
            f"--config-name {name}: there is no {name}.yaml. Give its folder with --config-path; "
            "a run keeps its config in RUN/.hydra."
        )
    entries = OmegaConf.select(source.load_config(name).config, "hydra.searchpath")
    for override in for_hydra:
        if override.key == "hydra.searchpath" and override.values:
            entries = OmegaConf.create({"entries": override.values[0]}).entries
    if entries is not None and not OmegaConf.is_list(entries):
        raise InputError("hydra.searchpath must be a list, such as [file://FOLDER].")
    return [str(entry) for entry in entries or ()]


def _stored_composition(primary: Composition, choices: Choices) -> Composition:
    """The one that has most of the `choices`."""
    config = dict(primary.config)
    best = max(config.pop(STORED), key=lambda each: len(each["choices"].items() & choices.items()))
    differences = {key: value for key, value in best.items() if key != "choices"}
    return replace(primary, config=config | differences, choices=best["choices"])


@contextmanager
def plain_errors() -> Iterator[None]:
    """Hydra's and OmegaConf's errors, as one line."""
    try:
        yield
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"{mark.name}, line {mark.line + 1}" if mark else "A config file"
        raise InputError(f"{place}: {error.problem}. Correct the YAML.") from None
    except InputError:
        raise
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError) as error:
        lines = f"{error}\n{error.__cause__ or ''}".strip().split("\n\n")[0].splitlines()
        cause = "; ".join(line.strip() for line in lines[:2])
        if key := re.match(r"Could not override '(hydra\.launcher\.\w+)'", cause):
            raise InputError(
                f"{key[1]} is not a key of the chosen launcher. Choose one that has it, such as "
                "hydra/launcher=joblib or hydra/launcher=slurm."
            ) from None
        raise InputError(f"The config cannot be composed: {cause}") from None
