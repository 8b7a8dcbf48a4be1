"""A strategy of the iterated game: a first move and the traits of its guilt."""

from typing import Literal, Self

from pydantic import Field, model_validator

from guilt.checked import Checked, Whole

MAX_THRESHOLD = 1000
PAPER_STRATEGIES = ("C", "D", "DGDN", "DGCN", "DGDS", "DGCS")


class Strategy(Checked):
    """A first move and three traits.

    Attributes
    ----------
    first_move : "C" or "D"
        The move it intends until guilt changes its mind.
    emotional : bool
        Counts its defections, and pays γ for each one beyond the threshold G.
    adaptive : bool
        Intends C from the first time it pays γ.
    social : bool
        Pays γ_s at each defection to watch its partner, and counts no wrongdoing against one
        who defects and is unemotional.
    threshold : int, optional
        Its own G, in place of the game's.
    """

    first_move: Literal["C", "D"]
    emotional: bool = False
    adaptive: bool = False
    social: bool = False
    threshold: Whole | None = Field(default=None, ge=0, le=MAX_THRESHOLD)

    @model_validator(mode="after")
    def _traits_need_emotion(self) -> Self:
        if not self.emotional and (self.adaptive or self.social or self.threshold is not None):
            raise ValueError(
                "emotional is false, so adaptive, social and threshold would do nothing. "
                "Set emotional: true, or remove them."
            )
        return self
