import ast
import math
import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from guilt.game.formula import MAX_LENGTH, MAX_NESTING, FormulaError, parse

VALUES = {"a": 2.5, "b": -3.0, "zero": 0.0, "ε": 0.1}
FUNCTIONS = {
    "min": min,
    "max": max,
    "abs": abs,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
}
OPERATORS = ["+", "-", "*", "/", "**", "<", "<=", ">", ">=", "==", "!=", "and", "or"]


def compound(parts):
    """Mostly without brackets, so that precedence decides."""
    return st.one_of(
        st.builds("{} {} {}".format, parts, st.sampled_from(OPERATORS), parts),
        st.builds("({} if {} else {})".format, *[parts.map("({})".format)] * 3),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), parts, parts),
        st.builds("{}({})".format, st.sampled_from(["abs", "exp", "log", "sqrt", ""]), parts),
        parts.map("-{}".format),
    )


atoms = st.sampled_from([*VALUES, "1.0", "2.", ".5", "3e0", "0.0"])


@settings(max_examples=600)
@given(st.recursive(atoms, compound, max_leaves=12))
@example("-a ** 2. ** .5")
@example("b < zero < a == a")
@example("1.0 if zero else 2. if zero else b")
def test_a_formula_means_what_python_means(text):
    try:
        expected = eval(compile(ast.parse(text, mode="eval"), "", "eval"), FUNCTIONS | VALUES)
    except (ArithmeticError, TypeError, ValueError):
        with pytest.raises(FormulaError):
            parse(text).evaluate(VALUES)
        return
    try:
        assert parse(text).evaluate(VALUES) == pytest.approx(float(expected), rel=1e-14)
    except FormulaError as error:  # Python passes through complex numbers and infinity
        assert "**" in text or "exp" in text, error


@settings(max_examples=400)
@given(st.text("ab019.e+-*/^()<=>, if else and or min_'[", max_size=30) | st.text(max_size=20))
@example("9**9**9")
@example("(" * 400 + "1" + ")" * 400)
@example("-" * 900 + "1")
@example("2**" * 300 + "2")
@example("1 if 0 else " * 80 + "1")
@example("1+" * 499 + "1")
@example("1e999")
@example("__import__('os').getcwd()")
def test_any_text_gives_a_finite_number_or_a_formula_error(text):
    try:
        formula = parse(text)
        assert math.isfinite(formula.evaluate(dict.fromkeys(formula.names, 2.0)))
    except FormulaError as error:
        assert "\n" not in str(error)


@given(st.integers(0, 400))
def test_brackets_nest_up_to_the_limit(depth):
    text = "(" * depth + "a" + ")" * depth
    if depth <= MAX_NESTING:
        assert parse(text).evaluate(VALUES) == 2.5
    else:
        with pytest.raises(FormulaError, match="nested beyond the limit of 32"):
            parse(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("2^3^2", 512), ("1 + 2^2 × 3", 13), ("1 / zero if zero else 7", 7), ("zero and 1 / zero", 0)],
)
def test_powers_and_sides_that_are_not_taken(text, value):
    assert parse(text).evaluate(VALUES) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9**9**9", "too large to be finite"),
        ("1e308 * 10 > 0", "too large to be finite"),
        ("b ** 0.5", "not a finite, real number"),
        ("log(zero)", "not a finite, real number"),
        ("2a", "has 'a' where it needs an operator"),
        ("(a + 1", "ends where it needs )"),
        ("a.real.imag", "has '.'"),
        ("sqr(a)", "Did you mean sqrt"),
        ("min(a)", "takes two or more"),
        ("1" + " " * MAX_LENGTH, "limit of 1,000 characters"),
    ],
)
def test_refusals_give_the_cause(text, message):
    with pytest.raises(FormulaError, match=re.escape(message)):
        parse(text).evaluate(VALUES)
