"""Seeding igraph without disturbing the program that guilt runs in.

igraph has one random generator for each process. It can be replaced but not read, so it cannot be
put back. Unless the process is guilt's own, igraph therefore draws in a child process.
"""

import atexit
import os
import pickle
import random
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from guilt.children import start_module

Result = TypeVar("Result")

_is_own_process = False
_lock = threading.Lock()
_children: dict[int, "subprocess.Popen[bytes]"] = {}  # by our process id, which a fork changes


def claim_process() -> None:
    """Declare that nothing but guilt uses igraph in this process."""
    global _is_own_process
    _is_own_process = True


def with_seeded_igraph(seed: str, function: Callable[..., Result], *arguments: Any) -> Result:
    """``function(igraph, *arguments)``, which must be possible to pickle."""
    with _lock:
        if _is_own_process:
            return _call(seed, function, arguments)
        result = _ask_child((seed, function, arguments))
    if isinstance(result, Exception):
        raise result
    return cast(Result, result)


class _InterruptibleRandom(random.Random):
    """igraph holds the GIL. Only while it calls Python code can a signal be handled."""

    def getrandbits(self, k: int, /) -> int:
        return super().getrandbits(k)

    def random(self) -> float:
        return super().random()


def _call(seed: str, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
    import igraph

    igraph.set_random_number_generator(_InterruptibleRandom(seed))
    return function(igraph, *arguments)


def _ask_child(request: object) -> object:
    if os.getpid() not in _children:
        _children[os.getpid()] = start_module(__name__)
    child = _children[os.getpid()]
    assert child.stdin and child.stdout
    try:
        pickle.dump(request, child.stdin)
        child.stdin.flush()
        return pickle.load(child.stdout)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        _end_child()
        raise MemoryError("The process that builds networks died, perhaps out of memory.") from None
    except BaseException:  # interrupted: its answer would pass for the next one
        _end_child()
        raise


@atexit.register
def _end_child() -> None:
    child = _children.pop(os.getpid(), None)
    if child is not None:
        with suppress(BrokenPipeError), child:
            child.kill()


def _serve() -> None:
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        answer: object
        try:
            answer = _call(*pickle.load(sys.stdin.buffer))
        except Exception as error:
            answer = error
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
