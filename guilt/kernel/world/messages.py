"""numba's pages about a behaviour that it cannot compile, as one line."""

import re
from collections.abc import Sequence
from types import FunctionType

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from guilt.user_code.references import codes_of

COMPILE_ERRORS = (NumbaError, UnsupportedBytecodeError, NotImplementedError)
_PLACE = re.compile(
    r'File "(.+)", line (\d+)|\bat (\S.*) \((\d+)\)$|Raised from (.+), line (\d+)', re.MULTILINE
)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_MOST = 240  # characters


def place_and_cause(error: Exception, functions: Sequence[FunctionType]) -> tuple[str, str]:
    """The innermost of the user's `functions` that it names, with the file and line; and why."""
    text = _COLOUR.sub("", str(error))
    place = ""
    for found in _PLACE.finditer(text):
        file, line = filter(None, found.groups())
        if place := _place(file, int(line), functions):
            break
    inner = re.split(r"Failed in nopython mode pipeline.*\n", text)[-1]
    lines = [line.strip(" >") for line in inner.splitlines() if line.strip()]
    cause = " ".join(lines[:2] if lines[0].endswith(":") else lines[:1])
    cause = re.sub(r"Function\(<(?:built-in )?function (\w+).*?>\)", r"\1", cause)
    if re.search(r"\bor_\(float\d+, Literal", cause):  # how the world's methods check an index
        return place, "the world takes whole numbers, and gets a fraction. Use int(), or Trait(0)"
    cause = _without_fields(cause, r"\bWorld\(", "world")
    cause = _without_fields(cause, r"\bModel_\w+\(", "self")
    return place, cause[:_MOST].rstrip(". ")


def _place(file: str, line: int, functions: Sequence[FunctionType]) -> str:
    for function in functions:
        for code in codes_of(function):
            lines = {number for *_, number in code.co_lines()}
            if line in lines and code.co_filename.endswith(file.lstrip("./")):
                return f"{function.__qualname__}, {code.co_filename}, line {line}"
    return ""


def _without_fields(text: str, opening: str, name: str) -> str:
    """With `name` for each named tuple's type, which lists all its fields' types."""
    while found := re.search(opening, text):
        depth, end = 1, found.end()
        while depth and end < len(text):
            depth, end = depth + (text[end] == "(") - (text[end] == ")"), end + 1
        text = text[: found.start()] + name + text[end:]
    return text
