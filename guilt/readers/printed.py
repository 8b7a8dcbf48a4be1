"""Matrices as NumPy, MATLAB and R print them, or as their code spells them."""

import re

from guilt.readers.delimited import Row
from guilt.readers.text import TextFile

_LITERAL = re.compile(r"^[ \t]*(?:[\w.]+[ \t]*=\s*)?(?:[\w.]+\()?(?=\[)", re.MULTILINE)
_TOKEN = re.compile(r"[\[\];\n]|[^\s,;\[\]]+")
_ENDING = re.compile(r"(, *dtype=[\w.'\"]+)?[\s);,]*([#%].*)?")
_R_COLUMNS = re.compile(r"^[ \t]*\[,1\]", re.MULTILINE)
_DISPLAY = re.compile(r"\A\s*(>>.*\s+)?\w+ =[ \t]*\n|^ *Columns 1 (through|and) \d", re.MULTILINE)
_COLUMNS = re.compile(r"Columns? \d+( (through|and) \d+)?:?")
_FACTOR = re.compile(r"1\.0+e([+-]\d{1,3}) \*")
_DECORATION = re.compile(r">>.*|\w+ =|\d+[x×]\d+ [\w ]+")
_HEAD = 10_000


def printed_rows(file: TextFile) -> list[Row] | None:
    """The matrix's rows; or None if the file is in none of these styles."""
    head = file.text[:_HEAD]
    if found := _R_COLUMNS.search(head):
        return _from_r(file, file.line_at(found.start()))
    if (found := _LITERAL.search(head)) and re.match(r"\[[\s\[]*[-+.\d]", head[found.end() :]):
        return _from_literal(file, found.end())
    if _DISPLAY.search(head):
        return _from_matlab(file)
    return None


def _from_literal(file: TextFile, start: int) -> list[Row] | None:
    """[[3, 0], [5, 1]], where a row may run over lines; or [3 0; 5 1], where a line ends it."""
    rows, line, depth = [Row(file.line_at(start), [])], file.line_at(start), 0
    for token in _TOKEN.finditer(file.text, start):
        word = token[0]
        line += word == "\n"
        depth += (word == "[") - (word == "]")
        if word in ("...", "…"):
            raise file.error(line, "'...' stands for entries that were left out. Save all of them.")
        if word not in "[];\n":
            rows[-1].cells.append(word)
        elif word != "\n" or depth < 2:
            rows.append(Row(line, []))
        if depth == 0:
            rows = [row for row in rows if row.cells]
            if len(rows) < 2:  # a name in brackets
                return None
            rest = file.text[token.end() :].partition("\n")[0]
            if not _ENDING.fullmatch(rest):
                raise file.error(
                    line, f"{rest.strip()[:20]!r} changes the matrix. Save the result."
                )
            if (other := file.text.find("[", token.end())) >= 0:
                raise file.error(file.line_at(other), "a second matrix begins. Keep only one.")
            return rows
    raise file.error(line, "the file ends before the bracket is closed. Save the matrix again.")


def _from_r(file: TextFile, first_line: int) -> list[Row]:
    blocks: list[list[Row]] = []
    for number, line in file.lines():
        words = line.split()
        if number < first_line or not words:
            continue
        if words[0].startswith("[,"):
            blocks.append([])
        else:
            is_named = len(blocks) == 1 and not words[0].startswith("[")
            blocks[-1].append(Row(number, words if is_named else words[1:]))
    return _side_by_side(file, blocks)


def _from_matlab(file: TextFile) -> list[Row]:
    blocks: list[list[Row]] = [[]]
    exponent = ""
    for number, line in file.lines():
        text = line.strip()
        if factor := _FACTOR.fullmatch(text):
            exponent = f"e{factor[1]}"
        elif _COLUMNS.fullmatch(text):
            blocks.append([])
        elif _DECORATION.fullmatch(text):
            if any(blocks) and text.endswith("="):
                raise file.error(number, "a second matrix begins. Keep only one.")
        elif text:
            blocks[-1].append(Row(number, [word + exponent for word in text.split()]))
    return _side_by_side(file, [block for block in blocks if block])


def _side_by_side(file: TextFile, blocks: list[list[Row]]) -> list[Row]:
    """A wide matrix is printed a few columns at a time."""
    if not blocks or not all(blocks):
        raise file.error(1, "the matrix has no rows. Save it again.")
    for block in blocks[1:]:
        if len(block) != len(blocks[0]):
            raise file.error(block[-1].line, "these columns have another length. Save it again.")
    return [
        Row(parts[0].line, [cell for part in parts for cell in part.cells])
        for parts in zip(*blocks, strict=True)
    ]
