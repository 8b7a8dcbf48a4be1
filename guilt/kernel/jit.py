"""How the kernel is compiled and cached, and the few instructions that numba lacks."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding, ir
from numba.extending import intrinsic

from guilt.builds import build_folder, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# 64-bit casts. numba's int() keeps an unsigned value unsigned, and mixing the two gives a float.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)

# Without numba's runtime, arrays are not reference-counted: threads would fight over the counts.
_OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """For code that only other compiled code calls."""
    return _internal(function, inline=False)


def inlined(function: Function) -> Function:
    """The same, for code inside a hot loop."""
    return _internal(function, inline=True)


def _internal(function: Function, inline: bool) -> Function:
    # Left unset, forceinline is inherited from whichever caller is compiled first.
    options = {"no_cpython_wrapper": True, "forceinline": inline, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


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


def _instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(typer))


@_instruction
def fetch_add(_: Any, counter: Any, amount: Any) -> Any:
    """Atomically add `amount` to ``counter[0]``, and return what was there."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw("add", array.data, arguments[1], "monotonic")

    return numba.int64(counter, numba.int64), generate


@_instruction
def opaque(_: Any, value: Any) -> Any:
    """`value`, hidden from the optimiser at no cost.

    On a loop's index it stops unrolling and vector gathers, both of which slow short loops down.
    Inside a condition it keeps one branch from becoming two.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        identity = ir.FunctionType(arguments[0].type, [arguments[0].type])
        return builder.asm(identity, "", "=r,0", arguments, side_effect=False)

    return value(value), generate


@_instruction
def hot_loop(_: Any) -> Any:
    """Give the calling function the registers to itself, and 512-bit vectors if there are any."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        # llvmlite's own `add` takes only attributes without a value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return numba.void(), generate
