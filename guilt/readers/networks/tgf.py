"""The Trivial Graph Format: nodes with their labels, a line with #, then edges."""

import re

from guilt.errors import InputError
from guilt.readers.networks.reading import EdgeCollector, Reading
from guilt.readers.text import TextFile

_DIVIDER = re.compile(r"\n[ \t]*#[ \t]*\n")


def fits(file: TextFile) -> bool:
    """Whether the edges below a lone # join nodes that are each declared once above it."""
    if file.text.lstrip().startswith(("#", "%")) or not _DIVIDER.search(file.text):
        return False
    try:
        return len(read(file).edges) > 0
    except InputError:
        return False


def read(file: TextFile) -> Reading:
    numbers: dict[str, int] = {}
    labels: list[str] = []
    edges, is_below = EdgeCollector(), False
    for line, text in file.lines():
        words = text.split()
        if words == ["#"]:
            is_below = True
        elif words and not is_below:
            if words[0] in numbers:
                raise file.error(line, f"the node {words[0]} comes twice. Put # above the edges.")
            numbers[words[0]] = len(numbers)
            labels.append(" ".join(words[1:]) or words[0])
        elif words:
            if len(words) < 2 or not numbers.keys() >= set(words[:2]):
                raise file.error(line, "this edge does not join two of the nodes above. Add them.")
            edges.add(numbers[words[0]], numbers[words[1]], is_arc=True)
    return edges.reading(labels)
