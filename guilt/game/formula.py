"""Formulas in named numbers. They are parsed here, and never reach Python's own compiler.

    choice     = either ["if" either "else" choice]
    either     = both {"or" both}
    both       = comparison {"and" comparison}
    comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = ("+" | "-") signed | atom [("**" | "^") signed]
    atom       = number | name | query "(" strategy ")"
               | function "(" choice {"," choice} ")" | "(" choice ")"

The meaning is Python's, in floating point, with true as 1 and false as 0. A query such as
count(C) is one name, and so is a role's strategy, such as seller.Honest.
"""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from guilt.errors import suggestion

MAX_LENGTH = 1000  # characters
MAX_NESTING = 32
_MAX_STEPS = 10_000


class FormulaError(ValueError):
    """Its message continues a sentence about the formula."""


def _comb(n: float, k: float) -> float:
    """The ways to choose k of n, which may be 0. `kernel.machine_code` takes the same steps."""
    if n % 1 or k % 1:
        raise FormulaError("gives comb a number that is not whole")
    ways, fewer, chosen = float(0 <= k <= n), min(k, n - k), 1
    while chosen <= fewer and ways < math.inf:
        ways = ways * (n - fewer + chosen) / chosen
        chosen += 1
    return ways


_BINARY: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
    "min": min,
    "max": max,
    "comb": _comb,
}
_UNARY: dict[str, Callable[[float], float]] = {
    "negate": operator.neg,
    "abs": abs,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "floor": lambda x: x // 1,
}
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_SKIPPING = {"skip", "if", "and", "or", *_COMPARISONS}
_FUNCTIONS = ("min", "max", "abs", "exp", "log", "sqrt", "floor", "comb")
QUERIES = ("count", "share", "near", "plays")
_KEYWORDS = ("if", "else", "and", "or")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUERY = rf"""(?:{"|".join(QUERIES)})\s*\((?:\s*"[^"]*"\s*|\s*'[^']*'\s*|[^()]*)\)"""
_TOKEN = re.compile(rf"{_QUERY}|{_NUMBER}|\w+(?:\.[^\W\d]\w*)?|\*\*|[<>=!]=|\S")
_SYMBOLS = str.maketrans({"−": "-", "×": "*", "·": "*", "^": "**", "≤": "<=", "≥": ">="})


class Values(Protocol):
    def __getitem__(self, name: Any, /) -> float: ...


class Instruction(NamedTuple):
    """A step of a stack machine. The argument is a number, a name, a position or steps to skip."""

    operation: str
    argument: Any = 0


Program = list[Instruction]


@dataclass(frozen=True)
class Formula:
    text: str
    program: tuple[Instruction, ...]
    names: tuple[str, ...]  # in every branch

    @property
    def may_jump(self) -> bool:
        """False if it is sure to be continuous in its names."""
        return any(step.operation in (*_SKIPPING, "floor") for step in self.program)

    def evaluate(self, values: Values) -> float:
        """Only the names in the branches that are taken are looked up."""
        stack: list[float] = []
        position = 0
        while position < len(self.program):
            try:
                position += 1 + _execute(self.program[position], stack, values)
            except ZeroDivisionError:
                raise FormulaError("divides by zero") from None
            except OverflowError:
                raise FormulaError("is too large to be finite") from None
        return float(stack[0])


def _execute(instruction: Instruction, stack: list[float], values: Values) -> int:
    """Return how many instructions to skip."""
    operation, argument = instruction
    if operation == "number":
        stack.append(argument)
    elif operation in ("name", "variable"):
        stack.append(values[argument])
    elif operation in _UNARY:
        stack.append(_finite(_UNARY[operation], stack.pop()))
    elif operation in _BINARY:
        right = stack.pop()
        stack.append(_finite(_BINARY[operation], stack.pop(), right))
    elif operation in _COMPARISONS:
        right = stack.pop()
        holds = _COMPARISONS[operation](stack.pop(), right)
        if holds and argument:  # in a < b < c, b goes on to the next comparison
            stack.append(right)
        else:
            stack.append(float(holds))
            return int(argument)
    elif operation == "skip":
        return int(argument)
    elif operation == "if":
        return 0 if stack.pop() else int(argument)
    elif bool(stack[-1]) == (operation == "or"):  # the left side of `and` or `or` decides
        return int(argument)
    else:
        stack.pop()
    return 0


def _finite(function: Callable[..., float], *arguments: float) -> float:
    try:
        result = function(*arguments)
    except FormulaError:
        raise
    except ValueError:
        raise FormulaError("is not a finite, real number") from None
    if not math.isfinite(result):
        raise OverflowError
    return result


def is_name(word: str) -> bool:
    return word.replace(".", "", 1).isidentifier() and word not in _KEYWORDS


@lru_cache(maxsize=4096)
def parse(text: str) -> Formula:
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"is beyond the limit of {MAX_LENGTH:,} characters")
    return _formula(text, _Parser(text).whole())


def _formula(text: str, program: Program) -> Formula:
    names = [argument for operation, argument in program if operation == "name"]
    return Formula(text, tuple(program), tuple(dict.fromkeys(names)))


class _Parser:
    """One method for each line of the grammar."""

    def __init__(self, text: str) -> None:
        self._tokens = [*_TOKEN.findall(text.translate(_SYMBOLS)), ""]
        self._position = 0
        self._depth = 0

    def whole(self) -> Program:
        program = self._choice()
        if self._next:
            raise self._unexpected("an operator such as *")
        return program

    def _choice(self) -> Program:
        program = self._either()
        if not self._take("if"):
            return program
        test = self._either()
        self._expect("else")
        with self._nested():
            otherwise = self._choice()
        then = [*program, Instruction("skip", len(otherwise))]
        return [*test, Instruction("if", len(then)), *then, *otherwise]

    def _either(self) -> Program:
        return self._logical("or", self._both)

    def _both(self) -> Program:
        return self._logical("and", self._comparison)

    def _logical(self, word: str, operand: Callable[[], Program]) -> Program:
        program = operand()
        while self._take(word):
            right = operand()
            program += [Instruction(word, len(right)), *right]
        return program

    def _comparison(self) -> Program:
        program = self._sum()
        links = []
        while symbol := self._take(*_COMPARISONS):
            links.append((symbol, self._sum()))
        chain: Program = []
        for symbol, right in reversed(links):
            chain = [*right, Instruction(symbol, len(chain)), *chain]
        return program + chain

    def _sum(self) -> Program:
        program = self._product()
        while symbol := self._take("+", "-"):
            program += [*self._product(), Instruction(symbol)]
        return program

    def _product(self) -> Program:
        program = self._signed()
        while symbol := self._take("*", "/"):
            program += [*self._signed(), Instruction(symbol)]
        return program

    def _signed(self) -> Program:
        if sign := self._take("+", "-"):
            with self._nested():
                program = self._signed()
            return [*program, Instruction("negate")] if sign == "-" else program
        program = self._atom()
        if self._take("**"):
            with self._nested():
                program += [*self._signed(), Instruction("**")]
        return program

    def _atom(self) -> Program:
        token = self._next
        if self._take("("):
            with self._nested():
                program = self._choice()
            self._expect(")")
            return program
        if re.fullmatch(_NUMBER, token):
            if not math.isfinite(float(token)):
                raise FormulaError("is too large to be finite")
            self._position += 1
            return [Instruction("number", float(token))]
        if re.fullmatch(_QUERY, token):
            self._position += 1
            query, _, strategy = token[:-1].partition("(")
            label = strategy.strip().strip("'\"")
            return [Instruction("name", f"{query.strip()}({label})")]
        if not is_name(token):
            raise self._unexpected("a number, a name or (")
        self._position += 1
        return self._call(token) if self._take("(") else [Instruction("name", token)]

    def _call(self, function: str) -> Program:
        if function in QUERIES:
            raise FormulaError(f"gives {function} a formula, but it takes a strategy's name")
        if function not in _FUNCTIONS:
            hint = suggestion(function, _FUNCTIONS + QUERIES).rstrip(".")
            raise FormulaError(
                f"calls {function}, which is no function; to multiply, use *. {hint}"
            )
        with self._nested():
            arguments = [self._choice()]
            while self._take(","):
                arguments.append(self._choice())
        self._expect(")")
        program, *others = arguments
        if function in _UNARY:
            if others:
                raise FormulaError(f"gives {function} several numbers, but it takes one")
            return [*program, Instruction(function)]
        if function == "comb" and len(others) != 1:
            raise FormulaError("must give comb two numbers, as in comb(n, k)")
        if not others:
            raise FormulaError(f"gives {function} one number, but it takes two or more")
        for other in others:
            program += [*other, Instruction(function)]
        return program

    @property
    def _next(self) -> str:
        return str(self._tokens[self._position])

    def _take(self, *wanted: str) -> str:
        """The next token if it is one of the `wanted`, or else ''."""
        token = self._next
        if token not in wanted:
            return ""
        self._position += 1
        return token

    def _expect(self, wanted: str) -> None:
        if not self._take(wanted):
            raise self._unexpected(wanted)

    def _unexpected(self, wanted: str) -> FormulaError:
        found = f"has {self._next!r}" if self._next else "ends"
        return FormulaError(f"{found} where it needs {wanted}")

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise FormulaError(f"is nested beyond the limit of {MAX_NESTING} levels")
        yield
        self._depth -= 1


def substituted(formula: Formula, programs: Mapping[str, Sequence[Instruction]]) -> Formula:
    """With a program in place of each of these names."""
    parts = [
        programs.get(step.argument, [step]) if step.operation == "name" else [step]
        for step in formula.program
    ]
    if sum(map(len, parts)) > _MAX_STEPS:
        raise FormulaError(
            f"takes more than {_MAX_STEPS:,} steps once its parameters are filled in"
        )
    program: Program = []
    for position, (operation, argument) in enumerate(formula.program):
        if operation in _SKIPPING:
            skipped = parts[position + 1 : position + 1 + argument]
            program.append(Instruction(operation, sum(map(len, skipped))))
        else:
            program += parts[position]
    return _formula(formula.text, program)
