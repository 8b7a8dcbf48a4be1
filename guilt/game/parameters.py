"""The named parameters of a payoff group, and the formulas that use them."""

import math
from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

from guilt.errors import InputError, suggestion
from guilt.game.formula import Formula, FormulaError, Instruction, parse, substituted


class Parameters:
    """A definition is a number, or a formula of other parameters.

    It is looked at only when a payoff needs it, so that `used` can tell a typo from a parameter.
    In a group game, formulas may also use the `counts` of the strategies.
    """

    def __init__(self, definitions: Mapping[str, Any], counts: Collection[str] = ()) -> None:
        self._counts = counts
        self._definitions = definitions
        self._formulas: dict[str, Formula] = {}
        self._values: dict[str, float | InputError] = {}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._definitions)

    @property
    def used(self) -> dict[str, float | str]:
        """As they were defined; a formula that holds no name counts as its number."""
        used = {name: self._formulas[name] for name in self._definitions if name in self._formulas}
        return {name: each.text if each.names else self[name] for name, each in used.items()}

    def __getitem__(self, name: str) -> float:
        if name not in self._definitions:
            raise InputError(
                f"payoff.size cannot depend on {name}, which counts a group's members."
            )
        if name not in self._values:
            self._require([name])
        value = self._values[name]
        if isinstance(value, InputError):
            raise value
        return value

    def value(self, payoff: Any, place: str) -> float:
        """Of a number or a formula. Messages call it `place`."""
        if isinstance(payoff, float) and math.isfinite(payoff):
            return payoff
        return self._evaluate(self.formula(payoff, place), place)

    def formula(self, payoff: Any, place: str) -> Formula:
        """`payoff`, parsed. Every name in it is a parameter or a count."""
        formula = self._parse(payoff, place)
        self._require(list(formula.names))
        return formula

    def filled(self, formula: Formula, keeping: Collection[str]) -> Formula:
        """With every parameter's number, or its formula if that differs from group to group."""
        programs: dict[str, Sequence[Instruction]] = {}
        varying = set(keeping)
        try:
            for name, own in self._formulas.items():
                if name in keeping:
                    continue
                value = self._values[name]
                if isinstance(value, float) and varying.isdisjoint(own.names):
                    programs[name] = [Instruction("number", value)]
                else:
                    programs[name] = substituted(own, programs).program
                    varying.add(name)
            return substituted(formula, programs)
        except FormulaError as error:
            raise InputError(f"The formula {formula.text[:60]!r} {error}. Simplify it.") from None

    def setting(self, formula: Formula) -> str:
        """The numbers that `formula` depends on, as overrides."""
        names = [name for name in formula.names if name in self._formulas]
        for name in names:  # which grows meanwhile
            needed = [other for other in self._formulas[name].names if other in self._formulas]
            names += [other for other in needed if other not in names]
        numbers = [name for name in names if not self._formulas[name].names]
        return " ".join(f"payoff.{name}={self[name]:.12g}" for name in numbers)

    def _require(self, names: list[str]) -> None:
        new: dict[str, Formula] = {}
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name in self._definitions and name not in self._formulas and name not in new:
                new[name] = self._parse(self._definitions[name], f"payoff.{name}")
                waiting += new[name].names
        try:
            order = list(TopologicalSorter({name: new[name].names for name in new}).static_order())
        except CycleError as error:
            cycle = " needs ".join(f"payoff.{name}" for name in reversed(error.args[1]))
            raise InputError(f"{cycle}, which is a cycle. Give one of them a number.") from None
        for name in filter(new.__contains__, order):
            self._formulas[name] = new[name]  # after all that it needs
            try:
                self._values[name] = self._evaluate(new[name], f"payoff.{name}")
            except InputError as error:  # it matters only if a branch that is taken needs it
                self._values[name] = error

    def _parse(self, payoff: Any, place: str) -> Formula:
        if payoff is None:
            raise InputError(f"{place} needs a value. Give it a number or a formula.")
        if isinstance(payoff, bool) or not isinstance(payoff, int | float | str):
            raise InputError(f"{cited(place, payoff)} must be a number or a formula.")
        if isinstance(payoff, float) and not math.isfinite(payoff):
            raise InputError(f"{cited(place, payoff)} must be a finite number.")
        try:
            formula = parse(str(payoff))
        except FormulaError as error:
            raise InputError(f"{cited(place, payoff)} {str(error).rstrip('?')}.") from None
        known = [*self._definitions, *self._counts]
        for name in formula.names:
            if name not in known:
                hint = f"{suggestion(name, known)} " if known else ""
                raise InputError(
                    f"{cited(place, payoff)} uses the unknown name {name}. "
                    f"{hint}To define it, add +payoff.{name}=..."
                )
        return formula

    def _evaluate(self, formula: Formula, place: str) -> float:
        try:
            return formula.evaluate(self)
        except FormulaError as error:
            setting = self.setting(formula)
            where = f" at {setting}" if setting else ""
            raise InputError(
                f"{cited(place, formula.text)} {error}{where}. Change the formula or its values."
            ) from None


def cited(place: str, payoff: Any) -> str:
    text = " ".join(str(payoff).split())
    text = text if len(text) <= 60 else f"{text[:59]}…"
    return f"{place}, {text!r}," if " " in place else f"{place}={text}"
