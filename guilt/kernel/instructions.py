"""The few instructions that numba lacks."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic


def instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    """`typer` returns a signature, and the function that generates the code."""
    return cast(Callable[..., Any], intrinsic(typer))


@instruction
def fetch_add(_: Any, counter: Any, amount: Any) -> Any:
    """Atomically add `amount` to ``counter[0]``, and return what was there."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw("add", array.data, arguments[1], "monotonic")

    return numba.int64(counter, numba.int64), generate


def _identity(context: Any, builder: Any, signature: Any, arguments: Any, side_effect: bool) -> Any:
    kind = ir.FunctionType(arguments[0].type, [arguments[0].type])
    return builder.asm(kind, "", "=r,0", arguments, side_effect=side_effect)


@instruction
def opaque(_: Any, value: Any) -> Any:
    """`value`, hidden from the optimiser at no cost.

    On a loop's index it stops unrolling and vector gathers, both of which slow short loops down.
    Inside a condition it keeps one branch from becoming two.
    """
    return value(value), partial(_identity, side_effect=False)


@instruction
def behind_branch(_: Any, value: Any) -> Any:
    """`value`, in a branch that stays one. A conditional move would have to wait for its test."""
    return value(value), partial(_identity, side_effect=True)


@instruction
def hot_loop(_: Any) -> Any:
    """Give the calling function the registers to itself, and 512-bit vectors if there are any."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        # llvmlite's own `add` takes only attributes without a value.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        set.add(builder.function.attributes, '"min-legal-vector-width"="512"')
        return context.get_dummy_value()

    return numba.void(), generate


@instruction
def cold(_: Any) -> Any:
    """Keep the calling function small and apart, so that it compiles quickly."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return numba.void(), generate


@instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching ``array[index]`` into the cache. An index out of bounds does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # to read, to keep, as data
        return context.get_dummy_value()

    return numba.void(array, numba.uint64), generate


@instruction
def power_of_two(_: Any, exponent: Any) -> Any:
    """2.0 ** `exponent`, for one from −1022 to 1023. Unlike a call to ldexp, it vectorises."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = ir.IntType(64)
        bits = builder.shl(builder.add(arguments[0], whole(1023)), whole(52))
        return builder.bitcast(bits, ir.DoubleType())

    return numba.float64(numba.int64), generate


@instruction
def exponent_of(_: Any, value: Any) -> Any:
    """⌊log₂ `value`⌋, for a positive, normal number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = ir.IntType(64)
        return builder.sub(
            builder.lshr(builder.bitcast(arguments[0], whole), whole(52)), whole(1023)
        )

    return numba.int64(numba.float64), generate
