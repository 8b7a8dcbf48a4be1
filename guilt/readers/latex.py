"""The table or matrix in a LaTeX text."""

import re

from guilt.readers.delimited import Row
from guilt.readers.text import TextFile

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_BEGIN = re.compile(
    r"\\begin\{(?:[pbBvV]?(?:small)?matrix\*?\}"
    rf"|(?:tabular\*|tabularx|game)\}}{_GROUP}{_GROUP}(?:\[[^\]]*\])*"
    rf"|(?:tabular|array|longtable|tblr|NiceTabular)\}}\s*(?:\[\w\])?\s*{_GROUP})"
)
_BOUNDARY = r"\$|\\[\[\]()]|\\(?:begin|end)\{[\w*]+\}|\n\s*\n"
_BRACKETS = re.compile(r"\\(?:left|right|nonumber|label\{[^{}]*\}|[,;])|[\s()\[\].,&]")
_END_OF_ROW = re.compile(r"\\\\(?:\[[\d.]+\w\w\])?|\\tabularnewline|\\cr\b")
_RULES = re.compile(
    rf"\\(?:hline|(?:top|mid|bottom)rule|(?:cline|hhline|cmidrule(?:\(\w+\))?){_GROUP})"
)
_SPANS_COLUMNS = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}({_GROUP})")
_SPANS_ROWS = re.compile(rf"\\multirow(?:{_GROUP}|\*){{2}}.*", re.DOTALL)
_FRACTION = re.compile(r"\\[dts]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}")
_DRESS = re.compile(
    r"\\(?:text(?:bf|it|rm|sc|sf|tt)?|math(?:bf|it|rm|sf)|emph|underline|bm|boldsymbol|bf|it"
    r"|left|right|quad|displaystyle)\b|\\[,;:! ()]|[$~]"
    rf"|\\(?:phantom|cellcolor|textcolor|color){_GROUP}"
)


def latex_rows(file: TextFile) -> list[Row] | None:
    """None if there is no such table."""
    text = re.sub(r"(?<!\\)%.*", "", file.text)
    begins = list(_BEGIN.finditer(text))
    if len(begins) > 1:
        line = text.count("\n", 0, begins[1].start()) + 1
        raise file.error(line, "a second table begins. Keep only one.")
    if not begins and not re.search(r"&.*\\\\", text):
        return None
    start = begins[0].end() if begins else 0
    if begins and re.match(r"\\begin\{(\w*matrix|array)", begins[0][0]):
        _refuse_operations(file, text, begins[0])
    line, rows = text.count("\n", 0, start) + 1, []
    for source in _END_OF_ROW.split(text[start:].partition("\\end{")[0]):
        row = _SPANS_COLUMNS.sub(_spread, _RULES.sub("", source))
        cells = [plain_maths(_SPANS_ROWS.sub("", cell)) for cell in re.split(r"(?<!\\)&", row)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line + row[: len(row) - len(row.lstrip())].count("\n"), cells))
        line += source.count("\n")
    return rows


def _refuse_operations(file: TextFile, text: str, begin: re.Match[str]) -> None:
    """Such as a factor before a matrix, or a transpose after it."""
    before = re.split(_BOUNDARY + "|=", text[: begin.start()])[-1]
    after = re.split(_BOUNDARY, text[begin.end() :].partition("\\end{")[2].partition("}")[2])[0]
    if stray := _BRACKETS.sub("", before + after):
        line = text.count("\n", 0, begin.start()) + 1
        raise file.error(line, f"{stray[:20]!r} changes the matrix. Write out the result.")


def _spread(span: re.Match[str]) -> str:
    return span[2] + "&" * (int(span[1]) - 1)


def plain_maths(cell: str) -> str:
    """As a number, a formula or a name. What is not understood stays, to be refused."""
    cell = _FRACTION.sub(_quotient, _DRESS.sub("", cell))
    cell = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", cell)
    cell = re.sub(r"\\(cdot|times)\b", "*", cell)
    cell = re.sub(r"\\(?=[a-zA-Z]+\b(?!\{)|[_&%#])", "", cell)  # \gamma is the parameter gamma
    if "\\" not in cell:
        cell = cell.replace("{", "").replace("}", "")
    return " ".join(cell.split())


def _quotient(fraction: re.Match[str]) -> str:
    above, below = (each if each.isalnum() else f"({each})" for each in fraction.groups())
    # 1\frac{1}{2} must not become 11/2.
    follows_digit = fraction.string[: fraction.start()].rstrip()[-1:].isalnum()
    return f"({above}/{below})" if follows_digit else f"{above}/{below}"
