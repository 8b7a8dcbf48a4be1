"""`zealots`: agents who play, earn and are copied, but never change."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from guilt.checked import Checked, Real, Whole
from guilt.errors import InputError
from guilt.process.nodes import Nodes

_EXAMPLES = "such as {count:5}, {share:0.2,at:hubs} or {at:[0,7]}"


class Zealots(Checked):
    """Those of one strategy."""

    count: Whole | None = Field(default=None, ge=0)
    share: Real | None = Field(default=None, ge=0, le=1)
    at: Literal["random", "hubs", "leaves"] | Nodes = "random"

    @field_validator("at", mode="wrap")
    @classmethod
    def _is_a_place(cls, value: Any, validate: Any) -> Any:
        try:
            return validate(value)
        except ValueError:
            raise ValueError(
                "must be random, hubs, leaves, or nodes such as [0,7] or {label:[Ann,Bo]}"
            ) from None

    @model_validator(mode="after")
    def _has_one_number(self) -> Self:
        given = [key for key in ("count", "share") if getattr(self, key) is not None]
        if given and not isinstance(self.at, str):
            raise ValueError(f"{given[0]} has no meaning beside a list of nodes. Set it to null.")
        if len(given) == 2:
            raise ValueError("count and share both say how many. Set one of them to null.")
        if not given and isinstance(self.at, str):
            raise ValueError("count needs a value. Set it, or share, or list nodes under at.")
        return self

    def number_among(self, agents: int) -> int:
        """A share is rounded as it is written, so that 0.35 of 10 is 4."""
        if isinstance(self.at, tuple):
            return len(set(self.at))
        if self.share is not None:
            return int((Decimal(repr(self.share)) * agents).to_integral_value(ROUND_HALF_UP))
        assert self.count is not None
        return self.count


def checked_zealots(written: Any) -> dict[str, Zealots] | None:
    """By strategy, in the order in which they take their nodes. A null leaves one out."""
    if written is None:
        return None
    if not isinstance(written, dict):
        raise InputError(f"zealots={written} must name strategies, as in zealots.C.count=5.")
    zealots = {}
    for name, keys in written.items():
        if isinstance(keys, dict):
            try:
                zealots[str(name)] = Zealots(**{str(key): keys[key] for key in keys})
            except InputError as error:
                raise InputError(f"zealots.{name}.{error}") from None
        elif keys is not None:
            raise InputError(f"zealots.{name}={keys} must say how many and where, {_EXAMPLES}.")
    return zealots or None
