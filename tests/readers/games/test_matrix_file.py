import gzip
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from guilt import InputError
from guilt.game.matrix import Matrix, game_of
from guilt.game.parameters import Parameters
from guilt.readers.games.formats import read_cells

CLEAN = ",Hawk,Dové\nHawk,-2.5,4\nDové,0,1\n"
PAYOFFS = [[-2.5, 4], [0, 1]]


def read(content, **options):
    Path("game.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    cells, _ = read_cells(Matrix(name="matrix", path="game.csv", **options))
    return game_of(cells, Parameters({}), None)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "  "),
        CLEAN.replace(",", " ,\xa0"),
        CLEAN.replace("-", "−"),
        CLEAN.replace("-2.5", "-100/40"),
        CLEAN.replace("-2.5", '"-2,5"'),
        CLEAN.replace("-2.5", "-25E-1"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        "Hawks and doves, 1973\n\n" + CLEAN,
        "My game,,\n" + CLEAN,
        "# a comment\n" + CLEAN + "# another\n",
        "player" + CLEAN,
        CLEAN.replace("é", "e\u0301", 1),
        ",Hawk,Dové\n0,-2.5,4\n1,0,1\n",
        '"Hawk" "Dové"\n"1" -2.5 4\n"2" 0 1\n',
        ",0,1\nHawk,-2.5,4\nDové,0,1\n",
        '"","V1","V2"\n"Hawk",-2.5,4\n"Dové",0,1\n',
        CLEAN[1:],
        "Hawk,Dové\n-2.5,4\n0,1",
        "Hawk,-2.5,4\nDové,0,1",
        ",Dové,Hawk\nHawk,4,-2.5\nDové,1,0",
        ",,Hawk,Dové\n,Hawk,-2.5,4\n,Dové,0,1",
    ],
)
def test_saved_forms_give_the_same_game(content):
    game = read(content)
    assert game.names == ("Hawk", "Dové")
    np.testing.assert_array_equal(game.payoffs, PAYOFFS)


@pytest.mark.parametrize(
    "content", ["-2.5,4\n0,1", "Title\n-2,5;4\n0;1", "% game\n-2.5 4\n0 1", " -2.5  4\n 0  1\n"]
)
def test_unnamed_strategies_are_numbered(content):
    game = read(content)
    assert game.names == ("S1", "S2")
    np.testing.assert_array_equal(game.payoffs, PAYOFFS)


def test_numbers_as_names_as_pandas_writes_them():
    game = read(",0,1\n0,-2.5,4\n1,0,1\n")
    assert game.names == ("0", "1")
    np.testing.assert_array_equal(game.payoffs, PAYOFFS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: the file holds no table"),
        ("1,2\n3\n", "line 2: this row has 1 payoff where others have 2"),
        ("1,2,3\n4,5,6\n", "line 2: .* must be square"),
        ("1,2\n3,4\n5,6\n", "line 3: .* must be square"),
        ("1,2\n\n3,x\n", "line 3: payoff 2, 'x', is not a number"),
        ("1,x\n3,4\n", "line 1: payoff 2, 'x', is not a number"),
        ("1,2\nnan,4\n", "line 2: payoff 1, 'nan', is not a number"),
        ("1,,2\n1,2,3\n1,2,3", "line 1: payoff 2, '', is not a number"),
        ("1,2\n3,1/0\n", "line 2: '1/0' divides by zero"),
        ("1,2\n3,1e999\n", "line 2: .* beyond the limit"),
        ("1\t2\n3\t1,234\n", "line 2: '1,234' is ambiguous"),
        ("1;2\n3;1.234\n", "line 2: '1.234' is ambiguous"),
        ("1,5;2\n3;1.5\n", "line 2: '1.5' does not fit"),
        (",A,B\nA,1,2\nC,3,4\n", "line 1: the columns are named A, B but the rows A, C"),
        ("3,3\t0,5\n5,0\t1,1\n", "line 1: '0,5' looks like the payoffs of both players"),
        ('"A\nB",1,2\nC,3,4\n', "line 1: a quotation mark is not closed"),
        ("A,A\n1,2\n3,4\n", "line 1: Two strategies are named A"),
        ("A,B\n1,2,3\n1,2,3\n1,2,3\n", "line 1: the header has 2 names for 3 columns"),
        (("1," * 300 + "\n") * 300, "line 1: .* limit of 255 strategies"),
        (b"\xd0\xcf\x11\xe0\x00\x00abc", "line 1: this is not text"),
        ("3/3 1/5\n5/1 2/2\n", "line 1: .*format=pairs, or payoff.format=table"),
        ("0,0,3,3\n0,1,0,5\n1,0,5,0\n1,1,1,1\n", "line 1: .*format=table or payoff.format=long"),
        ("C,C,3\nC,D,0\nD,C,5\n", "line 3: D against D is missing"),
        ("Stag hunt\n4 0\n3 2\n", "line 1: 'Stag hunt' could be a title"),
        ("A = [3 5; 0 1]';\n", "line 1: .* changes the matrix"),
        (
            "$A = -\\begin{pmatrix} 3 & 0 \\\\ 5 & 1\\end{pmatrix}$",
            "line 1: '-' changes the matrix",
        ),
        ("(0.50),2\n0,1\n", "line 1: .* may be negative"),
        (",C,D,Total\nC,3,0,3\nD,5,1,6\nTotal,8,1,9\n", "line 4: Total is no strategy"),
        ("A = [3 0; 5 1]\nB = [3 5; 0 1]\n", "line 2: a second matrix"),
        (
            'NFG 1 R "" { "1" "2" "3" } { 1 1 1 } 1 1 1',
            "line 1: .* each with two or more strategies",
        ),
        (
            "\\begin{pmatrix} 1\\frac{1}{2} & 0 \\\\ 1 & 1\\end{pmatrix}",
            "line 1: .* is not a number",
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files_name_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"game.csv, {message}"):
        read(content)


def test_the_decimal_key_settles_an_ambiguity():
    assert read("1\t2\n3\t1,234\n", decimal="comma").payoffs[1, 1] == 1.234
    assert read("1\t2\n3\t1,234\n", decimal="point").payoffs[1, 1] == 1234


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("3,3 0,5\n5,0 1,1\n", {"format": "pairs"}),
        ("3, 3   0, 5\n5, 0   1, 1\n", {}),
        (",,Player 2\n,,C,D\nPlayer 1,C,(3,3),(0,5)\n,D,(5,0),(1,1)\n", {}),
        ("Stag hunt\n3 0\n5 1\n", {"header": False}),
        ("Payoff matrix\n3 0\n5 1\n", {}),
        (">> A\n\nA =\n\n   1.0e+03 *\n\n    0.0030         0\n    0.0050    0.0010\n", {}),
        ("     [,1] [,2]\n[1,]    3    0\n[2,]    5    1\n", {}),
        ("opponent,focal,payoff\nC,C,3\nC,D,5\nD,C,0\nD,D,1\n", {}),
        ('"","Var1","Var2","value"\n"1",C,C,3\n"2",D,C,5\n"3",C,D,0\n"4",D,D,1\n', {}),
        ("\\[ A = \\left(\\begin{array}{cc} 3 & 0 \\\\ 5 & 1 \\end{array}\\right). \\]", {}),
        ("C,C,3,3\nC,D,0,5\nD,D,1,1\n", {}),
        ("0,0,3,3\n0,1,0,5\n1,0,5,0\n1,1,1,1\n", {"format": "long"}),
        (
            "# PD\n\nText, here.\n\n| | **C** | **D** |\n|:-|-:|-:|\n"
            "| **C** | $3$ | 0 |\n| **D** | 5 | 1 |\n\nMore.",
            {},
        ),
        (
            r"""\begin{table}\begin{tabular}{cc|c|c|} % a game
            & \multicolumn{1}{c}{} & \multicolumn{2}{c}{Player $Y$}\\
            & \multicolumn{1}{c}{} & \multicolumn{1}{c}{$C$} & \multicolumn{1}{c}{$D$} \\\cline{3-4}
            \multirow{2}*{Player $X$} & $C$ & $(\frac{6}{2},3)$ & $(0,\mathbf{5})$ \\\cline{3-4}
            & $D$ & $(5,0)$ & $(1,1)$ \\\cline{3-4}
            \end{tabular}\end{table}""",
            {},
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_other_forms_of_the_prisoners_dilemma(content, options):
    assert read(content, **options).payoffs.tolist() == [[3, 0], [5, 1]]


def test_the_encoding_key_names_another_code_page():
    assert read("Ż,ř\n1,2\n3,4".encode("cp1250"), encoding="cp1250").names == ("Ż", "ř")


@given(
    st.integers(2, 5).flatmap(
        lambda q: st.lists(st.floats(-1e6, 1e6), min_size=q * q, max_size=q * q)
    ),
    st.sampled_from([",", ";", "\t", " ", " , "]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.booleans(),
    st.booleans(),
)
def test_any_matrix_survives_any_form(values, separator, encoding, newline, header, labels):
    matrix = np.reshape(values, (round(len(values) ** 0.5), -1))
    names = [f"s{i}" for i in range(len(matrix))]
    table = [[repr(value) for value in row] for row in matrix.tolist()]
    if separator == ";":
        table = [[cell.replace(".", ",") for cell in row] for row in table]
    if labels:
        table = [[name, *row] for name, row in zip(names, table, strict=True)]
    table = [names, *table] if header else table
    game = read(newline.join(map(separator.join, table)).encode(encoding))
    np.testing.assert_array_equal(game.payoffs, matrix)
    assert game.names[0] == ("s0" if header or labels else "S1")


@given(st.binary(max_size=40) | st.text('01.,;/e-" \t\nAB#', max_size=40).map(str.encode))
def test_any_bytes_give_a_game_or_a_message(content):
    try:
        assert len(read(content).names) >= 2
    except InputError as error:
        assert "game.csv" in str(error)
