"""The pictures that can be asked for. Checking a name imports no matplotlib."""

from typing import Literal

from guilt.checked import Checked

Picture = Literal[
    "frequency",
    "phase",
    "trajectory",
    "markov",
    "neighbourhood",
    "population",
    "equilibria",
    "fixation",
]

# The methods whose results each picture can show.
SOURCE_METHODS: dict[Picture, set[str]] = {
    "frequency": {"markov", "simulation", "replicator"},
    "phase": {"markov", "simulation", "replicator"},
    "trajectory": {"simulation", "replicator"},
    "markov": {"markov"},
    "neighbourhood": {"simulation"},
    "population": {"simulation"},
    "equilibria": {"equilibria"},
    "fixation": {"fixation"},
}


class PictureChoice(Checked):
    pictures: tuple[Picture, ...] | None
