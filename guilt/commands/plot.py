"""`guilt plot`: draw a stored result again."""

from collections.abc import Sequence
from typing import Any

from guilt.commands import terminal
from guilt.errors import InputError
from guilt.planning.overrides import parse
from guilt.planning.values import Config, with_value
from guilt.plots.names import FigureKeys, PictureChoice
from guilt.results import netcdf


def plot(words: Sequence[str]) -> None:
    paths: list[str] = []
    names: Any = None
    keys: Config = {}
    for word in words:
        if word.startswith("pictures="):
            names = word.removeprefix("pictures=").strip("[]").split(",")
        elif word.startswith("figure.") and "=" in word:
            keys = with_value(keys, word.partition("=")[0].removeprefix("figure."), _value(word))
        else:
            paths.append(word)
    if len(paths) != 1:
        raise InputError("plot takes one results file: guilt plot PATH/results.nc [pictures=a,b]")
    FigureKeys(**keys)
    pictures = PictureChoice(pictures=names).pictures
    dataset = netcdf.load(paths[0])
    from guilt.plots.look import with_keys  # after the checks, as matplotlib is slow to load
    from guilt.plots.pictures import draw

    folder = netcdf.locate(paths[0]).parent
    refusals: list[str] = []
    files = draw(with_keys(dataset, keys), folder, refusals.append, names=pictures)
    if refusals and not files:
        raise InputError(refusals[0])
    for refusal in refusals:
        terminal.warn(refusal)
    for file in files:
        terminal.say(str(file))


def _value(word: str) -> Any:
    override = parse(word)
    if override.swept:
        raise InputError(f"{word} has several values. Write a list as [a,b].")
    return override.values[0]
