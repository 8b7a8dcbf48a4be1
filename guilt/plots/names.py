"""The pictures that can be asked for. Checking a name imports no matplotlib."""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, field_validator

from guilt.checked import Checked
from guilt.errors import InputError, suggestion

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


# A list of one name may be written without its brackets.
_ONE_OR_MORE = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


class FigureKeys(Checked):
    prefix: ClassVar[str] = "figure."
    bands: Literal["auto", "interval", "sem", "none"] = "auto"
    marks: bool = True
    colours: dict[str, str] | None = None
    labels: dict[str, str] | None = None
    show: Annotated[tuple[str, ...] | None, _ONE_OR_MORE] = None

    @field_validator("colours")
    @classmethod
    def _are_colours(cls, colours: dict[str, str] | None) -> dict[str, str] | None:
        from matplotlib.colors import is_color_like

        if not all(map(is_color_like, (colours or {}).values())):
            raise ValueError(
                "must give colours as matplotlib names them, such as teal or '#0072B2'"
            )
        return colours

    @field_validator("labels")
    @classmethod
    def _can_be_typeset(cls, labels: dict[str, str] | None) -> dict[str, str] | None:
        for label in (labels or {}).values():
            if label.count("$") > 1:
                from matplotlib.mathtext import MathTextParser

                try:
                    MathTextParser("path").parse(label)
                except ValueError:
                    raise ValueError(
                        "has maths that matplotlib cannot typeset. "
                        "Mend it, or write \\$ for a dollar"
                    ) from None
        return labels

    @field_validator("show")
    @classmethod
    def _shows_something(cls, show: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if show == ():
            raise ValueError("shows nothing. Name a strategy, a measure or cooperation")
        return show

    def require_known(self, strategies: list[str], levels: list[str], swept: list[str]) -> None:
        """The `levels` are cooperation, the baseline and the measures, as far as there are any."""
        for key, known in (
            ("colours", strategies),
            ("show", [*strategies, *levels]),
            ("labels", ["x", "y", *strategies, *levels, *swept]),
        ):
            for name in getattr(self, key) or ():
                if name not in known:
                    hint = suggestion(name, known)
                    raise InputError(f"figure.{key}: the results have no {name}. {hint}")


class PictureChoice(Checked):
    pictures: Annotated[tuple[Picture, ...] | None, _ONE_OR_MORE]
