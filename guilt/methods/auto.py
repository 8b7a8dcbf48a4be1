"""method=auto, which stands for another method."""

from guilt.process.process import Process

NAME = "auto"
NOTE = (
    "method=auto takes the exact chain for the paper's well-mixed process, "
    "and simulates the other points."
)


def choose(process: Process, well_mixed: bool, has_behaviour: bool) -> str:
    if well_mixed and not has_behaviour and process.departures(well_mixed).keys() <= {"beta"}:
        return "markov"
    return "simulation"
