"""The table in a Markdown text."""

import re

from guilt.readers.delimited import Row
from guilt.readers.latex import plain_maths
from guilt.readers.text import TextFile

_RULE = re.compile(r"^(?=.*\|)(?=.*-)[ \t|:+-]+$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)(.+)\1")


def markdown_rows(file: TextFile) -> list[Row] | None:
    """None if there is no such table."""
    rule = _RULE.search(file.text)
    if rule is None:
        return None
    first = file.line_at(rule.start()) - 1
    rows = []
    for number, line in file.lines():
        if number < first or not line.strip() or _RULE.match(line):
            continue
        if "|" not in line:
            if number == first:
                continue
            if other := _RULE.search(file.text, len("\n".join(file.text.split("\n")[:number]))):
                raise file.error(file.line_at(other.start()), "a second table begins. Keep one.")
            break
        cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
        if any(cells := [_plain(cell.strip()) for cell in cells]):
            rows.append(Row(number, cells))
    return rows


def _plain(cell: str) -> str:
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    cell = re.sub(r"\*\*([-−\d.]+)\*\*", r"\1", cell)  # a best reply, within a pair
    return plain_maths(cell) if "$" in cell else cell.replace("\\|", "|")
