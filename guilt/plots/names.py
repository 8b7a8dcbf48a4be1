"""The pictures that can be asked for. Checking a name imports no matplotlib."""

from typing import Any, ClassVar, Literal

from pydantic import field_validator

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
    "square",
    "weak-selection",
    "samples",
]

# The variables that each picture can show. One of them is enough.
SHOWS: dict[Picture, set[str]] = {
    "frequency": {"frequency"},
    "heatmap": {"frequency", "fixation_low"},
    "phase": {"frequency"},
    "trajectory": {"trajectory"},
    "trade-off": {"measure"},
    "markov": {"log_fixation", "state_fixation_time"},
    "neighbourhood": {"neighbourhood"},
    "population": {"population"},
    "equilibria": {"equilibrium"},
    "fixation": {"fixation"},
    "simplex": {"frequency", "equilibrium"},
    "gradient": {"frequency", "equilibrium"},
    "square": {"frequency", "equilibrium"},
    "weak-selection": {"frequency_slope"},
    "samples": {"frequency"},
}
# The numbers of strategies, role by role, that a picture is for.
SHAPES: dict[Picture, tuple[list[int], str]] = {
    "simplex": ([3], "3 strategies"),
    "gradient": ([2], "2 strategies"),
    "square": ([2, 2], "2 roles of 2 strategies"),
}


class FigureKeys(Checked):
    prefix: ClassVar[str] = "figure."
    bands: Literal["auto", "interval", "sem", "none"] = "auto"
    marks: bool = True
    colours: dict[str, str] | None = None
    labels: dict[str, str] | None = None
    show: tuple[str, ...] | None = None

    @field_validator("show", mode="before")
    @classmethod
    def _takes_one(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("colours")
    @classmethod
    def _are_colours(cls, colours: dict[str, str] | None) -> dict[str, str] | None:
        from matplotlib.colors import is_color_like

        if not all(map(is_color_like, (colours or {}).values())):
            raise ValueError(
                "must give colours as matplotlib names them, such as teal or '#0072B2'"
            )
        return colours


class PictureChoice(Checked):
    pictures: tuple[Picture, ...] | None

    @field_validator("pictures", mode="before")
    @classmethod
    def _takes_one(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value
