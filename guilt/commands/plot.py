"""`guilt plot`: draw a stored result again."""

from collections.abc import Sequence
from typing import Any

from guilt.commands import terminal
from guilt.errors import InputError
from guilt.plots.names import PictureChoice
from guilt.results import netcdf


def plot(words: Sequence[str]) -> None:
    paths: list[str] = []
    names: Any = None
    for word in words:
        if word.startswith("pictures="):
            names = word.removeprefix("pictures=").strip("[]").split(",")
        else:
            paths.append(word)
    if len(paths) != 1:
        raise InputError("plot takes one results file: guilt plot PATH/results.nc [pictures=a,b]")
    pictures = PictureChoice(pictures=names).pictures
    dataset = netcdf.load(paths[0])
    from guilt.plots.pictures import draw  # after the checks, as matplotlib is slow to load

    for file in draw(dataset, netcdf.locate(paths[0]).parent, terminal.warn, names=pictures):
        terminal.say(str(file))
