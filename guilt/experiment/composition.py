"""Hydra's composition, without its global state: it works in notebooks and in other Hydra apps."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from guilt.errors import InputError, suggestion
from guilt.experiment.overrides import Override
from guilt.experiment.schema import GROUPS, Config

_PACKAGE = Path(__file__).parents[1]
# A wheel has conf/ inside the package, and a checkout beside it.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
_EXTRAS = {"joblib": "joblib", "submitit_local": "slurm", "submitit_slurm": "slurm"}


class Composition:
    """The config for one choice of each group, to which values are then applied."""

    def __init__(self, composed: DictConfig) -> None:
        self.composed = composed
        self.choices: dict[str, str | None] = dict(composed.hydra.runtime.choices)
        raw: Any = OmegaConf.to_container(
            OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
        )
        self.raw: Config = dict(raw)
        self.cases = self.raw.pop("cases", None)

    def with_values(self, values: Mapping[str, Any]) -> Config:
        """Composing takes Hydra a tenth of a second, so the points of a sweep share it."""
        config: Config = dict(self.raw)
        for key, value in values.items():
            node = config
            *parents, leaf = key.split(".")
            for parent in parents:
                if node.get(parent) is not None and not isinstance(node[parent], dict):
                    raise InputError(f"{key} is not a key, as {parent} has none of its own.")
                node[parent] = dict(node.get(parent) or {})
                node = node[parent]
            node[leaf] = value
        if "${" not in repr(config):
            return config
        with _plain_errors():
            resolved: Any = OmegaConf.to_container(OmegaConf.create(config), resolve=True)
        return dict(resolved)


class Composer:
    """The built-in configs, with the user's `config_dir` taking precedence."""

    def __init__(self, config_dir: str | os.PathLike[str] | None = None) -> None:
        setup_globals()
        search_path = create_config_search_path(str(CONF))
        if config_dir is not None:
            folder = Path(config_dir).expanduser().absolute()
            if not folder.is_dir():
                raise InputError(
                    f"--config-dir {config_dir} is not a folder. Give the one that holds "
                    "strategies/, experiment/ or another group."
                )
            for misnamed in folder.glob("*/*.yml"):
                if misnamed.parent.name in (*GROUPS, "experiment"):
                    raise InputError(f"{misnamed}: Hydra reads only .yaml files. Rename it.")
            search_path.prepend("command-line", f"file://{folder}")
        self.loader = ConfigLoaderImpl(search_path)
        self.groups = {*GROUPS, *self.loader.list_groups("")} - {"hydra"}
        self._options: dict[str, list[str]] = {}
        self._compositions: dict[tuple[str, ...], Composition] = {}

    def options(self, group: str) -> list[str]:
        if group not in self._options:
            self._options[group] = self.loader.get_group_options(group)
        return self._options[group]

    def compose(
        self, choices: Mapping[str, Any], for_hydra: Sequence[Override] = ()
    ) -> Composition:
        texts = (
            *(self._choice(group, option) for group, option in choices.items()),
            *(self._hydra_override(override) for override in for_hydra),
        )
        if texts not in self._compositions:
            with _plain_errors():
                composed = self.loader.load_configuration("guilt", list(texts), RunMode.RUN)
            self._compositions[texts] = Composition(composed)
        return self._compositions[texts]

    def _choice(self, group: str, option: Any) -> str:
        if option is None and group == "experiment":
            return "experiment=null"
        self._require_option(group, str(option))
        in_defaults = group in (*GROUPS, "experiment")
        return f"{'' if in_defaults else '+'}{group}={quoted(str(option))}"

    def _hydra_override(self, override: Override) -> str:
        if override.swept:
            raise InputError(f"{override.key} cannot be swept. Give it one value.")
        if override.key.endswith(".dir"):
            return f"{override.key}={quoted(str(override.values[0]))}"
        if override.key == "hydra/launcher":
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


def quoted(text: str) -> str:
    """As a value in Hydra's grammar, where 6 would be a number and a,b a sweep."""
    return QuotedString(text, Quote.single).with_quotes()


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"{mark.name}, line {mark.line + 1}" if mark else "A config file"
        raise InputError(f"{place}: {error.problem}. Correct the YAML.") from None
    except UnicodeError:
        raise InputError("A file under --config-dir is not UTF-8. Save it as UTF-8.") from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, OSError, ValueError) as error:
        lines = f"{error}\n{error.__cause__ or ''}".strip().split("\n\n")[0].splitlines()
        cause = "; ".join(line.strip() for line in lines[:2])
        raise InputError(f"The config cannot be composed: {cause}") from None
