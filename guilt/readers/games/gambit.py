"""Gambit's .nfg format, with a list of payoffs or with outcomes."""

import re
from typing import Any

from guilt.errors import InputError
from guilt.game.matrix import Cells, Matrix
from guilt.readers.delimited import Row
from guilt.readers.games import numerals
from guilt.readers.games.cells import Sheet, payoffs_of
from guilt.readers.games.pairs import require_symmetric
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"\s*(NFG\s+1|EFG\s+2)\s+[RD]\b")
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[{}]|[^\s,{}"]+', re.DOTALL)


def read(file: TextFile, source: Matrix) -> tuple[Cells, list[str]]:
    if file.text.lstrip().startswith("EFG"):
        raise file.error(1, "this is a game tree. In Gambit, export its strategic form as .nfg.")
    try:
        _, _, _, _, players, strategies, *data = _nested(file.text)
        if len(players) != 2:
            raise file.error(1, f"the game has {len(players)} players. A matrix is for two.")
        names, other_names = (_names(each, most=len(file.text)) for each in strategies)
        profiles = _profiles([each for each in data if each[:1] != '"'])
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise file.error(1, "this is not a whole .nfg file. Export it again.") from None
    q = len(names)
    if q != len(other_names):
        raise file.error(
            1,
            f"the game is not symmetric: the players have {q} and {len(other_names)} strategies. "
            "One population needs a symmetric game.",
        )
    if len(profiles) != q * q:
        raise file.error(
            1, f"{len(profiles)} pairs of payoffs follow, not {q * q}. Export it again."
        )
    column = {name: j for j, name in enumerate(other_names)}
    order = [column[name] for name in names] if sorted(column) == sorted(names) else range(q)
    sheet = Sheet(file, source.model_copy(update={"decimal": "point"}), [], None)
    # The first player's strategy changes fastest.
    own, other = (
        payoffs_of(sheet, [Row(1, [profiles[j * q + i][player] for j in order]) for i in range(q)])
        for player in (0, 1)
    )
    require_symmetric(own, other, names)
    return Cells(own, names, str(file.path)), []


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


def _profiles(data: list[Any]) -> list[tuple[str, str]]:
    """Both payoffs, for each pair of strategies."""
    if isinstance(data[0], list):
        outcomes = {str(i): (own, other) for i, (_, own, other) in enumerate(data[0], start=1)}
        outcomes["0"] = "0", "0"
        profiles = [outcomes[number] for number in data[1:]]
    else:
        profiles = list(zip(data[::2], data[1::2], strict=True))
    if not all(numerals.is_numeral(payoff) for profile in profiles for payoff in profile):
        raise ValueError("a payoff is no number")
    return profiles
