"""Random games, written in every form and read back."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from guilt import InputError
from guilt.game.matrix import Matrix, RoleCells, game_of
from guilt.game.parameters import Parameters
from guilt.game.roles import role_game
from guilt.readers.games.formats import read_cells
from tests.readers.damage import damaged


def table(game, cell="{}"):
    names = [f"s{i}" for i in range(len(game))]
    rows = [
        [name, *(cell.format(game[i, j], game[j, i]) for j in range(len(game)))]
        for i, name in enumerate(names)
    ]
    return [["", *names], *rows]


def markdown(game, cell):
    head, *rows = (f"| {' | '.join(row)} |" for row in table(game, cell))
    return "\n".join([head, "|---" * (len(game) + 1) + "|", *rows])


def latex(game, cell):
    rows = " \\\\ \\hline\n".join(" & ".join(row) for row in table(game, cell))
    return f"\\begin{{tabular}}{{l|rr}}\n{rows}\n\\end{{tabular}}"


def pairs_of(game):
    return product(range(len(game)), repeat=2)


def gambit(game):
    payoffs = " ".join(f"{game[i, j]} {game[j, i]}" for j, i in pairs_of(game))
    return f'NFG 1 R "a {{game}}" {{ "1" "2" }} {{ {len(game)} {len(game)} }}\n{payoffs}'


def gambit_outcomes(game):
    names = " ".join(f'"s{i}"' for i in range(len(game)))
    outcomes = "\n".join(f'{{ "" {game[i, j]}, {game[j, i]} }}' for i, j in pairs_of(game))
    numbers = " ".join(str(i * len(game) + j + 1) for j, i in pairs_of(game))
    players = f'{{ "1" "2" }} {{ {{ {names} }} {{ {names} }} }}'
    return f'NFG 1 R "" {players}\n"a comment"\n{{ {outcomes} }}\n{numbers}'


FORMS = {
    "Markdown": lambda game: markdown(game, "{}"),
    "Markdown with pairs": lambda game: markdown(game, "{}, {}"),
    "LaTeX": lambda game: latex(game, "${}$"),
    "LaTeX with pairs": lambda game: latex(game, "$({},{})$"),
    "CSV with pairs": lambda game: "\n".join(map(",".join, table(game, '"{},{}"'))),
    "print": str,
    "repr": repr,
    "MATLAB's code": lambda game: f"A = [{'; '.join(' '.join(map(str, r)) for r in game)}];",
    "long": lambda game: "\n".join(f"s{i};s{j};{game[i, j]}" for i, j in pairs_of(game)),
    "long with both": lambda game: (
        "row,col,a,b\n" + "\n".join(f"{i},{j},{game[i, j]},{game[j, i]}" for i, j in pairs_of(game))
    ),
    "Gambit": gambit,
    "Gambit's outcomes": gambit_outcomes,
}
GAMES = st.integers(2, 6).flatmap(
    lambda q: st.lists(st.integers(-400, 400), min_size=q * q, max_size=q * q).map(
        lambda quarters: np.reshape(quarters, (q, q)) / 4
    )
)


def read(content):
    Path("game").write_bytes(content)
    cells, _ = read_cells(Matrix(name="matrix", path="game"))
    if isinstance(cells, RoleCells):
        return role_game(cells.earns, Parameters({}), {}, 10, None)
    return game_of(cells, Parameters({}), None)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=20)
@given(GAMES, st.sampled_from(["utf-8", "utf-16"]), st.sampled_from(["\n", "\r\n"]))
def test_every_form_gives_the_game(form, game, encoding, newline):
    content = FORMS[form](game).replace("\n", newline).encode(encoding)
    np.testing.assert_array_equal(read(content).payoffs, game)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=25)
@given(st.data())
def test_a_damaged_copy_gives_a_game_or_a_message(form, data):
    content = data.draw(damaged(FORMS[form](np.array([[3, 0], [5, 1.5]])).encode()))
    try:
        assert np.isfinite(read(content).payoffs).all()
    except InputError as error:
        assert "game" in str(error)


def cells_of(first, second, cell):
    rows = [
        [f"r{i}", *map(cell.format, own, other)]
        for i, (own, other) in enumerate(zip(first, second, strict=True))
    ]
    return [["", *(f"c{j}" for j in range(first.shape[1]))], *rows]


def gambit_players(*tables):
    players = " ".join(f'"{i}"' for i in range(len(tables)))
    payoffs = np.column_stack([table.ravel(order="F") for table in tables]).ravel()
    shape = " ".join(map(str, tables[0].shape))
    return f'NFG 1 R "" {{ {players} }} {{ {shape} }} {" ".join(map(str, payoffs))}'


ASYMMETRIC = {
    "CSV": lambda *both: "\n".join(map(",".join, cells_of(*both, '"({}, {})"'))),
    "tabs, under a title": lambda *both: (
        "A game\n" + "\n".join(map("\t".join, cells_of(*both, "{};{}")))
    ),
    "without names": lambda *both: "\n".join(
        " ".join(row[1:]) for row in cells_of(*both, "({},{})")[1:]
    ),
    "long": lambda first, second: (
        "row,col,a,b\n"
        + "\n".join(f"r{i},c{j},{first[i, j]},{second[i, j]}" for i, j in np.ndindex(first.shape))
    ),
    "Gambit": gambit_players,
}


def assert_earns(game, tables):
    assert game.shape == tables[0].shape
    earned = np.take_along_axis(game.payoffs, game.states, axis=1)
    np.testing.assert_array_equal(earned, np.column_stack([table.ravel() for table in tables]))


@pytest.mark.parametrize("form", ASYMMETRIC)
@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 2), (4, 4)])
def test_a_game_that_is_not_symmetric_gives_two_roles(form, shape):
    tables = np.random.default_rng(0).integers(-400, 400, (2, *shape)) / 4
    game = read(ASYMMETRIC[form](*tables).encode())
    assert game.roles == ("row", "column")
    assert_earns(game, tables)


def test_gambit_gives_any_number_of_players():
    tables = np.random.default_rng(0).integers(99, size=(3, 2, 3, 4))
    assert_earns(read(gambit_players(*tables).encode()), tables)


def test_a_long_header_says_whose_payoff_comes_first_and_a_missing_pair_is_named():
    rows = ["buyer,seller,seller_pay,buyer_pay", "U,L,1,2", "U,R,3,4", "D,L,5,6", "D,R,7,8"]
    assert_earns(read("\n".join(rows).encode()), np.array([[[2, 4], [6, 8]], [[1, 3], [5, 7]]]))
    with pytest.raises(InputError, match="D against R is missing"):
        read("\n".join(rows[:-1]).encode())
