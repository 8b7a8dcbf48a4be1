"""method=auto, which stands for another method."""

from collections.abc import Collection

NAME = "auto"
NOTE = (
    "method=auto takes the exact chain for the paper's well-mixed process, "
    "and simulates the other points."
)


def choose(departures: Collection[str], well_mixed: bool, has_behaviour: bool) -> str:
    """`departures` are the keys on which the process differs from the paper's."""
    if well_mixed and not has_behaviour and set(departures) <= {"beta"}:
        return "markov"
    return "simulation"
