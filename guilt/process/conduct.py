"""A behaviour with the values of its keys, for one game."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from guilt.errors import InputError, suggestion
from guilt.game.game import Game, strategy_index
from guilt.process.behaviour import Behaviour, Shared, Trait
from guilt.process.definition import COMPILE, Definition, definition_of
from guilt.user_code.target import Target

# The note on an error that comes straight from the user's code, whose traceback is for them.
INTERPRETED = "This is the behaviour's own error, under behaviour.compile=false."


@dataclass(frozen=True, eq=False)
class Conduct:
    target: Target
    written: dict[str, Any]  # every key, as the config has it
    values: dict[str, Any]  # the class's keys, as its methods see them

    @property
    def definition(self) -> Definition:
        return definition_of(self.target)

    @property
    def is_compiled(self) -> bool:
        return bool(self.written[COMPILE])

    @property
    def absorbs(self) -> bool:
        return bool(self.definition.constants["absorbs"])

    @property
    def rewires(self) -> bool:
        return bool(self.definition.constants["rewires"])

    @property
    def cooperates(self) -> bool:
        """Whether it has a level of cooperation of its own."""
        return self.definition.methods["cooperation"] is not Behaviour.cooperation

    @property
    def uses_beta(self) -> bool:
        return "beta" in self.definition.uses

    @property
    def scalars(self) -> list[str]:
        """The traits and shared numbers that have no shape."""
        return [name for name, trait in self.definition.traits.items() if trait.shape == ()]

    def identity(self) -> list[Any]:
        """All that results depend on, and `compile`, so that a debugger always has a run."""
        return [self.target.digest, self.values, self.is_compiled]

    def shapes(self, agents: int, strategies: int) -> dict[str, tuple[int, ...]]:
        """Of each trait's whole array."""
        sizes = self.values | {"size": agents, "strategies": strategies}
        return {
            name: self._shape(name, each, sizes, agents)
            for name, each in self.definition.traits.items()
        }

    def trait_bytes(self, agents: int, strategies: int) -> int:
        return 8 * sum(map(math.prod, self.shapes(agents, strategies).values()))

    def _shape(
        self, name: str, trait: Trait, sizes: Mapping[str, Any], agents: int
    ) -> tuple[int, ...]:
        shape = []
        for written in trait.shape if isinstance(trait.shape, tuple | list) else [trait.shape]:
            size = sizes.get(written, written) if isinstance(written, str) else written
            if not isinstance(size, int) or size < 1:
                value = f"behaviour.{written}={size}" if written in self.values else repr(written)
                raise InputError(
                    f"{self.definition.name}.{name} has the size {value}. Use a whole number from "
                    '1, a key of type int, "strategies" or "size".'
                )
            shape.append(size)
        return (tuple(shape) or (1,)) if isinstance(trait, Shared) else (agents, *shape)


def conduct_of(target: Target, keys: Mapping[str, Any], game: Game) -> Conduct:
    definition = definition_of(target)
    kinds = definition.kinds | {COMPILE: "bool"}
    for key in keys.keys() - kinds.keys():
        hint = suggestion(key, kinds, "behaviour.")
        if key in definition.constants:
            hint = f"To make it one, give it a type, as in {key}: float = ..."
        raise InputError(f"behaviour.{key} is not a key of {definition.name}. {hint}")
    given = definition.defaults | {COMPILE: True} | dict(keys)
    values = {key: _value(f"behaviour.{key}", kinds[key], given.get(key), game) for key in kinds}
    written = {key: given[key] if kinds[key] == "StrategyName" else values[key] for key in kinds}
    return Conduct(target, written, {key: values[key] for key in definition.kinds})


def _value(key: str, kind: str, given: Any, game: Game) -> Any:
    if given is None:
        raise InputError(f"{key} needs a value. Set {key}=...")
    if kind == "StrategyName":
        return strategy_index(game, str(given), key)
    if kind == "bool":
        if not isinstance(given, bool):
            raise InputError(f"{key}={given} must be true or false.")
        return given
    if isinstance(given, bool) or not isinstance(given, Real) or math.isnan(given):
        raise InputError(f"{key}={given} must be a number.")
    if kind == "int" and not (abs(float(given)) < 2**63 and float(given).is_integer()):
        raise InputError(f"{key}={given} must be a whole number.")
    return math.floor(given) if kind == "int" else float(given)
