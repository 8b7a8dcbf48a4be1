"""Resolving ${...} as it would be inside a Hydra job."""

import copy
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from guilt.planning.composition import Composer, Composition
from guilt.planning.values import Config, escaped

# The innermost interpolations that read from outside the config.
_OUTSIDE = re.compile(r"(?<!\\)\$\{\s*(?:oc\.env:|now:|hydra[:.](?!job\.(?:num|id)))[^${}]*\}")


class Resolver:
    """For one command. It reads the clock once, so that ${now:...} is the same at every point."""

    def __init__(self, composer: Composer, overrides: Sequence[str]) -> None:
        self._composer = composer
        self._overrides = [text for text in overrides if not text.lstrip("+~").startswith("hydra")]
        self._cache: dict[str, Any] = defaultdict(dict)

    def root(self, config: Config, hydra: DictConfig, job: int = 0) -> DictConfig:
        """The config together with Hydra's node, in which a point's number stands for its job's."""
        root = copy.deepcopy(hydra)
        with open_dict(root):
            root.merge_with(config)
        node = root.hydra
        node.job.id, node.job.num = str(job), job
        node.overrides.task = escaped(self._overrides)
        if not OmegaConf.is_interpolation(node.job, "override_dirname"):  # as it is in Hydra 1.4
            node.job.override_dirname = escaped(self._dirname(node.job.config.override_dirname))
        raw: Any = OmegaConf.to_container(OmegaConf.masked_copy(node, ["run", "sweep"]))
        if named := raw["sweep"]["dir"] or raw["run"]["dir"]:
            node.runtime.output_dir = named
        return root

    def resolve(self, config: Config, hydra: DictConfig, job: int = 0) -> Config:
        written = repr(config)
        if "${" not in written:
            return config
        needs_hydra = re.search(r"\$\{\s*hydra", written)  # which takes five times as long
        root = self.root(config, hydra, job) if needs_hydra else OmegaConf.create(config)
        return {key: self.value(root, key) for key in config}

    def value(self, root: DictConfig, key: str) -> Any:
        self._composer.enter_hydra()
        if "hydra" in root:
            HydraConfig.instance().set_config(root)
        OmegaConf.set_cache(root, self._cache)
        value = OmegaConf.select(root, key, throw_on_missing=True)
        if OmegaConf.is_config(value):
            value = OmegaConf.to_container(value, resolve=True, enum_to_str=True)
        self._cache = OmegaConf.get_cache(root)
        return value

    def environment(self, config: Config, composition: Composition) -> dict[str, str]:
        """hydra.job.env_set, which also holds what env_copy names."""
        if not composition.hydra_keys["job"]["env_set"]:
            return {}
        variables = self.value(self.root(config, composition.hydra), "hydra.job.env_set")
        return {name: str(value) for name, value in variables.items()}

    def frozen(self, node: Any, config: Config, hydra: DictConfig) -> Any:
        """`node` with what it reads from outside filled in. References to other keys stay."""
        if "${" not in repr(node):
            return node
        if isinstance(node, dict):
            return {key: self.frozen(item, config, hydra) for key, item in node.items()}
        if isinstance(node, list):
            return [self.frozen(item, config, hydra) for item in node]
        if not isinstance(node, str):
            return node

        def filled(match: re.Match[str]) -> str:
            root = self.root(config | {"_": match[0]}, hydra)
            with suppress(OmegaConfBaseException):  # nothing uses it, or planning had failed
                return str(escaped(self.value(root, "_")))
            return match[0]

        return _OUTSIDE.sub(filled, node)

    def _dirname(self, style: DictConfig) -> str:
        pairs = sorted(text.partition("=")[::2] for text in self._overrides)
        kept = [pair for pair in pairs if pair[0].lstrip("+~") not in style.exclude_keys]
        return str(style.item_sep.join(style.kv_sep.join(filter(None, pair)) for pair in kept))
