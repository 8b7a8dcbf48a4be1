"""Vectors of 512 bits for compiled code: 16 integers of 32 bits, or 32 of 16.

They have Python's operators, between two vectors or with a number on the right. A comparison gives
−1 in the lanes where it holds, and 0 in the others. The instructions are LLVM's generic ones, which
it maps to what the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from guilt.kernel.instructions import instruction

Vector = Any  # for annotations; it exists only in compiled code
_BITS = 512
_INDEX = ir.IntType(32)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        super().__init__(f"vector of {dtype}")
        self.dtype = dtype
        self.lanes = ir.VectorType(ir.IntType(dtype.bitwidth), _BITS // dtype.bitwidth)


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, kind.lanes)


register_model(_VectorType)(_VectorModel)


def _in_every_lane(builder: Any, value: Any, lanes: Any) -> Any:
    first = builder.insert_element(lanes(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, lanes.count)(None))


def _define(operation: Callable[..., Any], build: Callable[[Any, Any, Any], Any]) -> None:
    def result(left: Any, right: Any) -> Any:
        return left if isinstance(left, _VectorType) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left, right), (kind, right_kind) = arguments, signature.args
        if right_kind != kind:
            number = context.cast(builder, right, right_kind, kind.dtype)
            right = _in_every_lane(builder, number, kind.lanes)
        return build(builder, left, right)

    type_callable(operation)(lambda _: result)
    for right_kind in (_VectorType, types.Integer):
        lower_builtin(operation, _VectorType, right_kind)(generate)


def _comparison(sign: str) -> Callable[[Any, Any, Any], Any]:
    def build(builder: Any, left: Any, right: Any) -> Any:
        return builder.sext(builder.icmp_signed(sign, left, right), left.type)

    return build


_define(operator.add, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.rshift, ir.IRBuilder.ashr)
_define(operator.lt, _comparison("<"))
_define(operator.gt, _comparison(">"))
_define(operator.ne, _comparison("!="))


def _address(context: Any, builder: Any, kind: Any, arguments: Any, lanes: Any) -> Any:
    """The first two `arguments` are an array of this `kind`, and a position in it."""
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), lanes.as_pointer())


def _holds(builder: Any, condition: Any) -> Any:
    return builder.icmp_signed("<", condition, condition.type(None))


@instruction
def load(_: Any, array: Any, first: Any) -> Any:
    """The vector that begins at ``array[first]``."""
    vector = _VectorType(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, arguments, vector.lanes), align=1)

    return vector(array, numba.uint64), generate


@instruction
def add_to(_: Any, array: Any, first: Any, vector: Any) -> Any:
    """Add `vector` to the one that begins at ``array[first]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments, vector.lanes)
        builder.store(builder.add(builder.load(address, align=1), arguments[2]), address, align=1)
        return context.get_dummy_value()

    return numba.void(array, numba.uint64, _VectorType(array.dtype)), generate


@instruction
def where(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """As numpy's, for the result of a comparison."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(_holds(builder, arguments[0]), *arguments[1:])

    return condition(condition, condition, condition), generate


@instruction
def mask_of(_: Any, condition: Any) -> Any:
    """The result of a comparison, as one bit for each lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(_holds(builder, arguments[0]), ir.IntType(condition.lanes.count))
        return builder.zext(bits, ir.IntType(64))

    return numba.uint64(condition), generate


@instruction
def lowest_bit(_: Any, mask: Any) -> Any:
    """The position of the lowest bit that is set in `mask`, which is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.uint64(numba.uint64), generate


@instruction
def holds_either(_: Any, array: Any, first: Any, a: Any, b: Any) -> Any:
    """Whether `a` or `b` is among the four numbers from ``array[first]`` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        four = ir.VectorType(_INDEX, 4)
        numbers = builder.load(_address(context, builder, array, arguments, four), align=1)
        found = [
            builder.icmp_unsigned("==", numbers, _in_every_lane(builder, each, four))
            for each in arguments[2:]
        ]
        bits = builder.bitcast(builder.or_(*found), ir.IntType(4))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return numba.boolean(array, numba.uint64, numba.uint32, numba.uint32), generate
