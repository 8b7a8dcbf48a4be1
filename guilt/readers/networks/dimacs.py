"""The DIMACS format, whose lines begin with c, p, and e or a. igraph reads only flow problems."""

import re

from guilt.population.network import require_within_limits
from guilt.readers.networks.reading import EdgeCollector, Reading, from_one, weight_in
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"^p[ \t]+[a-z]+[ \t]+([0-9]{1,18})[ \t]+[0-9]+[ \t]*$", re.MULTILINE)
_EDGE = re.compile(r"\s*(?:([ae])\s+)?([0-9]{1,18})\s+([0-9]{1,18})(?:\s+(\S+).*)?\s*")


def read(file: TextFile) -> Reading:
    problem = SIGNATURE.search(file.text)
    if problem is None:
        raise file.error(1, "DIMACS needs a line such as 'p edge 34 78'. Add it.")
    nodes, edges = int(problem[1]), EdgeCollector()
    require_within_limits(nodes, 0, str(file.path))
    for line, text in file.lines():
        if text.lstrip()[:1] in "cpnv":
            continue
        edge = _EDGE.fullmatch(text)
        if not edge or not all(1 <= int(end) <= nodes for end in edge.group(2, 3)):
            raise file.error(line, f"write an edge as e and two numbers from 1 to {nodes}.")
        weight = weight_in(edge[4] or "1")
        edges.add(int(edge[2]) - 1, int(edge[3]) - 1, weight, is_arc=edge[1] == "a")
    return edges.reading(from_one(nodes))
