"""The 2 × 2 game that is played in each round, once its formulas are worked out."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from guilt.checked import Checked, Real

Payoff = Annotated[Real, Field(ge=-1e9, le=1e9)]


class StageGame(Checked):
    """Any symmetric 2 × 2 game, by its reward, sucker's payoff, temptation and punishment."""

    prefix: ClassVar[str] = "payoff."
    name: str = "general"
    R: Payoff
    S: Payoff
    T: Payoff
    P: Payoff

    def outcomes(self) -> tuple[float, float, float, float]:
        return self.R, self.S, self.T, self.P


class PrisonersDilemma(StageGame):
    name: Literal["pd"]

    @model_validator(mode="after")
    def _is_dilemma(self) -> Self:
        if not (self.T > self.R > self.P > self.S and 2 * self.R > self.T + self.S):
            raise ValueError(
                f"payoff.R={self.R:g} payoff.S={self.S:g} payoff.T={self.T:g} payoff.P={self.P:g} "
                "is no prisoner's dilemma, which needs T > R > P > S and 2R > T + S. "
                "Change them, or use payoff=general."
            )
        return self


class DonationGame(Checked):
    """A cooperator pays the cost c to give its partner the benefit b."""

    prefix: ClassVar[str] = "payoff."
    name: Literal["donation"]
    b: Payoff
    c: Payoff = Field(gt=0)

    @model_validator(mode="after")
    def _is_dilemma(self) -> Self:
        if self.b <= self.c:
            raise ValueError(
                f"payoff.b={self.b:g} must be above payoff.c={self.c:g}, or cooperation gains "
                "nothing. Raise b, or use payoff=general."
            )
        return self

    def outcomes(self) -> tuple[float, float, float, float]:
        return self.b - self.c, -self.c, self.b, 0.0
