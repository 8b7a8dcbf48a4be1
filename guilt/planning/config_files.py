"""Two Hydra plug-ins: where users' config files are looked for, and how they are read."""

import glob
import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import yaml
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.plugins.config_source import ConfigLoadError, ConfigResult, ConfigSource
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import OmegaConf

from guilt.planning.schema import GROUPS
from guilt.planning.spelling import spelt_yaml
from guilt.readers.text import decode

_SCHEME = "yaml"
ANY_CASE_SUFFIX = ".[yY][aA][mM][lL]"  # as a glob pattern
_PACKAGE_LINE = re.compile(
    r"\A(?:(?:%YAML.*|---)?[ \t]*(?:#.*)?\n)*?(?:---)?[ \t]*#[ \t]*@package[ \t]+(\S+)"
)
# No-break and other wide spaces, as pasted from a web page, where they lay out the YAML. Between
# two words they may be part of a name.
_SPACES = "[ \u00a0\u2000-\u200a\u202f\u3000]+"
_ODD_SPACES = re.compile(
    rf"(?:^|(?<=[-:,#\[{{])|(?<=@package)|(?<=override)){_SPACES}|{_SPACES}(?=$|[:,#\]}}])",
    re.MULTILINE,
)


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
            elif path.suffix.lower() == ".yaml" and results_filter != ObjectType.GROUP:
                names.add(path.stem)
        return sorted(names)

    def load_config(self, config_path: str) -> ConfigResult:
        path = self._file(config_path)
        if not path.is_file():
            raise ConfigLoadError(f"{path} does not exist.")
        file = decode(path.read_bytes(), path)
        for note in file.notes:
            warnings.warn(note, stacklevel=1)
        text = _ODD_SPACES.sub(lambda spaces: " " * len(spaces[0]), file.text)
        header = _PACKAGE_LINE.match(text)
        package = header[1] if header else None
        group = config_path.partition("/")[0]
        if header is None and group == "experiment":
            raise file.error(
                1, "an experiment must begin with the line  # @package _global_  Add it at the top."
            )
        within = package or (group if group in GROUPS else "")
        within = within.replace("_group_", group).removeprefix("_global_").lstrip(".")
        try:
            config = OmegaConf.load(io.StringIO(spelt_yaml(text, within)))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise file.error(line, f"{error.problem}. Correct the YAML.") from None
        except yaml.reader.ReaderError as error:
            cause = f"YAML cannot hold the character U+{error.character:04X}. Remove it."
            raise file.error(file.line_at(error.position), cause) from None
        except RecursionError:
            raise file.error(1, "an alias stands within its own anchor. Write it out.") from None
        return ConfigResult(self.provider, self.full_path(), config, {"package": package})

    def _file(self, config_path: str) -> Path:
        path = Path(self.path, config_path.removesuffix(".yaml") + ".yaml")
        in_capitals = path.parent.glob(glob.escape(path.stem) + ANY_CASE_SUFFIX)
        return path if path.is_file() else min(in_capitals, default=path)
