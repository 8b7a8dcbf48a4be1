"""A `Behaviour` class, read and checked before numba sees it."""

import dis
import inspect
import random
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from guilt.errors import InputError, suggestion
from guilt.game.scopes import measure_scope
from guilt.process.behaviour import Behaviour, Trait, World
from guilt.user_code.references import codes_of, references
from guilt.user_code.target import Target

HOOKS = {"start": "world", "update": "world, i", "generation": "world", "cooperation": "world, i"}
KINDS = ("float", "int", "bool", "StrategyName")
COMPILE = "compile"  # the one key that is ours
_GENERATORS = random.Random, np.random.RandomState, np.random.Generator
OF_WORLD = [name for name in (*World.__annotations__, *vars(World)) if not name.startswith("_")]


class Definition(NamedTuple):
    name: str
    kinds: dict[str, str]  # of the keys
    defaults: dict[str, Any]
    constants: dict[str, Any]  # its other attributes
    traits: dict[str, Trait]
    methods: dict[str, FunctionType]
    uses: frozenset[str]  # of the world


@lru_cache(maxsize=16)
def definition_of(target: Target) -> Definition:
    kind = target.loaded
    if not (isinstance(kind, type) and issubclass(kind, Behaviour)):
        raise InputError(f"{target.setting} is no subclass of guilt.Behaviour. Name one.")
    name, bases = kind.__name__, kind.__mro__[-2::-1]
    members = {key: value for base in bases for key, value in vars(base).items()}
    if "__init__" in members or members["update"] is Behaviour.update:
        raise InputError(f"{name} needs a method update(self, world, i), and no __init__.")
    members = {key: value for key, value in members.items() if not key.startswith("__")}
    methods = {key: value for key, value in members.items() if isinstance(value, FunctionType)}
    traits = {key: value for key, value in members.items() if isinstance(value, Trait)}
    kinds = {
        key: _kind(f"{name}.{key}", annotation)
        for base in bases
        for key, annotation in inspect.get_annotations(base).items()
        if key not in (*traits, *Behaviour.__annotations__) and "ClassVar" not in str(annotation)
    }
    defaults = {key: members[key] for key in kinds if key in members}
    constants = {key: members[key] for key in members if key not in (*kinds, *methods, *traits)}
    definition = Definition(name, kinds, defaults, constants, traits, methods, frozenset())
    _check_attributes(definition)
    uses = {use for method in methods.values() for use in _checked_uses(definition, method)}
    _refuse_other_generators(name, kind)
    return definition._replace(uses=frozenset(uses))


def _kind(place: str, annotation: Any) -> str:
    kind = str(getattr(annotation, "__name__", annotation)).rpartition(".")[2]
    if kind not in KINDS:
        raise InputError(f"{place} is a key of type {kind}. Use float, int, bool or StrategyName.")
    return kind


def _check_attributes(definition: Definition) -> None:
    name, reserved = definition.name, measure_scope((), in_groups=True).variables
    for key in (*definition.kinds, *definition.constants, *definition.traits):
        is_taken = key in (COMPILE, "name", *HOOKS) or (
            key in definition.traits and key in reserved
        )
        if is_taken or key.startswith("_"):
            raise InputError(f"{name}.{key} has a name that guilt keeps for itself. Rename it.")
    for key, value in definition.constants.items():
        if not isinstance(value, int | float | tuple | np.ndarray | np.number):
            raise InputError(
                f"{name}.{key} is a {type(value).__name__}. Make it a number, a tuple, an array, "
                "a guilt.Trait or a plain method."
            )
    for key, trait in definition.traits.items():
        if not isinstance(trait.initial, int | float):
            raise InputError(f"{name}.{key} must start as one number. Fill it in start(world).")
    for hook, arguments in HOOKS.items():
        if definition.methods[hook].__code__.co_argcount != 1 + len(arguments.split()):
            raise InputError(f"{name}.{hook} has other arguments. Write {hook}(self, {arguments}).")


def _checked_uses(definition: Definition, method: FunctionType) -> Iterator[str]:
    """What a method asks of the world. Refuse what it asks in vain, of that or of itself."""
    own = [*definition.kinds, *definition.constants, *definition.traits, *definition.methods]
    arguments = method.__code__.co_varnames
    world = arguments[1] if method.__name__ in HOOKS else "world"
    known = {world: OF_WORLD} | dict.fromkeys(arguments[:1], own)
    for code in codes_of(method):
        holder = ""
        for step in dis.get_instructions(code):
            line = step.positions.lineno if step.positions else code.co_firstlineno
            place = f"{definition.name}.{method.__name__}, {code.co_filename}, line {line}"
            if step.opname == "STORE_ATTR":
                raise InputError(
                    f"{place}: {step.argval} cannot be assigned. What changes is a guilt.Trait, "
                    f"as in self.{step.argval}[i] = ..., or is guilt.Shared, with [0]."
                )
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and holder in known:
                if step.argval not in known[holder]:
                    hint = suggestion(step.argval, known[holder])
                    raise InputError(f"{place}: {holder} has no {step.argval}. {hint}")
                if holder == world:
                    yield step.argval
            is_local = re.search("LOAD_(FAST|DEREF)", step.opname)
            holder = str(np.ravel(step.argval)[-1]) if is_local else ""


def _refuse_other_generators(name: str, kind: type) -> None:
    """Their numbers would differ with the threads, and from one run to the next."""
    for _, value in references(kind):
        is_own = isinstance(value, FunctionType)
        steps = (
            [step for code in codes_of(value) for step in dis.get_instructions(code)]
            if is_own
            else []
        )
        draws = any(
            first.opname == "LOAD_GLOBAL"
            and value.__globals__.get(first.argval) is np
            and second.argval == "random"
            for first, second in pairwise(steps)
        )
        is_generator = isinstance(getattr(value, "__self__", value), _GENERATORS)
        if draws or is_generator or value is random or value is np.random:
            raise InputError(
                f"{name} draws from NumPy or random, which no seed of guilt's governs. "
                "Use world.random(), world.integer(n) or world.normal()."
            )
