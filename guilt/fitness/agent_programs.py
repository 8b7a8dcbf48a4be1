"""A scenario's bonuses and measures as compiled formulas, over the kernel's row of variables."""

import math
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from guilt.game.formula import Formula, Instruction, parse
from guilt.game.game import MAX_PAYOFF
from guilt.game.group import GroupGame
from guilt.game.parameters import Filled
from guilt.game.roles import RoleGame
from guilt.game.scopes import SIZE
from guilt.kernel.state import (
    BONUS,
    COUNTS,
    DEGREE,
    GROUP_SIZE,
    PAYOFF,
    POPULATION_SIZE,
    STRATEGY,
    Floats,
    Formulas,
)
from guilt.process.scenario import Scenario


class AgentPrograms:
    """Formula i is the bonus of strategy i, and formula q + m is measure m."""

    def __init__(self, scenario: Scenario, is_finite: bool = True) -> None:
        from guilt.kernel.machine_code import compile_formulas

        self._names = names = scenario.game.names
        traits = scenario.behaviour.scalars if scenario.behaviour else ()
        self.width = COUNTS + 3 * len(names) + len(traits)  # of a row of variables
        self._variables = _variables(names)
        for position, trait in enumerate(traits, start=self.width - len(traits)):
            self._variables[trait] = [Instruction("variable", position)]
        if isinstance(scenario.game, RoleGame) and is_finite:  # a share is of the strategy's role
            for name, size in zip(names, scenario.role_sizes().tolist(), strict=True):
                self._variables[f"share({name})"][1] = Instruction("number", size)
        nothing = Filled(parse("0"), "", "")
        measures = list((scenario.measures or {}).values())
        self._all = [*((scenario.bonus or {}).get(name, nothing) for name in names), *measures]
        self.formulas: Formulas = compile_formulas(
            [each.program(self._variables) for each in self._all]
        )
        # For each measure, whether it differs between an agent's groups.
        of_groups = {*names, SIZE} if isinstance(scenario.game, GroupGame) else set()
        self.in_groups = [not of_groups.isdisjoint(each.formula.names) for each in measures]

    def values(self, index: int, rows: Floats) -> Floats:
        """Of one formula, for each row of variables."""
        from guilt.kernel.formulas import evaluate_rows

        values = np.empty(len(rows))
        evaluate_rows(self.formulas, index, rows, values)
        for row in rows[~(np.abs(values) <= (MAX_PAYOFF if index < len(self._names) else np.inf))]:
            self.refuse(index, row)
        return values

    def refuse(self, index: int, row: Floats) -> NoReturn:
        """Raise the `InputError` that says why formula `index` fails for this row of variables."""
        filled, q = self._all[index], len(self._names)
        values = {
            name: Formula("", tuple(self._variables[name]), ()).evaluate(row)
            for name in filled.formula.names
        }
        filled.value(values, self._state(row, values), MAX_PAYOFF if index < q else math.inf)
        raise ArithmeticError(f"{filled.place} is not finite.")

    def _state(self, row: Floats, values: dict[str, float]) -> str:
        counts = row[COUNTS : COUNTS + len(self._names)]
        everyone = ", ".join(
            f"{n:.10g} {name}" for name, n in zip(self._names, counts, strict=True)
        )
        own = ", ".join(f"{name} = {value:.10g}" for name, value in values.items())
        agent = f"for an agent of {self._names[int(row[STRATEGY])]}{f' with {own},' if own else ''}"
        return f"{agent} in a population of {everyone}"


def _variables(names: Sequence[str]) -> dict[str, list[Instruction]]:
    """The steps that give each name its value."""

    def at(position: int) -> Instruction:
        return Instruction("variable", position)

    steps, q = {}, len(names)
    for i, name in enumerate(names):
        steps[name] = [at(COUNTS + 2 * q + i)]
        steps[f"count({name})"] = [at(COUNTS + i)]
        steps[f"share({name})"] = [at(COUNTS + i), at(POPULATION_SIZE), Instruction("/")]
        steps[f"near({name})"] = [at(COUNTS + q + i)]
        steps[f"plays({name})"] = [at(STRATEGY), Instruction("number", i), Instruction("==")]
    return steps | {
        "N": [at(POPULATION_SIZE)],
        "degree": [at(DEGREE)],
        "payoff": [at(PAYOFF)],
        "bonus": [at(BONUS)],
        "fitness": [at(PAYOFF), at(BONUS), Instruction("+")],
        SIZE: [at(GROUP_SIZE)],
    }
