"""Named tuples by reference.

numba passes a tuple as all its numbers, and each array in it as seven. For a tuple with dozens of
arrays, most of the compiling goes into those arguments.
"""

import zlib
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

from guilt.kernel.jit import entry_point

_BYTES = 1 << 14  # of a stored tuple, at most


class _Reference(types.Type):  # type: ignore[misc]
    """It has the tuple's fields, and those that are plain named tuples are references too."""

    def __init__(self, target: Any) -> None:
        self.target, self.instance_class = target, target.instance_class
        # A short name for messages, which still tells the machine code of two types apart.
        super().__init__(f"{self.instance_class.__name__}{zlib.crc32(target.name.encode()):x}")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if type(kind) in (types.NamedTuple, types.NamedUniTuple) else kind


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


def _typed_pointer(context: Any, builder: Any, target: Any, address: Any) -> Any:
    return builder.bitcast(address, context.get_value_type(target).as_pointer())


def _load_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    whole = _typed_pointer(context, builder, reference.target, address)
    field = cgutils.gep_inbounds(builder, whole, 0, reference.target.fields.index(name))
    if isinstance(reference.field(name), _Reference):
        return builder.bitcast(field, cgutils.voidptr_t)
    return builder.load(field)


def _refer(_: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, values[0]), cgutils.voidptr_t)

    return _Reference(target)(target), generate


def _store(_: Any, target: Any, memory: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        assert context.get_abi_sizeof(context.get_value_type(target)) <= _BYTES
        address = context.make_array(memory)(context, builder, values[1]).data
        builder.store(values[0], _typed_pointer(context, builder, target, address))

    return types.void(target, memory), generate


def _unbox(_: Any, stored: Any, unboxing: Any) -> Any:
    address = unboxing.pyapi.object_getattr_string(stored, "address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return extending.NativeValue(pointer)


extending.register_model(_Reference)(extending.models.OpaqueModel)
extending.infer_getattr(_Fields)
extending.lower_getattr_generic(_Reference)(_load_field)
extending.unbox(_Reference)(_unbox)

# In compiled code. The reference holds until the function that asks for it returns.
refer: Callable[[Any], Any] = extending.intrinsic(_refer)
_store_in: Callable[[Any, Any], None] = extending.intrinsic(_store)


def _copy(target: Any, memory: Any) -> None:
    _store_in(target, memory)


class Stored:
    """A tuple that Python passes by reference. Each type of tuple needs a `name` of its own."""

    def __init__(self, target: tuple[Any, ...], name: str) -> None:
        self._target, self._memory = target, np.zeros(_BYTES // 8)
        entry_point(_copy, f"store-{name}")(target, self._memory)
        self.address, self._numba_type_ = self._memory.ctypes.data, _Reference(numba.typeof(target))
