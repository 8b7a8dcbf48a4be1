"""igraph, imported late and with a random generator of our own."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

# igraph imports pyplot if it can, which takes a second. A process that is guilt's own may skip
# that; in a user's process it would break igraph.plot.
skip_matplotlib = False


def import_igraph() -> ModuleType:
    hidden = skip_matplotlib and not {"igraph", "matplotlib"} & sys.modules.keys()
    if hidden:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
    try:
        import igraph
    finally:
        if hidden:
            del sys.modules["matplotlib"]
    return igraph  # type: ignore[no-any-return]


@contextmanager
def seeded_igraph(seed: str) -> Iterator[ModuleType]:
    """Left alone, igraph draws from Python's global `random`."""
    igraph = import_igraph()
    igraph.set_random_number_generator(random.Random(seed))
    try:
        yield igraph
    finally:
        igraph.set_random_number_generator(random)
