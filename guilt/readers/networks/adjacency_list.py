"""Adjacency lists: on each line a node, and then its neighbours."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from guilt.population.topologies import GraphFile
from guilt.readers.delimited import TOTAL, Row, Table
from guilt.readers.networks.edge_header import CELL_ERROR, comment_mark, named_ends
from guilt.readers.networks.edge_ids import MISSING
from guilt.readers.networks.reading import NUMBER, Reading, of_named_nodes
from guilt.readers.text import TextFile

_SAMPLE = 200  # rows
_NUMBERS = re.compile(r"[\d\s,;:\[\]{}]*(->[\d\s,;\[\]{}]*)?")
_SUFFIXES = (".adjlist", ".adj")


def read(file: TextFile, source: GraphFile) -> Reading | None:
    """None if the file is no such list, and was not said to be one."""
    is_meant = source.format == "adjacency-list"
    if not is_meant and not _may_be_one(file, source):
        return None
    ids: dict[str, int] = {}
    ends, heads, widths = array("I"), array("I"), set()
    for line, cells in _rows(file, source):
        if is_meant and "\n" in "".join(cells):
            raise file.error(line, "a node id runs over several lines. Check the quotation marks.")
        numbers = [ids.setdefault(node, len(ids)) for node in cells]
        heads.append(numbers[0])
        widths.add(len(numbers))
        for neighbour in numbers[1:]:
            ends.extend((numbers[0], neighbour))
    if not ids:
        raise file.error(
            1, "the file holds no edges. Write a node and its neighbours on each line."
        )
    arcs = np.frombuffer(ends, np.uint32).reshape(-1, 2)
    forth, back = (np.sort(arcs @ np.array(scale)) for scale in ((len(ids), 1), (1, len(ids))))
    is_mutual = np.array_equal(forth, back)
    if not is_meant:
        # An edge list has no reason to give every node exactly one row.
        is_closed = len(set(heads)) == len(heads) == len(ids)
        is_unlike_edges = (is_mutual and len(arcs) > 0) or (len(widths) > 1 and widths != {2, 3})
        is_named = file.suffix in _SUFFIXES and len(widths) > 1 and len(set(heads)) == len(heads)
        is_named &= all(map(str.isdecimal, ids))  # or the words may be parts of names
        if not ((is_closed and is_unlike_edges) or is_named) or "\n" in "".join(ids):
            return None
    _refuse_false_nodes(file, source, ids, set(heads), arcs)
    reading = of_named_nodes(ids, arcs[arcs[:, 0] <= arcs[:, 1]] if is_mutual else arcs)
    reading.one_way = False if is_mutual else None
    reading.remarks.append("took each row for a node and its neighbours")
    return reading


def _refuse_false_nodes(
    file: TextFile,
    source: GraphFile,
    ids: dict[str, int],
    heads: set[int],
    arcs: NDArray[np.uint32],
) -> None:
    """The names in a header, a row of sums, and what fills up the short rows of a table."""
    rowless = {node for node, number in ids.items() if number not in heads}
    for i, (line, cells) in enumerate(_rows(file, source) if rowless else ()):
        is_sum = TOTAL.fullmatch(cells[0]) and all(map(NUMBER.fullmatch, cells[1:]))
        if is_sum and ids[cells[0]] not in arcs[:, 1]:
            raise file.error(line, f"{cells[0]} is a sum and no node. Delete its row.")
        for node, count in Counter(cells).items():
            if node in rowless and (count > 1 or node in MISSING or CELL_ERROR.fullmatch(node)):
                raise file.error(
                    line,
                    f"{node[:40]} may stand for no neighbour. Leave such cells empty; or if it is "
                    "a node, give it a row of its own.",
                )
        if i == 0 and source.header is not False and not any(map(NUMBER.fullmatch, cells)):
            is_apart = (arcs[len(cells) - 1 :] >= len(cells)).all()
            if is_apart and len(heads) > 1 and rowless >= set(cells[1:]):
                fix = (
                    "Delete the lines above it; and if it is no header, set topology.header=false."
                    if source.header
                    else "Set topology.header=true or topology.header=false."
                )
                raise file.error(
                    line, f"these names appear in no other row, so this may be a header. {fix}"
                )


def _may_be_one(file: TextFile, source: GraphFile) -> bool:
    """A quick look, so that a long edge list is not read twice."""
    sample = list(islice(_rows(file, source), _SAMPLE))
    if any(named_ends(row.cells) for row in sample[:1]):
        return False
    is_ragged = file.suffix in _SUFFIXES or any(len(row.cells) != 2 for row in sample)
    return is_ragged and len({row.cells[0] for row in sample}) == len(sample)


def _rows(file: TextFile, source: GraphFile) -> Iterator[Row]:
    return islice(_all_rows(file, source), int(bool(source.header)), None)


def _all_rows(file: TextFile, source: GraphFile) -> Iterator[Row]:
    table = Table(file, comment_mark(source).match, multiline=True)
    for number, line in table.lines():
        # Between numbers any punctuation will do, as in "1: [2, 3]".
        if _NUMBERS.fullmatch(line):
            cells = re.findall(r"\d+", line)
        elif colon := re.match(r'([^":]+):(?:\s|$)(.*)', line):
            cells = [colon[1].strip(), *table.split(number, colon[2])]
        else:
            cells = table.split(number, line)
        if cells := [cell for cell in cells if cell]:
            yield Row(number, cells)
