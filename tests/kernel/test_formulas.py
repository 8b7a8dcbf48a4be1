import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from guilt.fitness.tables import formulas_of
from guilt.game.formula import FormulaError, parse, substituted
from guilt.game.group import Earnings, GroupGame
from guilt.kernel.formulas import payoffs_in_groups
from tests.game.test_formula import compound

formulas = st.recursive(
    st.sampled_from(["A", "B", "size", "x", "0.5", "2"]), compound, max_leaves=9
)


@settings(max_examples=300)
@given(
    formulas, formulas.filter(lambda text: "x" not in text.replace("max", "").replace("exp", ""))
)
def test_the_kernel_agrees_with_the_parser_when_a_parameter_is_filled_in(text, parameter):
    filled = substituted(parse(text), {"x": parse(parameter).program})
    game = GroupGame.__new__(GroupGame)  # without the check that would refuse some of these
    game.names, game.earnings = ("A", "B"), [Earnings(filled, "", "")] * 2
    payoffs = np.empty((1, 2))
    payoffs_in_groups(formulas_of(game), np.array([[3, 0]]), payoffs)

    class Lazy(dict):
        def __missing__(self, _):
            return parse(parameter).evaluate(self)

    try:
        expected = parse(text).evaluate(Lazy(A=3.0, B=0.0, size=3.0))
    except FormulaError:
        expected = np.nan
    np.testing.assert_allclose(payoffs[0], [expected if abs(expected) <= 1e12 else np.nan, 0])
