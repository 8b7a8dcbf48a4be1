"""Whether a key that the user gives has a place in a config, and if not, why."""

from collections.abc import Container

from guilt.errors import InputError, suggestion
from guilt.methods.catalogue import METHODS
from guilt.planning.composition import Composer, Composition
from guilt.planning.schema import (
    GROUPS,
    KEYS,
    PAYOFF_SECTIONS,
    is_parameter,
    keys_of,
    takes_any_key,
)
from guilt.planning.values import Config


def require_known(key: str, config: Config, further: Container[str]) -> None:
    """The key must begin with one of the schema's, or with one of the `further` names."""
    first = key.split(".")[0]
    if first in KEYS or first in further:
        return
    nested = [f"{group}.{own}" for group in GROUPS for own in config.get(group) or ()]
    same_leaf = [known for known in nested if known.endswith(f".{key}")]
    hint = suggestion(key, [*KEYS, "experiment", *nested])
    hint = f"Did you mean {same_leaf[0]}?" if same_leaf else hint
    if f"payoff.{key}".startswith(PAYOFF_SECTIONS):
        hint = f"Did you mean payoff.{key}?"
    raise InputError(f"{key} is not a key. {hint}")


def has_place(key: str, config: Config, is_added: bool) -> bool:
    """Whether the chosen option of a group takes this key of it, such as topology.side."""
    group, name, *_ = key.split(".")
    is_new = is_parameter(key) or key.startswith(PAYOFF_SECTIONS)
    is_new |= group == "strategies" and is_added
    is_known = name in keys_of(config, group) or takes_any_key(config, group)
    return (is_new or is_known) and not _is_size_of_infinite(key, config)


def refusal(composer: Composer, key: str, composition: Composition) -> str:
    """Why a group's `key` has no place in this composition."""
    if _is_size_of_infinite(key, composition.config):
        method = composition.config["method"]["name"]
        return f"method={method} has an infinite population. Leave {key} out."
    group, name, *_ = key.split(".")
    own = [each for each in keys_of(composition.config, group) if each != name]
    owners = [
        option
        for option in composer.options(group)
        if name in keys_of(composer.compose({group: option}).config, group)
    ]
    if owners and composition.choices.get(group) not in owners:
        hint = f"It belongs to {group}={' or '.join(owners)}."
    elif takes_any_key(composition.config, group):
        hint = "Use the name of one of the function's arguments."
    elif group == "strategies":
        nearest = f"{suggestion(name, own, f'{group}.')} " if own else ""
        hint = f"{nearest}To add it, write +{key}=..."
    else:
        hint = suggestion(name, own, f"{group}.") if own else "It has none."
    option = composition.choices.get(group)
    chosen = f"{group}={option}" if option else group
    unused = ", and no formula uses it" if is_parameter(key) else ""
    return f"{key} is not a key of {chosen}{unused}. {hint}"


def _is_size_of_infinite(key: str, config: Config) -> bool:
    if key != "topology.size" or not isinstance(config.get("method"), dict):
        return False
    method = METHODS.get(str(config["method"].get("name")))
    return method is not None and not method.finite
