"""What a command has for as long as it runs: its folder, its tracker and its signal handlers."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from guilt.experiment.folder import new_folder, require_writable_cache
from guilt.experiment.interruption import Interruption
from guilt.experiment.plan import Plan
from guilt.experiment.tracker import Tracker


class Invocation(NamedTuple):
    folder: Path
    tracker: Tracker
    interruption: Interruption


@contextmanager
def invoke(plan: Plan, name: str | None) -> Iterator[Invocation]:
    """Enter this before importing the numerical stack, so that MLflow loads meanwhile."""
    require_writable_cache(plan)
    folder = new_folder(plan, name)
    with Interruption() as interruption, Tracker(plan, interruption) as tracker:
        yield Invocation(folder, tracker, interruption)
