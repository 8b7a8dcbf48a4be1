import json

import numpy as np
import pytest

import guilt
from tests.plans import plan, write

HAWK_DOVE = """\
name: matrix
value: 2
cost: 3
loss: (value - cost) / 2
cooperators: [Dove]
rows:
  Hawk: [loss, max(value, 0, -cost)]
  Dove: [0, value / 2]
"""


def payoffs(line, **source):
    return [each.point.game.payoffs.tolist() for each in plan(line, **source).grid]


def test_a_parameter_becomes_a_dimension():
    line = "topology=wm strategies=classic payoff=general +payoff.r=0.25,1/2"
    result = guilt.sweep(*line.split(), "payoff.T=1+r", "payoff.S=(1-r)*R")
    assert result.payoff_r.values.tolist() == [0.25, 0.5]
    np.testing.assert_allclose(result.payoff_matrix.sel(payoff_r=0.25), [[1, 0.75], [1.25, 0]])
    assert json.loads(result.attrs["config"])["payoff"]["T"] == "1+r"


def test_rows_in_a_payoff_file():
    write("study/payoff/hawk-dove.yaml", HAWK_DOVE)
    expected = [[[0, 2], [0, 1]], [[-1, 2], [0, 1]]]
    assert payoffs("payoff=hawk-dove payoff.cost=2,4", config_dir="study") == expected


def test_a_parameter_need_serve_only_some_points():
    line = (
        "strategies=classic payoff=donation,general payoff.b=3*c +payoff.lambda=5 payoff.T=lambda"
    )
    assert payoffs(line) == [[[2, -1], [3, 0]], [[1, -1], [5, 0]]]


@pytest.mark.parametrize(
    "text",
    [
        "b-c,-c\nb,0",
        ",C,D\nC,b - c,-c\nD,b,0",
        ",b,c\nb,b - c,-c\nc,b,0",
        'C,D\n"max(b - c, 0)",-c\nb,c^2-1',
        "Donation\nC;b-c;-c\nD;b;0,0",
        "C b-c -c\nD b 0",
    ],
)
def test_formulas_in_a_matrix_file(text):
    write("game.csv", text)
    line = "payoff=matrix payoff.path=game.csv +payoff.b=3,4 +payoff.c=1"
    assert payoffs(line) == [[[2, -1], [3, 0]], [[3, -1], [4, 0]]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("payoff.bb=2", "payoff.bb is not a key of payoff=donation, and no formula uses it. Did"),
        ("+payoff.x=y +payoff.y=1", "payoff.x is not a key"),
        ("payoff.b=1+rr +payoff.r=1", "payoff.b=1+rr uses the unknown name rr. Did you mean r?"),
        ("payoff.b=x +payoff.x=2*b", "payoff.x needs payoff.b"),
        ("payoff.b=b", "payoff.b needs payoff.b, which is a cycle"),
        ("payoff.b=3+1/r +payoff.r=1,0", "payoff.b=3+1/r divides by zero at payoff.r=0"),
        ("payoff.b=9**9**9", "too large to be finite"),
        ("payoff.b=true", "must be a number or a formula"),
        ("payoff.b=nan", "must be a finite number"),
        ("payoff=matrix payoff.rows={A:[1,'log(r)'],B:[0,0]} +payoff.r=0", "A against B, 'log(r)'"),
        ("payoff=matrix payoff.rows={A:[1,2],B:[0]}", "payoff.rows.B has 1 payoff"),
        ("payoff=matrix payoff.rows=[[1,2],[0,1e13]]", "S2 against S2"),
        ("payoff=matrix payoff.rows=3", "a list of payoffs"),
        ("payoff=matrix payoff.rows=[[1]] payoff.path=game.csv", "both give a matrix"),
        ("payoff=matrix payoff.path=game.csv +payoff.r=0", "line 2: payoff 1, '1/r', divides by"),
        ("payoff=matrix payoff.path=game.csv", "line 2: payoff 1, '1/r', is not a number"),
    ],
)
def test_refusals_name_the_cell_and_the_point(line, message):
    write("game.csv", "1,2\n1/r,4")
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    assert message in str(refusal.value)


def test_yamls_octal_and_base_sixty_numbers_do_not_change_a_game():
    write("study/payoff/odd.yaml", "name: matrix\nb: 010\nrows: [[b, 011], [0, 1]]")
    assert payoffs("payoff=odd", config_dir="study") == [[[10, 11], [0, 1]]]
    write("study/payoff/odd.yaml", "name: matrix\nrows: [[1, 1:2], [0, 1]]")
    with pytest.raises(guilt.InputError, match="S1 against S2, '1:2', has ':'"):
        payoffs("payoff=odd", config_dir="study")
