"""The METIS format: the numbers of nodes and edges, then a line of neighbours for each node."""

import re

import numpy as np

from guilt.errors import InputError
from guilt.readers.networks.reading import EdgeCollector, Reading
from guilt.readers.text import TextFile

_HEADER = re.compile(r"(?:%.*\n)*+ *([0-9]{1,8})[ \t]+([0-9]{1,9})(?:[ \t]+(0*[01]))?[ \t]*\n")


def fits(file: TextFile) -> bool:
    """Whether the counts are right, and each edge is listed from both ends."""
    header = _HEADER.match(file.text)
    if not header or not 2 < int(header[1]) <= file.text.count("\n", header.end()) + 1:
        return False
    try:
        read(file)
    except InputError:
        return False
    return True


def read(file: TextFile) -> Reading:
    header = _HEADER.match(file.text)
    if header is None:
        raise file.error(1, "METIS begins with the numbers of nodes and edges. Add them.")
    nodes, first = int(header[1]), file.line_at(header.end())
    stride = 1 + int(header[3] or 0)  # with a weight after each neighbour
    arcs, node = EdgeCollector(), 0
    for line, text in file.lines():
        if line < first or text.startswith("%"):
            continue
        words = text.split()
        if not all(word.isdecimal() and len(word) < 19 for word in words) or len(words) % stride:
            raise file.error(line, "write only the numbers of this node's neighbours.")
        for i in range(0, len(words), stride):
            if node >= nodes or not 1 <= int(words[i]) <= nodes:
                raise file.error(line, f"the first line allows only {nodes} nodes. Correct it.")
            weight = float(words[i + 1]) if stride > 1 else 1.0
            arcs.add(node, int(words[i]) - 1, weight, is_arc=True)
        node += 1
    both = arcs.reading(range(1, nodes + 1))
    source, target = both.edges.T
    is_mutual = np.array_equal(np.sort(source * nodes + target), np.sort(target * nodes + source))
    if len(source) != 2 * int(header[2]) or not is_mutual:
        raise file.error(first - 1, f"{header[2]} edges must follow, each from both of its ends.")
    assert both.weights is not None
    return Reading(both.labels, both.edges[source <= target], False, both.weights[source <= target])
