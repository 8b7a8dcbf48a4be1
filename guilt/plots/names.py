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

# The variable that each picture shows.
SHOWS: dict[Picture, str] = {
    "frequency": "frequency",
    "phase": "frequency",
    "trajectory": "trajectory",
    "markov": "log_fixation",
    "neighbourhood": "neighbourhood",
    "population": "population",
    "equilibria": "equilibrium",
    "fixation": "fixation_low",
}


class PictureChoice(Checked):
    pictures: tuple[Picture, ...] | None
