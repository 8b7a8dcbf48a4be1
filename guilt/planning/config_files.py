"""Two Hydra plug-ins: where users' config files are looked for, and how they are read."""

import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.plugins.config_source import ConfigLoadError, ConfigResult, ConfigSource
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import DictConfig, OmegaConf

from guilt.planning.schema import GROUPS, is_text_key
from guilt.readers.text import decode

_SCHEME = "yaml"
_PACKAGE_LINE = re.compile(r"\A(?:[ \t]*(?:#.*)?\n)*?[ \t]*#[ \t]*@package[ \t]+(\S+)")


def add_to_search_path(first: Sequence[Path], last: Sequence[str]) -> None:
    """Search the `first` folders before the built-in configs, and the `last` entries after."""

    class UsersFolders(SearchPathPlugin):
        def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
            for folder in reversed(first):
                search_path.prepend("command-line", f"{_SCHEME}://{folder}")
            for entry in reversed(last):
                scheme, _, path = entry.rpartition("://")
                place = f"{_SCHEME}://{path}" if scheme in ("", "file") else entry
                search_path.append("hydra.searchpath", place, SearchPathQuery(provider="main"))

    Plugins.instance().register(YamlFolder)
    Plugins.instance().register(UsersFolders)


class YamlFolder(ConfigSource):
    """As Hydra's file://, but in any encoding, and with names kept as they are spelt."""

    @staticmethod
    def scheme() -> str:
        return _SCHEME

    def available(self) -> bool:
        return self.is_group("")

    def is_group(self, config_path: str) -> bool:
        return Path(self.path, config_path).is_dir()

    def is_config(self, config_path: str) -> bool:
        return self._file(config_path).is_file()

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        names = set()
        for path in Path(self.path, config_path).iterdir():
            if path.is_dir() and results_filter != ObjectType.CONFIG:
                names.add(path.name)
            elif path.suffix == ".yaml" and results_filter != ObjectType.GROUP:
                names.add(path.stem)
        return sorted(names)

    def load_config(self, config_path: str) -> ConfigResult:
        path = self._file(config_path)
        if not path.is_file():
            raise ConfigLoadError(f"{path} does not exist.")
        file = decode(path.read_bytes(), path)
        for note in file.notes:
            warnings.warn(note, stacklevel=1)
        header = _PACKAGE_LINE.match(file.text)
        group = config_path.partition("/")[0]
        if header is None and group == "experiment":
            raise file.error(
                1, "an experiment must begin with the line  # @package _global_  Add it at the top."
            )
        try:
            config = OmegaConf.load(io.StringIO(file.text))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise file.error(line, f"{error.problem}. Correct the YAML.") from None
        if isinstance(config, DictConfig):
            prefix = f"{group}." if header is None and group in GROUPS else ""
            _keep_spelling(config, yaml.compose(file.text, yaml.SafeLoader), prefix)
        package = header[1] if header else None
        return ConfigResult(self.provider, self.full_path(), config, {"package": package})

    def _file(self, config_path: str) -> Path:
        return Path(self.path, config_path.removesuffix(".yaml") + ".yaml")


def _keep_spelling(config: DictConfig, node: yaml.Node | None, prefix: str) -> None:
    """YAML takes 2026_03 for a number and no for false. Where a key holds text, undo that."""
    if not isinstance(node, yaml.MappingNode):
        return
    for key_node, value_node in node.value:
        key = key_node.value
        if not isinstance(key, str) or key not in config.keys():  # noqa: SIM118 (`in` resolves)
            continue
        if isinstance(value_node, yaml.MappingNode):
            _keep_spelling(config[key], value_node, f"{prefix}{key}.")
        elif is_text_key(prefix + key):
            config[key] = _spelling(value_node)
        elif prefix.startswith("payoff."):
            _keep_odd_numbers(config, key, value_node)


def _keep_odd_numbers(parent: Any, key: str | int, node: yaml.Node) -> None:
    """YAML takes 010 for 8, and 1:2 for 62. As formulas, the first is 10 and the second refused."""
    if isinstance(node, yaml.SequenceNode):
        for position, item in enumerate(node.value):
            _keep_odd_numbers(parent[key], position, item)
    elif isinstance(node.value, str) and re.match(r"[-+]?(0\d|\d+:)", node.value):
        parent[key] = node.value


def _spelling(node: yaml.Node) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_spelling(item) for item in node.value]
    if node.tag.endswith(":null") or not isinstance(node.value, str):
        return None
    return node.value
