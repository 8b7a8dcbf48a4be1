"""Vector instructions. They are LLVM's generic ones, which it maps to what the processor has."""

from typing import Any

import numba
from llvmlite import ir

from guilt.kernel.instructions import instruction
from guilt.kernel.lanes.state import WIDTH

_LANE, _MASK = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_LANE, WIDTH)


def _in_every_lane(builder: Any, value: Any, vector: Any = _VECTOR) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, _LANE(0))
    return builder.shuffle_vector(first, vector(ir.Undefined), vector([0] * vector.count))


@instruction
def exceeding(_: Any, array: Any, first: Any, second: Any, low_bits: Any, bound: Any) -> Any:
    """Compare the `WIDTH` numbers from ``array[second]`` on with those from ``array[first]`` on.

    A bit of the result is set where the two differ in their `low_bits`, and the second exceeds the
    first by more than `bound`.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        own, other = (
            builder.load(builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer()), align=4)
            for at in arguments[1:3]
        )
        gap = builder.sub(other, own)
        masked = builder.and_(gap, _in_every_lane(builder, arguments[3]))
        differ = builder.icmp_signed("!=", masked, _VECTOR([0] * WIDTH))
        above = builder.icmp_signed(">", gap, _in_every_lane(builder, arguments[4]))
        return builder.zext(builder.bitcast(builder.and_(differ, above), ir.IntType(WIDTH)), _MASK)

    return numba.uint64(array, numba.uint64, numba.uint64, numba.int32, numba.int32), generate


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
        four = ir.VectorType(_LANE, 4)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        numbers = builder.load(
            builder.bitcast(builder.gep(data, [arguments[1]]), four.as_pointer()), align=4
        )
        found = [
            builder.icmp_unsigned("==", numbers, _in_every_lane(builder, each, four))
            for each in arguments[2:]
        ]
        bits = builder.bitcast(builder.or_(*found), ir.IntType(4))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return numba.boolean(array, numba.uint64, numba.uint32, numba.uint32), generate
