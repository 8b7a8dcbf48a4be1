"""All that a function or class refers to, which a notebook has in no file."""

import dis
import hashlib
import inspect
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from guilt.user_code.sources import is_installed


def references(start: Any) -> list[tuple[str, Any]]:
    """By name: itself, and whatever its own code uses, directly or through other such code."""
    home = str(getattr(start, "__module__", "")).partition(".")[0]
    found, seen = [("", start)], {id(start)}
    for _, value in found:  # which grows meanwhile
        if is_own(value, home) or value is start:
            for name, used in _used_by(value, home):
                is_new = id(used) not in seen
                seen.add(id(used))
                if is_new or not (callable(used) or inspect.ismodule(used)):
                    found.append((name, used))
    return found


def is_own(value: Any, home: str) -> bool:
    """Whether it is code of the user's, or of the package `home`."""
    value = getattr(value, "py_func", value)  # which numba has compiled
    if not isinstance(value, FunctionType | ModuleType | type):
        return False
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    if name.partition(".")[0] in (home, "__main__") and home != "guilt":
        return True
    try:
        return not is_installed(inspect.getfile(value))
    except (TypeError, OSError):  # built in, or a class whose module is no longer imported
        return isinstance(value, type) and any(is_own(each, home) for each in _methods(value))


def _methods(kind: type) -> list[FunctionType]:
    return [each for each in vars(kind).values() if isinstance(each, FunctionType)]


def codes_of(function: FunctionType) -> list[CodeType]:
    """Its own, and that of the functions and comprehensions within it."""
    codes = [function.__code__]
    for code in codes:
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
    return codes


def _used_by(value: Any, home: str) -> Iterator[tuple[str, Any]]:
    value = getattr(value, "py_func", value)
    if isinstance(value, type):
        yield from ((base.__name__, base) for base in value.__bases__)
        yield from (each for each in vars(value).items() if not each[0].startswith("__"))
    elif isinstance(value, FunctionType):
        names = sorted({name for code in codes_of(value) for name in code.co_names})
        cells = zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)
        used = [(name, cell.cell_contents) for name, cell in cells]
        steps = (step for code in codes_of(value) for step in dis.get_instructions(code))
        loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        used += [(name, value.__globals__[name]) for name in sorted(loaded & {*value.__globals__})]
        for _, each in used:  # which grows by the modules' attributes
            if inspect.ismodule(each) and is_own(each, home):
                attributes = [(name, vars(each)[name]) for name in names if name in vars(each)]
                used += [(n, a) for n, a in attributes if not any(a is b for _, b in used)]
        yield from used
        yield "defaults", (value.__defaults__, value.__kwdefaults__)


def fingerprint(start: Any) -> str:
    """It changes with the code of `start`, and with any code or value that this uses."""
    parts = [(name, _content(value)) for name, value in references(start)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _content(value: Any) -> Any:
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType):
        return list(map(_content, codes_of(value)))
    if isinstance(value, CodeType):
        constants = [_content(each) for each in value.co_consts if not isinstance(each, CodeType)]
        return value.co_name, value.co_code, value.co_names, value.co_varnames, constants
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, list | tuple):
        return list(map(_content, value))
    if isinstance(value, dict):
        return list(map(_content, value.items()))
    if isinstance(value, frozenset | set):
        return sorted(map(repr, value))
    return value.__name__ if isinstance(value, ModuleType | type) else repr(value)
