"""The pictures that can be asked for. Checking a name imports no matplotlib."""

from typing import Literal

from guilt.checked import Checked

Picture = Literal[
    "frequency",
    "heatmap",
    "phase",
    "trajectory",
    "trade-off",
    "markov",
    "neighbourhood",
    "population",
    "equilibria",
    "fixation",
    "simplex",
    "gradient",
]

# The variables that each picture can show. One of them is enough.
SHOWS: dict[Picture, set[str]] = {
    "frequency": {"frequency"},
    "heatmap": {"frequency", "fixation_low"},
    "phase": {"frequency"},
    "trajectory": {"trajectory"},
    "trade-off": {"measure"},
    "markov": {"log_fixation"},
    "neighbourhood": {"neighbourhood"},
    "population": {"population"},
    "equilibria": {"equilibrium"},
    "fixation": {"fixation"},
    "simplex": {"frequency", "equilibrium"},
    "gradient": {"frequency", "equilibrium"},
}
STRATEGIES_NEEDED: dict[Picture, int] = {"simplex": 3, "gradient": 2}


class PictureChoice(Checked):
    pictures: tuple[Picture, ...] | None
