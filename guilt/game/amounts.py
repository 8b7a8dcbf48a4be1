"""A strategy's chances and costs: numbers, or formulas over the payoff's parameters.

They are worked out in fractions. In floats 1 - 0.7 - 0.3 is 6e-17, and in an endless game a
chance that small decides as much as any other.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from guilt.errors import InputError
from guilt.game.formula import Formula, FormulaError, parse
from guilt.game.game import as_float
from guilt.game.parameters import Parameters, cited

ROUNDING = 1e-12  # what a root or a logarithm may leave beyond a bound


@dataclass(frozen=True)
class Amount:
    """A kind of number, by its bounds."""

    low: float
    high: float
    meaning: str

    def checked(self, given: Any) -> float | str:
        """A number, or the text of a formula that holds names. Raises ValueError for all else."""
        advice = f"Use {self.meaning}, as a number or a formula"
        try:
            if isinstance(given, str):
                formula = parse(given)
                if formula.names:
                    return given
                value = _Fractions(Parameters({})).evaluate(formula)
            else:
                value = math.nan if isinstance(given, bool) else as_float(given)
        except FormulaError as error:
            raise ValueError(f"{str(error).rstrip('?')}. {advice}") from None
        except TypeError:
            value = math.nan
        if (bounded := self._bounded(value)) is None:
            raise ValueError(f"is not an option. {advice}")
        return bounded

    def value(self, amount: float | str, parameters: Parameters, place: str) -> float:
        """Of what `checked` returned. Messages call it `place`."""
        if not isinstance(amount, str):
            return amount
        formula = parameters.formula(amount, place)
        try:
            value = _Fractions(parameters).evaluate(formula)
        except FormulaError as error:
            cause = str(error)
        else:
            if (bounded := self._bounded(value)) is not None:
                return bounded
            cause = f"must be {self.meaning}, but is {value:.13g}"
        raise InputError(
            f"{cited(place, amount)} {cause} at {parameters.setting(formula)}. "
            "Change the formula or its values."
        )

    def _bounded(self, value: float) -> float | None:
        is_within = self.low - ROUNDING <= value <= self.high + ROUNDING
        return float(min(max(self.low, value), self.high)) if is_within else None


CHANCE = Amount(0, 1, "a chance from 0 to 1")
COST = Amount(-1e9, 1e9, "a cost within ±1e9")


class _Fractions(dict[str, Any]):
    """The parameters' values, each worked out when a formula first asks for it."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters

    def __missing__(self, name: str) -> Fraction:
        self._parameters[name]  # raises if it has no value
        definition = self._parameters.used[name]
        value = self.evaluate(parse(definition)) if isinstance(definition, str) else definition
        self[name] = fraction = _meant(value)
        return fraction

    def evaluate(self, formula: Formula) -> float:
        program = [
            step._replace(argument=_meant(step.argument)) if step.operation == "number" else step
            for step in formula.program
        ]
        return replace(formula, program=tuple(program)).evaluate(self)


def _meant(number: float) -> Fraction:
    """1/3 for the float nearest to it, and otherwise the decimal that the float prints as."""
    simple = Fraction(number).limit_denominator(10**6)
    return simple if float(simple) == number else Fraction(repr(number))
