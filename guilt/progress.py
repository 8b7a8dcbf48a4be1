"""How long work reports to whoever waits for it."""

from collections.abc import Callable

# Hears how much of the work in hand is done, from 0 to 1, and stops the work by raising.
Progress = Callable[[float], None]


def silent(share: float) -> None:
    """The `Progress` of work that nobody watches."""


def part_of(progress: Progress, number: int, parts: int) -> Progress:
    """That of one of so many equal parts of the work, counted from 0."""
    return lambda share: progress((number + share) / parts)
