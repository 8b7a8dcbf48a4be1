"""Numbers as spreadsheets and people write them."""

import re
from collections.abc import Iterable
from fractions import Fraction

_SIGNS = str.maketrans(
    dict.fromkeys("−–‒‐‑﹣－", "-") | {"⁄": "/", "∕": "/"} | dict.fromkeys("\xa0\u202f\u2009", " ")
)
_UNSIGNED = r"(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d{1,3})?"
_NUMERAL = re.compile(rf"[+-]?{_UNSIGNED}(?:/[+-]?{_UNSIGNED})?")
_MAX_LENGTH = 400


def _tidy(cell: str) -> str:
    text = cell.translate(_SIGNS).removeprefix("'")  # a spreadsheet's mark for "keep as text"
    return re.sub(r"(?<=[-+/]) +| +(?=/)", "", text)


def is_numeral(cell: str) -> bool:
    return len(cell) <= _MAX_LENGTH and _NUMERAL.fullmatch(_tidy(cell)) is not None


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks with which `cell` is a number: both, for 12 and for 1,234."""
    return {mark for mark in ".," if all(map(_pattern(mark).fullmatch, _terms(cell)))}


def value(cell: str, mark: str) -> float:
    """The double nearest to `cell`, read with the decimal `mark`."""
    terms = (term.replace(_grouping(mark), "").replace(mark, ".") for term in _terms(cell))
    numerator, *denominator = map(Fraction, terms)
    return float(numerator / denominator[0] if denominator else numerator)


def _terms(cell: str) -> Iterable[str]:
    return _tidy(cell).split("/")


def _grouping(mark: str) -> str:
    return "," if mark == "." else "."


def _pattern(mark: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{_grouping(mark)}]\d{{3}})+"
    return re.compile(rf"[+-]?(?:{whole})(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")
