"""Gambit's .nfg format, with a list of payoffs or with outcomes."""

import math
import re
from typing import Any

import numpy as np

from guilt.game.matrix import Cells, Matrix, RoleCells
from guilt.readers.delimited import Row
from guilt.readers.games import numerals
from guilt.readers.games.cells import Sheet, payoffs_of
from guilt.readers.games.pairs import are_symmetric
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"\s*(NFG\s+1|EFG\s+2)\s+[RD]\b")
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[{}]|[^\s,{}"]+', re.DOTALL)


def read(file: TextFile, source: Matrix) -> tuple[Cells | RoleCells, list[str]]:
    if file.text.lstrip().startswith("EFG"):
        raise file.error(1, "this is a game tree. In Gambit, export its strategic form as .nfg.")
    try:
        _, _, _, _, players, strategies, *data = _nested(file.text)
        names = [_names(each, most=len(file.text)) for each in strategies]
        profiles = _profiles([each for each in data if each[:1] != '"'], len(players))
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise file.error(1, "this is not a whole .nfg file. Export it again.") from None
    shape = list(map(len, names))
    if len(names) != len(players) or len(profiles) != math.prod(shape):
        raise file.error(
            1, f"{len(profiles)} sets of payoffs follow, not {math.prod(shape)}. Export it again."
        )
    if len(shape) < 2 or min(shape) < 2 or any(len(set(own)) < len(own) for own in names):
        raise file.error(
            1,
            "a game needs two or more players, each with two or more strategies of distinct names.",
        )
    sheet = Sheet(file, source.model_copy(update={"decimal": "point"}), [], None)
    cells = payoffs_of(sheet, [Row(1, list(profile)) for profile in profiles])
    # The first player's strategy changes fastest.
    numbers = np.arange(len(profiles)).reshape(shape, order="F")
    if len(shape) == 2 and shape[0] == shape[1]:
        is_reordered = sorted(names[0]) == sorted(names[1])
        square = numbers[:, list(map(names[1].index, names[0]))] if is_reordered else numbers
        own, other = ([[cells[n][player] for n in row] for row in square] for player in (0, 1))
        if are_symmetric(own, other):
            return Cells(own, names[0], str(file.path)), []
    roles = ["row", "column"] if len(shape) == 2 else [f"player{i + 1}" for i in range(len(shape))]
    earns = {
        role: {
            name: [cells[n][player] for n in numbers.take(i, player).ravel()]
            for i, name in enumerate(names[player])
        }
        for player, role in enumerate(roles)
    }
    return RoleCells(earns), []


def _nested(text: str) -> list[Any]:
    """The tokens, with a list for each pair of braces."""
    lists: list[list[Any]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "{":
            lists.append([])
        elif token == "}":
            closed = lists.pop()
            lists[-1].append(closed)
        else:
            lists[-1].append(token)
    (outermost,) = lists
    return outermost


def _names(strategies: str | list[str], most: int) -> list[str]:
    """From a player's list of strategies, or their number."""
    if isinstance(strategies, list):
        names = [name[1:-1].replace('\\"', '"') for name in strategies]
        return [name or f"S{i + 1}" for i, name in enumerate(names)]
    return [f"S{i + 1}" for i in range(min(int(strategies), most))]


def _profiles(data: list[Any], players: int) -> list[tuple[str, ...]]:
    """All players' payoffs, for each choice of their strategies."""
    if isinstance(data[0], list):
        outcomes = {str(i): tuple(outcome[1:]) for i, outcome in enumerate(data[0], start=1)}
        outcomes["0"] = ("0",) * players
        profiles = [outcomes[number] for number in data[1:]]
    else:
        profiles = list(zip(*(data[i::players] for i in range(players)), strict=True))
    if any(len(profile) != players for profile in profiles):
        raise ValueError("an outcome lacks a payoff")
    if not all(numerals.is_numeral(payoff) for profile in profiles for payoff in profile):
        raise ValueError("a payoff is no number")
    return profiles
