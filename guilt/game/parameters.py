"""The named parameters of a payoff group, and the formulas that use them."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from guilt.errors import InputError
from guilt.game.formula import Formula, FormulaError, Instruction, parse, substituted
from guilt.game.scopes import GAME, Scope, misuse

TRAIT = "the trait "  # begins the place of the measure that a behaviour's trait is


class Filled(NamedTuple):
    """A formula with its parameters filled in. Only the variables of its scope are left."""

    formula: Formula
    place: str  # for messages, as is `setting`
    setting: str

    def program(self, variables: Mapping[str, Sequence[Instruction]]) -> Sequence[Instruction]:
        """With these steps for its variables. Any other is of a strategy that is absent, so 0."""
        absent = {name: [Instruction("number", 0)] for name in self.formula.names}
        return substituted(self.formula, absent | dict(variables)).program

    def value(self, variables: Mapping[str, float], where: str, limit: float) -> float:
        """Raises `InputError`, which says `where` that was, unless it is within ±`limit`."""
        try:
            value = self.formula.evaluate(dict.fromkeys(self.formula.names, 0.0) | dict(variables))
        except FormulaError as error:
            cause = str(error)
        else:
            if math.isfinite(value) and abs(value) <= limit:
                return value
            cause = f"is beyond the limit of ±{limit:g}" if limit < math.inf else "is not finite"
        if self.place.startswith(TRAIT):
            raise InputError(f"{self.place} {cause} {where}. Correct the behaviour's code.")
        setting = f" at {self.setting}" if self.setting else ""
        fault = f"{cause} {where}".strip()
        raise InputError(
            f"{cited(self.place, self.formula.text)} {fault}{setting}. "
            "Change the formula; `a if test else b` can make an exception."
        )


class Parameters:
    """A definition is a number, or a formula of other parameters and of its user's variables.

    It is looked at only when a payoff needs it, so that `used` can tell a typo from a parameter.
    The names of the `strategies` serve only to explain a mistake.
    """

    def __init__(self, definitions: Mapping[str, Any], strategies: Sequence[str] = ()) -> None:
        self.strategies = strategies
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
            raise InputError(f"{name} varies, so it has no one value.")
        if name not in self._values:
            self._require([name])
        value = self._values[name]
        if isinstance(value, InputError):
            raise value
        return value

    def number(self, name: str) -> float:
        """The value of a parameter that must not vary."""
        self._require([name])
        self._check_names(self._formulas[name], f"payoff.{name}", GAME)
        return self[name]

    def value(self, payoff: Any, place: str) -> float:
        """Of a number or a formula. Messages call it `place`."""
        if isinstance(payoff, float) and math.isfinite(payoff):
            return payoff
        return self._evaluate(self.formula(payoff, place), place)

    def argument(self, written: Any) -> Any:
        """For a Python function: the value of a formula over the parameters, or else as written."""
        with suppress(FormulaError):
            formula = parse(written) if isinstance(written, str) else None
            if formula and len(formula.program) > 1 and {*formula.names} <= {*self.names}:
                return self.value(written, "payoff")
        return written

    def formula(self, payoff: Any, place: str, scope: Scope = GAME) -> Formula:
        """`payoff`, parsed. Every name that it needs is a parameter, or a variable of `scope`."""
        formula = self._parse(payoff, place)
        self._require(list(formula.names))
        self._check_names(formula, place, scope)
        return formula

    def filled(
        self, payoff: Any, place: str, scope: Scope, keeping: Collection[str] = ()
    ) -> Filled:
        """With every parameter's number, or its formula if that varies.

        The parameters in `keeping` stand for variables of the same names.
        """
        formula = self.formula(payoff, place, scope)
        programs: dict[str, Sequence[Instruction]] = {}
        varying = set(keeping)
        try:
            for name, own in self._formulas.items():
                if name in keeping:
                    continue
                value = self._values[name]
                is_constant = all(each in programs and each not in varying for each in own.names)
                if isinstance(value, float) and is_constant:
                    programs[name] = [Instruction("number", value)]
                else:
                    programs[name] = substituted(own, programs).program
                    varying.add(name)
            return Filled(substituted(formula, programs), place, self.setting(formula))
        except FormulaError as error:
            raise InputError(f"The formula {formula.text[:60]!r} {error}. Simplify it.") from None

    def setting(self, formula: Formula) -> str:
        """The numbers that `formula` depends on, as overrides."""
        numbers = [name for name in self._needed(formula) if not self._formulas[name].names]
        return " ".join(f"payoff.{name}={self[name]:.12g}" for name in numbers)

    def _needed(self, formula: Formula) -> list[str]:
        """The parameters that `formula` uses, by itself or through others."""
        names = [name for name in formula.names if name in self._formulas]
        for name in names:  # which grows meanwhile
            needed = [other for other in self._formulas[name].names if other in self._formulas]
            names += [other for other in needed if other not in names]
        return names

    def _check_names(self, formula: Formula, place: str, scope: Scope) -> None:
        users = [(f"payoff.{name}", self._formulas[name]) for name in self._needed(formula)]
        for own_place, own in [(place, formula), *users]:
            for name in own.names:
                if name not in self._definitions and name not in scope.variables:
                    cause = misuse(name, scope, self.strategies, self.names)
                    raise InputError(f"{cited(own_place, own.text)} {cause}")

    def _require(self, names: list[str]) -> None:
        new: dict[str, Formula] = {}
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name in self._definitions and name not in self._formulas and name not in new:
                new[name] = self._parse(self._definitions[name], f"payoff.{name}")
                waiting += new[name].names
        needs = {name: new[name].names for name in new}
        try:
            order = list(TopologicalSorter(needs).static_order() if any(needs.values()) else new)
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
            return parse(str(payoff))
        except FormulaError as error:
            raise InputError(f"{cited(place, payoff)} {str(error).rstrip('?')}.") from None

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
