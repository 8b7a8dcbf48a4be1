"""Named tuples with methods, which numba's own lack. A jitclass would count references."""

from functools import wraps
from typing import Any

from numba import types
from numba.extending import intrinsic, models, overload_method, register_model

from guilt.kernel.jit import internal_options
from guilt.kernel.world import methods
from guilt.kernel.world.state import World
from guilt.process.definition import OF_WORLD


def add_method(numba_type: type, name: str, function: Any, **options: Any) -> None:
    options = internal_options(inline=True) | options
    overload = overload_method(numba_type, name, jit_options=options, strict=False)
    overload(wraps(function)(lambda *arguments, **keywords: function))


class _WorldType(types.NamedTuple):  # type: ignore[misc]
    """A type of its own, since a method would hide the field of that name in other tuples."""


register_model(_WorldType)(models.TupleModel)
for _name in set(OF_WORLD) - set(World._fields):
    add_method(_WorldType, _name, getattr(methods, _name).py_func)


@intrinsic  # type: ignore[untyped-decorator]
def with_methods(_: Any, world: Any) -> Any:
    """The same `World`, as a behaviour sees it."""
    return _WorldType(world.types, World)(world), lambda context, builder, _, values: values[0]
