"""`guilt --cfg`: print the config, and compute nothing."""

from collections.abc import Sequence
from typing import Any

import yaml
from omegaconf import OmegaConf

from guilt.errors import InputError, suggestion
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.interpolation import Resolver
from guilt.planning.planner import make_plan
from guilt.planning.values import select


def show_config(
    overrides: Sequence[str], source: ConfigSource, part: str, package: str | None, resolve: bool
) -> None:
    """`part` is job, hydra or all. guilt's own keys are always resolved, as they will be used."""
    shown: dict[str, Any] = {}
    with composer_for(source, overrides) as composer:
        plan = make_plan(composer, overrides)
        if part != "job":
            root = plan.hydra.root
            hydra: Any = OmegaConf.to_container(root.hydra, enum_to_str=True)
            if resolve:
                with plan.environment():
                    hydra = Resolver(composer, overrides).value(root, "hydra")
            shown["hydra"] = {key: hydra[key] for key in hydra if not key.endswith("help")}
    if part != "hydra":
        shown |= plan.shared_config()
    if package not in (None, "_global_"):
        try:
            shown = select(shown, str(package))
        except KeyError:
            hint = suggestion(str(package), shown)
            raise InputError(f"--package {package} is not in the config. {hint}") from None
        if isinstance(shown, dict | list):
            print(f"# @package {package}")
    print(yaml.safe_dump(shown, sort_keys=False, allow_unicode=True).removesuffix("...\n"), end="")
