import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from guilt.game.formula import FormulaError, Instruction, parse, substituted
from guilt.kernel.formulas import evaluate_rows
from guilt.kernel.machine_code import compile_formulas
from tests.game.test_formula import compound

formulas = st.recursive(
    st.sampled_from(["A", "B", "size", "x", "0.5", "2"]), compound, max_leaves=9
)


def in_kernel(formula, **variables):
    steps = {name: [Instruction("variable", i)] for i, name in enumerate(variables)}
    value = np.empty(1)
    row = np.array([list(variables.values())], float)
    evaluate_rows(compile_formulas([substituted(formula, steps).program]), 0, row, value)
    return value[0]


@settings(max_examples=300)
@given(
    formulas, formulas.filter(lambda text: "x" not in text.replace("max", "").replace("exp", ""))
)
def test_the_kernel_agrees_with_the_parser_when_a_parameter_is_filled_in(text, parameter):
    filled = substituted(parse(text), {"x": parse(parameter).program})

    class Lazy(dict):
        def __missing__(self, _):
            return parse(parameter).evaluate(self)

    try:
        expected = parse(text).evaluate(Lazy(A=3.0, B=0.0, size=3.0))
    except FormulaError:
        expected = np.nan
    np.testing.assert_allclose(in_kernel(filled, A=3, B=0, size=3), expected)


@pytest.mark.parametrize("n", [-1, 0, 5, 5.5, 50, 1000, 1e300])
def test_comb_counts_the_ways_to_choose(n):
    formula = parse("comb(n, k)")
    for k in (-1, 0, 1, 2.5, 3, 5, 6, 25, 500):
        try:
            value = formula.evaluate({"n": n, "k": k})
        except FormulaError:
            value = np.nan
        np.testing.assert_equal(in_kernel(formula, n=n, k=k), value)
        if n % 1 or k % 1 or (n == 1e300 and k > 1):
            assert np.isnan(value)
        else:
            assert value == pytest.approx(math.comb(int(n), k) if 0 <= k <= n else 0, rel=1e-13)


@pytest.mark.parametrize("x", [-2.5, -2, 0, 0.999, 1e20])
def test_floor_rounds_down(x):
    assert (
        in_kernel(parse("floor(x)"), x=x) == parse("floor(x)").evaluate({"x": x}) == math.floor(x)
    )
