"""A group game's formulas, run on the stack machine that `game.formula` describes."""

import math

from guilt.game.game import MAX_PAYOFF
from guilt.kernel.jit import compiled, entry_point, inlined, signed
from guilt.kernel.state import Floats, Formulas, Integers

OPERATIONS = (
    *("number", "count", "skip", "if", "and", "or"),
    *("negate", "abs", "exp", "log", "sqrt"),
    *("+", "-", "*", "/", "**", "min", "max"),
    *("<", "<=", ">", ">=", "==", "!="),
)
_NUMBER, _COUNT, _SKIP, _IF, _AND, _OR = range(6)
_NEGATE, _ABS, _EXP, _LOG, _SQRT = range(6, 11)
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _POWER, _MIN, _MAX = range(11, 18)
_LESS, _AT_MOST, _GREATER, _AT_LEAST, _EQUAL, _UNEQUAL = range(18, 24)


@inlined
def _unary(operation: int, x: float) -> float:
    if operation == _NEGATE:
        return -x
    if operation == _ABS:
        return abs(x)
    if operation == _EXP:
        return math.exp(x)
    return math.log(x) if operation == _LOG else math.sqrt(x)


@inlined
def _binary(operation: int, x: float, y: float) -> float:
    if operation == _ADD:
        return x + y
    if operation == _SUBTRACT:
        return x - y
    if operation == _MULTIPLY:
        return x * y
    if operation == _DIVIDE:
        return x / y
    if operation == _POWER:
        return math.pow(x, y)
    return min(x, y) if operation == _MIN else max(x, y)


@inlined
def _compare(operation: int, x: float, y: float) -> bool:
    if x < y:
        return operation in (_LESS, _AT_MOST, _UNEQUAL)
    if x > y:
        return operation in (_GREATER, _AT_LEAST, _UNEQUAL)
    return operation in (_AT_MOST, _AT_LEAST, _EQUAL)


@inlined
def _evaluate(formulas: Formulas, strategy: int, counts: Integers) -> float:
    """NaN if any step is not finite, or the result is beyond the limit."""
    stack, top = formulas.stack, -1
    position = formulas.starts[strategy]
    while position < formulas.starts[strategy + 1]:
        operation, argument = formulas.operations[position], formulas.arguments[position]
        position += 1
        skips = False
        if operation <= _COUNT:
            top += 1
            stack[top] = argument if operation == _NUMBER else counts[signed(argument)]
        elif operation == _SKIP:
            skips = True
        elif operation <= _OR:
            skips = (stack[top] != 0) == (operation == _OR)
            if operation == _IF or not skips:
                top -= 1
        elif operation <= _MAX:
            if operation <= _SQRT:
                stack[top] = _unary(operation, stack[top])
            else:
                top -= 1
                stack[top] = _binary(operation, stack[top], stack[top + 1])
            if not math.isfinite(stack[top]):
                return math.nan
        else:
            top -= 1
            holds = _compare(operation, stack[top], stack[top + 1])
            verdict = 1.0 if holds else 0.0
            stack[top] = stack[top + 1] if holds and argument else verdict
            skips = not holds
        if skips:
            position += signed(argument)
    return stack[0] if abs(stack[0]) <= MAX_PAYOFF else math.nan


@compiled
def fill_payoffs(formulas: Formulas, counts: Integers, payoffs: Floats) -> bool:
    """What each strategy earns in one group, or 0 if it is absent. Return whether all is finite."""
    is_finite = True
    for strategy in range(len(counts)):
        payoffs[strategy] = _evaluate(formulas, strategy, counts) if counts[strategy] else 0.0
        is_finite &= not math.isnan(payoffs[strategy])
    return is_finite


def _payoffs_in_groups(formulas: Formulas, groups: Integers, payoffs: Floats) -> None:
    for row in range(len(groups)):
        fill_payoffs(formulas, groups[row], payoffs[row])


payoffs_in_groups = entry_point(_payoffs_in_groups, "formulas")
