"""How the kernel is compiled and cached."""

import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding
from numba.extending import overload

from guilt.builds import build_folder, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# 64-bit casts. numba's int() keeps an unsigned value unsigned, and mixing the two gives a float.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)

# Without numba's runtime, arrays are not reference-counted: threads would fight over the counts.
_OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """For code that only other compiled code calls."""
    return cast(Function, numba.njit(**internal_options(inline=False))(function))


def inlined(function: Function) -> Function:
    """The same, for code inside a hot loop."""
    return cast(Function, numba.njit(**internal_options(inline=True))(function))


def internal_options(inline: bool) -> dict[str, Any]:
    # Left unset, forceinline is inherited from whichever caller is compiled first.
    return {"no_cpython_wrapper": True, "forceinline": inline, **_OPTIONS}


def entry_point(function: Function, name: str) -> Function:
    """For code that Python calls. It is cached on disk, together with all that it calls.

    numba writes a function's cache index without a lock, so processes that compile two versions at
    once can end up with each other's code. Each version therefore has a folder of its own: call an
    entry point with one set of argument types only, and give it another `name` for another set.
    """
    folder = cache_folder()
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = "" if folder is None else str(folder / name)
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def cache_folder() -> Path | None:
    """One for each kind of processor, and for each state of the kernel's files.

    numba itself notices only edits to the entry point's own file.
    """
    processor = [
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        numba.config.CPU_FEATURES,
        numba.config.ENABLE_AVX,
        binding.get_host_cpu_features().flatten(),
        numba.__version__,
    ]
    target = hashlib.sha256(repr(processor).encode()).hexdigest()[:8]
    return build_folder(f"{source_digest('kernel/**/*.py')}-{target}")


@inlined
def nothing(*arguments: Any) -> None:
    """The version, for `by_type`, of a function that has nothing to do."""


def by_type(versions: Mapping[type, Callable[..., Any]]) -> Callable[..., Any]:
    """One name for several compiled functions, chosen by the class of the first argument.

    The choice is made on compiling, so each kind of population is compiled without the rest.
    """

    def generic(*arguments: Any) -> Any:
        raise TypeError("Only compiled code can call this.")

    def register(kind: type, version: Any) -> None:
        def choose(*arguments: Any) -> Any:
            kinds = arguments[0].instance_class.__mro__
            nearest = next(each for each in kinds if each in versions)
            return version.py_func if nearest is kind else None

        # Compiled afresh, since a wrapper around it would be optimised a second time.
        options = internal_options(version.targetoptions["forceinline"])
        overload(generic, jit_options=options, strict=False)(choose)

    for kind, version in versions.items():
        register(kind, version)
    return generic
