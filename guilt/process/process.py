"""How strategies spread: the rule, the schedule, and where they start."""

from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator, model_validator

from guilt.checked import Checked, Real
from guilt.errors import InputError
from guilt.game.game import Game, strategy_index
from guilt.game.roles import RoleGame, spans_of
from guilt.process.nodes import Block, Nodes
from guilt.process.rules import RULES, Rule
from guilt.process.zealots import Zealots, checked_zealots

PRESENT = 0.05  # the share from which a strategy counts as present; a mixed run has two such
ROUNDING = 1e-12  # payoffs this close, relative to the largest, are equal


class Process(Checked):
    """How strategies spread. The defaults are the paper's."""

    beta: Real = Field(default=1, ge=0, le=1e12)
    mutation: Real = Field(default=0, ge=0, le=1)
    rule: Literal[*RULES] = "fermi"  # type: ignore[valid-type]
    schedule: Literal["async", "sync"] = "async"
    fitness: Literal["sum", "mean"] | None = None
    selection: Literal["exponential", "linear"] = "exponential"
    self_play: bool = False
    start: dict[str, Real] | tuple[Real, ...] | None = None
    place: dict[str, Literal["centre", "hub", "stripe"] | Nodes | Block] | None = None
    zealots: dict[str, Zealots] | None = None

    @field_validator("zealots", mode="before")
    @classmethod
    def _check_zealots(cls, value: Any) -> Any:
        return checked_zealots(value)

    @field_validator("place", mode="wrap")
    @classmethod
    def _place_names_nodes(cls, value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValueError:
            raise ValueError(
                "must put strategies at centre, hub, stripe, a block or a list of nodes, such as "
                "{D:centre}, {D:{block:20}}, {D:[0,1]} or {D:{label:[Ann,7]}}"
            ) from None

    @field_validator("start", mode="wrap")
    @classmethod
    def _start_is_numeric(cls, value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValueError:
            raise ValueError("must be frequencies, such as {C:0.9,D:0.1} or [0.9,0.1]") from None

    @model_validator(mode="after")
    def _schedule_suits_rule(self) -> Self:
        if self.update_rule.chooses_from_all and self.schedule == "sync":
            raise ValueError(
                f"schedule=sync has no meaning for rule={self.rule}, in which one agent is chosen "
                "from all to reproduce. Use schedule=async or another rule."
            )
        return self

    @model_validator(mode="after")
    def _selection_suits_rule(self) -> Self:
        if self.selection == "linear" and not self.update_rule.weighs_candidates:
            able = " or ".join(f"rule={name}" for name in RULES if RULES[name].weighs_candidates)
            raise ValueError(
                f"selection=linear has no meaning for rule={self.rule}, which weighs no "
                f"candidates. Use {able}, or leave selection out."
            )
        return self

    @property
    def update_rule(self) -> Rule:
        return RULES[self.rule]

    @property
    def absorbs(self) -> bool:
        """Whether nothing changes once all agents, zealots included, have one strategy."""
        return self.update_rule.imitates and not self.mutation

    def averages_payoffs(self, well_mixed: bool) -> bool:
        return well_mixed if self.fitness is None else self.fitness == "mean"

    def departures(self, well_mixed: bool) -> dict[str, Any]:
        """The keys on which this differs from the paper's process, with their values.

        `fitness` must have been filled in.
        """
        papers = Process(fitness="mean" if well_mixed else "sum")
        return {key: value for key, value in self if value != getattr(papers, key)}

    def start_frequencies(self, game: Game) -> NDArray[np.float64]:
        """Shape (q,). Strategies that `start` does not name share what it leaves."""
        shares = np.full(len(game.names), np.nan)
        if isinstance(self.start, tuple):
            if len(self.start) != len(shares):
                raise InputError(
                    f"start lists {len(self.start)} frequencies. "
                    f"Give one for each of {', '.join(game.names)}."
                )
            shares[:] = self.start
        elif self.start:
            for name, share in self.start.items():
                shares[strategy_index(game, name, "start")] = share
        for span in spans_of(game):
            own = shares[span]
            unnamed, given = np.isnan(own), np.nansum(own)
            rest = 1 - given if given < 1 - 1e-12 else 0
            own[unnamed] = rest / max(unnamed.sum(), 1)
            if own.min() < 0 or abs(own.sum() - 1) > 1e-9:
                each = " in each role" if isinstance(game, RoleGame) else ""
                raise InputError(
                    f"start={self.start} is no set of frequencies. "
                    f"Use numbers from 0 to 1 that sum to 1{each}."
                )
            own /= own.sum()
        return shares
