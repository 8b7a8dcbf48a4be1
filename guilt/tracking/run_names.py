"""A run's name, led by what sets it apart: MLflow shows some twenty characters beside a chart."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

_VISIBLE, _LONGEST_VALUE = 20, 40  # characters
_BETWEEN_WORDS = re.compile(r" (?=[+~]*[\w./@-]+=|over )")  # a value may hold spaces


class Named(NamedTuple):
    name: str
    params: Mapping[str, str]


def distinctive_name(run: Named, earlier: Sequence[Named]) -> str:
    """Put first a word that tells it from the most similar earlier run, and so on for the rest.

    The word may be one that was not typed, such as a default that the other run changed.
    """
    rivals = sorted(earlier, key=lambda rival: len(run.params.items() ^ rival.params.items()))
    leading: dict[str, str] = {}  # words, and how they are shown
    for rival in rivals:
        if not any(_separates(word, run, rival) for word in leading):
            words = (each for each in _candidates(run, rival) if _separates(each, run, rival))
            if word := next(words, None):
                leading[word] = _shortened(word, rival)
    return " ".join([*leading.values(), *(w for w in _words(run.name) if w not in leading)])


def keys_in(name: str) -> list[str]:
    return [_key(word) for word in _words(name) if "=" in word]


def _candidates(run: Named, rival: Named) -> Iterator[str]:
    yield from (word for word in _words(run.name) if "=" in word)
    for key in (*keys_in(rival.name), *run.params):
        if key in run.params:
            yield f"{key}={run.params[key]}"


def _separates(word: str, run: Named, rival: Named) -> bool:
    key = _key(word)
    if key in run.params:
        return run.params[key] != rival.params.get(key)
    return word not in _words(rival.name)


def _shortened(word: str, rival: Named) -> str:
    """Without a long start that the rival's value shares, such as a folder."""
    key, _, value = word.partition("=")
    theirs = [each.partition("=")[2] for each in _words(rival.name) if _key(each) == _key(word)]
    theirs.append(rival.params.get(key, ""))
    shared = max((_common_start(value, each) for each in theirs), key=len)
    whole_items = re.sub(r"[^/\\, ]*$", "", shared)
    if len(f"{key}={shared}") >= _VISIBLE and len(whole_items) > 1:
        value = f"…{value.removeprefix(whole_items)}"
    return f"{key}={value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + '…'}"


def _common_start(one: str, other: str) -> str:
    pairs = takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))
    return "".join(letter for letter, _ in pairs)


def _words(name: str) -> list[str]:
    return _BETWEEN_WORDS.split(name)


def _key(word: str) -> str:
    return word.lstrip("+~").partition("=")[0]
