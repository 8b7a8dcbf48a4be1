"""Running a behaviour's replicates, compiled or not, and saying what went wrong in them."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from guilt.errors import InputError
from guilt.kernel.state import Dynamics, Tally
from guilt.kernel.world import faults
from guilt.kernel.world.binding import Interpreter, model_class
from guilt.kernel.world.messages import COMPILE_ERRORS, place_and_cause
from guilt.kernel.world.state import AGENT, COOPERATION, FAULT, HOOK, UPDATE, Agents, Society, World
from guilt.process.conduct import INTERPRETED, Conduct
from guilt.process.definition import HOOKS
from guilt.simulation.society import SocietyLayout
from guilt.user_code.references import is_own, references

_DEBUG = "With behaviour.compile=false you get a traceback, and can use a debugger."
_ready: set[str] = set()  # the digests of the behaviours that have compiled

Kernel = Callable[[Society, str], None]  # runs replicates with the code of this name


def is_ready(conduct: Conduct) -> bool:
    return not conduct.is_compiled or conduct.target.digest in _ready


def run_society(layout: SocietyLayout, dynamics: Dynamics, tally: Tally, kernel: Kernel) -> Agents:
    """Run one thread's share of the replicates. Return the agents as the last one left them."""
    conduct, (agents, traits) = layout.conduct, layout.agents()
    attributes = conduct.definition.constants | conduct.values | traits
    try:
        if conduct.is_compiled:
            _compiled(conduct, agents, attributes, kernel)
        else:
            world = World(
                dynamics.size, len(dynamics.start), dynamics.beta, 0, agents, dynamics, tally
            )
            _interpreted(conduct, world, attributes, kernel)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if INTERPRETED in getattr(error, "__notes__", ()):
            raise
        raise _failure(conduct, agents, error) from None
    return agents


def _compiled(conduct: Conduct, agents: Agents, attributes: dict[str, Any], kernel: Kernel) -> None:
    definition, digest = conduct.definition, conduct.target.digest
    home, methods = conduct.target.name.partition(".")[0], list(definition.methods.values())
    functions = [
        each for _, each in references(conduct.target.loaded) if isinstance(each, FunctionType)
    ]
    helpers = [each for each in functions if each not in methods and is_own(each, home)]
    kind = model_class(digest, list(attributes), definition.methods, helpers)
    try:
        kernel(Society(agents, kind(**attributes)), kind.__name__)
    except COMPILE_ERRORS as error:
        place, cause = place_and_cause(error, [*methods, *helpers])
        raise InputError(
            f"{place or definition.name}: numba cannot compile this: {cause}. {_DEBUG}"
        ) from None
    _ready.add(digest)


def _interpreted(
    conduct: Conduct, world: World, attributes: dict[str, Any], kernel: Kernel
) -> None:
    instance = conduct.target.loaded()
    vars(instance).update(attributes)
    interpreter = Interpreter(instance, world)
    try:
        kernel(Society(world.agents, interpreter.model), "Interpreted")
    except RuntimeError:
        if interpreter.error is None:
            raise
    if interpreter.error is not None:
        interpreter.error.add_note(INTERPRETED)
        raise interpreter.error


def _failure(conduct: Conduct, agents: Agents, error: Exception) -> InputError:
    status = agents.status
    cause = faults.cause(status) if status[FAULT] else f"{type(error).__name__}: {error}"
    agent = f", for agent {status[AGENT]}" if status[HOOK] in (UPDATE, COOPERATION) else ""
    hook = f"{conduct.definition.name}.{list(HOOKS)[status[HOOK]]}"
    return InputError(f"{hook}{agent}: {cause.rstrip('.: ')}. {_DEBUG}")
