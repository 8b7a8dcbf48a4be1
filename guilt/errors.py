"""The error that users see, and the wording that its messages share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A setting or file that cannot be used.

    The message names the key, or the file and line, then the cause and the fix.
    """


def suggestion(word: str, known: Iterable[str], prefix: str = "") -> str:
    """Point from a mistyped `word` to the nearest known one, or to all if none is near."""
    options = list(known)
    by_lower_case = {option.lower(): option for option in options}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean {prefix}{by_lower_case[nearest[0]]}?"
    return f"Choose from: {', '.join(prefix + option for option in options)}."


def counted(number: int, noun: str) -> str:
    """'1 node', '1,000 nodes'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def value_label(value: object) -> str:
    """A swept value, as it stands in messages, run names and printed tables."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)
