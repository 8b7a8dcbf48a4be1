"""A game from Python: an array, a DataFrame, a `Game`, or a pair of tables."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from guilt.errors import InputError
from guilt.game.game import Game
from guilt.game.roles import Earnings, between_two


def is_pair(matrix: Any) -> bool:
    """Whether it is two tables: the payoffs of the row player, and those of the column player."""
    with suppress(TypeError, ValueError, KeyError):
        return len(matrix) == 2 and all(np.ndim(table) == 2 for table in matrix)
    return False


def earnings_of(pair: Any) -> Earnings:
    first, second = (pd.DataFrame(table) for table in pair)
    if first.shape != second.shape:
        raise InputError(
            f"The two matrices have the shapes {first.shape} and {second.shape}. Give both a row "
            "for each of the row player's strategies."
        )
    if all(isinstance(table, pd.DataFrame) for table in pair):
        if {*first.index} != {*second.index} or {*first.columns} != {*second.columns}:
            raise InputError("The two matrices name their strategies differently. Use one set.")
        second = second.loc[first.index, first.columns]
    rows, columns = (
        [f"S{i + 1}" for i in labels] if isinstance(labels, pd.RangeIndex) else list(labels)
        for labels in first.axes
    )
    return between_two(rows, columns, first.to_numpy().tolist(), second.to_numpy().tolist())


def as_game(matrix: Game | ArrayLike) -> Game:
    if isinstance(matrix, Game):
        return matrix
    if not isinstance(matrix, pd.DataFrame) or isinstance(matrix.columns, pd.RangeIndex):
        return Game(matrix)
    if isinstance(matrix.index, pd.RangeIndex):
        return Game(matrix, list(matrix.columns))
    if set(matrix.index) != set(matrix.columns):
        raise InputError("The matrix's rows and columns have different names. Use the same ones.")
    return Game(matrix[list(matrix.index)], list(matrix.index))
