"""A behaviour's class as numba sees it: `self` and `world` are named tuples with methods."""

import ctypes
import math
import operator
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple

import numba
from numba.extending import models, register_jitable, register_model, typeof_impl

from guilt.kernel.formulas import evaluate
from guilt.kernel.jit import entry_point
from guilt.kernel.references import Stored
from guilt.kernel.state import Formulas
from guilt.kernel.world import faults, methods
from guilt.kernel.world.receivers import add_method
from guilt.kernel.world.state import AGENT, COOPERATION, HOOK, TIME, UPDATE, World
from guilt.process.definition import HOOKS, OF_WORLD

# With numba's runtime, so that a user's code may make arrays and lists.
_CHECKED = {"boundscheck": True, "error_model": "numpy", "_nrt": True}
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)


def _bind(kind: type, functions: Mapping[str, Any], **options: Any) -> None:
    """Make these the methods of a class of named tuples."""
    own_type = type(f"{kind.__name__}Type", (numba.types.NamedTuple,), {"__module__": __name__})
    globals()[own_type.__name__] = own_type  # where the cache of compiled code will look for it
    register_model(own_type)(models.TupleModel)
    typeof_impl.register(kind, lambda value, _: own_type(tuple(map(numba.typeof, value)), kind))
    for name, function in functions.items():
        add_method(own_type, name, function, **options)


def model_class(
    identity: str,
    fields: Sequence[str],
    functions: Mapping[str, FunctionType],
    helpers: Sequence[FunctionType],
) -> Any:
    """The class of `self`."""
    name = f"Model_{identity}"
    if name not in globals():
        globals()[name] = namedtuple(name, fields, module=__name__)
        _bind(globals()[name], functions, **_CHECKED)
        for helper in helpers:
            register_jitable(**_CHECKED)(helper)
    return globals()[name]


class Interpreted(NamedTuple):
    """A `self` whose hooks call back into Python, which gives NaN after an error."""

    python: Formulas


def _call_back(self: Interpreted, world: World, agent: int = 0) -> float:
    result = evaluate(self.python, world.agents.status[HOOK], self.python.numbers)
    if math.isnan(result):
        raise RuntimeError
    return result


_bind(Interpreted, dict.fromkeys(HOOKS, _call_back))


class PythonWorld:
    """`world` for methods that are not compiled. Its own are, so the numbers are the same."""

    def __init__(self, world: World) -> None:
        self.size, self.strategies, self.beta = world[:3]
        self._status, self._kind = world.agents.status, type(world.dynamics.institution).__name__
        self._world = Stored(world, self._kind)

    @property
    def time(self) -> int:
        return int(self._status[TIME])

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in OF_WORLD:
            raise AttributeError(f"world has no {name}")

        def call(*arguments: Any) -> Any:
            try:
                return _from_python(name, self._kind)(self._world, *map(operator.index, arguments))
            except IndexError:
                raise IndexError(f"world.{name}: {faults.cause(self._status)}.") from None

        return call


@cache
def _from_python(name: str, institution: str) -> Callable[..., Any]:
    method: Callable[..., Any] = getattr(methods, name).py_func
    return entry_point(method, f"world-{name}-{institution}")


class Interpreter:
    """It runs the hooks of a plain instance for the kernel, and keeps the `error` of one."""

    def __init__(self, instance: Any, world: World) -> None:
        self._instance, self._world, self._status = (
            instance,
            PythonWorld(world),
            world.agents.status,
        )
        self._callback = _CALLBACK(self._run)
        self.error: BaseException | None = None
        address = ctypes.cast(self._callback, ctypes.c_void_p).value
        self.model = Interpreted(Formulas(address or 0, world.agents.moves))

    def _run(self, hook: int, *_: object) -> float:
        agent = [int(self._status[AGENT])] if hook in (UPDATE, COOPERATION) else []
        try:
            result = getattr(self._instance, list(HOOKS)[hook])(self._world, *agent)
            share = float(result) if hook == COOPERATION else 0.0
        except BaseException as error:
            self.error = error
            return math.nan
        return -1.0 if math.isnan(share) else share
