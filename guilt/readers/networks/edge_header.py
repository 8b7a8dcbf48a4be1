"""The top of an edge list: which rows are comments, titles, counts or a header."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import combinations, zip_longest

import numpy as np
from numpy.typing import NDArray

from guilt.population.topologies import GraphFile
from guilt.readers.delimited import Row
from guilt.readers.networks.reading import NUMBER
from guilt.readers.text import TextFile

CELL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_COMMENT = re.compile(rf"(?!{CELL_ERROR.pattern})#|%|//")
_SPACED_COMMENT = re.compile(r"#+(\s|$)|%|//")
_END = r"(node|vertex)?({})(node|vertex|id|name)*"
_END_NAMES = (
    re.compile(_END.format("source|src|from|ego|sender|head|start") + r"|(node|vertex|id)[1a]"),
    re.compile(
        _END.format("target|tgt|dst|dest|destination|to|alter|receiver|recipient|tail|end")
        + r"|(node|vertex|id)[2b]"
    ),
)
SHORT_END_NAMES = (("u", "v"), ("i", "j"), ("v1", "v2"))  # too like ids to reveal a header
_ROLES = {
    *(("source", "target"), ("from", "to"), ("origin", "destination"), ("home", "away")),
    *(("follower", "followee"), ("exporter", "importer"), ("actor", "recipient"), ("pre", "post")),
}
_MARKS = {("1", "2"), ("a", "b")}
TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}.*|\d\d?:\d\d(:\d\d)?")
_MAX_PREAMBLE, _MAX_PAIRED = 5, 40  # rows; columns


def comment_mark(source: GraphFile) -> re.Pattern[str]:
    return _SPACED_COMMENT if source.comments is False else _COMMENT


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls source and target, or the like."""
    if has_numbered_columns(names):
        return None
    return _usual_ends(list(map(plain, names))) or _paired_ends(names)


def has_numbered_columns(names: list[str]) -> bool:
    """As in node1, node2, node3: more than the two ends of an edge."""
    stems = Counter(re.sub(r"\d+$", "", plain(name)) for name in names if name[-1:].isdecimal())
    return max((count for stem, count in stems.items() if stem), default=0) > max(2, len(names) - 2)


def _paired_ends(names: list[str]) -> tuple[int, int] | None:
    """Two names that differ in one word alone, as hero1 and hero2, or home_team and away_team."""
    words = [re.findall(r"[a-z]+|\d+", name.lower()) for name in names[:_MAX_PAIRED]]
    for (i, first), (j, second) in combinations(enumerate(words), 2):
        unlike = [pair for pair in zip_longest(first, second) if pair[0] != pair[1]]
        has_stem = len(first) > 1 and len(first[0]) > 1 and i < 3  # further on are attributes
        if len(unlike) == 1 and (unlike[0] in _ROLES or (has_stem and unlike[0] in _MARKS)):
            return i, j
    return None


def _usual_ends(names: list[str]) -> tuple[int, int] | None:
    if "source" in names and "target" in names:
        return names.index("source"), names.index("target")
    source, target = (
        # "start" and "end" are more often times.
        sorted(
            (i for i, name in enumerate(names) if pattern.fullmatch(name)),
            key=lambda i: names[i] in ("start", "end"),
        )
        for pattern in _END_NAMES
    )
    return (source[0], target[0]) if source and target else None


def is_surely_header(names: list[str]) -> bool:
    """Rather than a comment that happens to have a word for each column."""
    lowered = set(map(plain, names))
    return bool(named_ends(names)) or any(lowered >= set(pair) for pair in SHORT_END_NAMES)


def names_in_comment(file: TextFile, first: Row) -> list[str] | None:
    """The last comment above the edges, if it has a name for each column."""
    text = ""
    for number, line in file.lines():
        if number >= first.line:
            break
        if line.strip():
            text = line.strip().lstrip("#%/ \t")
    for names in (re.split(r"\s*[\t,;|]\s*", text), text.split()):
        if len(names) == len(first.cells) and not any(map(NUMBER.fullmatch, names)):
            return [name.strip('"') for name in names]
    return None


def preamble_length(sample: list[Row], header: bool | None) -> int:
    """How many rows are titles or the header."""
    if header is False:
        return 0
    head = sample[:_MAX_PREAMBLE]
    for i, row in enumerate(head):
        if _names_columns(row, sample[i + 1 :]) or _heads_row_labels(sample, i):
            return i + 1
    numeric = [all(map(NUMBER.fullmatch, row.cells[:2])) for row in sample]
    if True in numeric[:_MAX_PREAMBLE]:
        first = numeric.index(True)
        width = len(sample[first].cells)
        # "hub,1" above "1,2" is an edge; "Karate club 1977" and "i,j" are not.
        edge_like = any(
            len(row.cells) == width and any(map(NUMBER.fullmatch, row.cells[:2]))
            for row in sample[:first]
        )
        if first and all(numeric[first:]) and not edge_like:
            return first
    titles = next((i for i, row in enumerate(head) if len(row.cells) > 1 or numeric[i]), len(head))
    if titles + 1 < len(sample) and _stands_above_numbers(sample[titles], sample[titles + 1 :]):
        return titles + 1
    return min(titles + bool(header), len(sample))


def _stands_above_numbers(top: Row, below: list[Row]) -> bool:
    """Whether it has only words, where a column below has only numbers or times."""
    if len(top.cells) < 3 or top.cells[:2] == ["", ""]:  # as pandas writes a stacked matrix
        return len(top.cells) >= 3
    if any(map(_is_measure, top.cells[2:])) or all(map(_is_measure, top.cells[:2])):
        return False
    columns = zip(*(row.cells for row in below), strict=False)
    is_measured = [all(map(_is_measure, column)) for column in columns]
    are_words = not any(map(_is_measure, top.cells))
    return (are_words and any(is_measured)) or any(map(_is_measure, below[0].cells[2:3]))


def _is_measure(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or TIME.fullmatch(cell))


def _names_columns(row: Row, below: list[Row]) -> bool:
    """The nodes themselves may be called start and end, or node1 and node2."""
    ends = named_ends(row.cells)
    if ends is None:
        return False
    met = {cell for other in below if other.cells != row.cells for cell in other.cells}
    source, target = (row.cells[end] for end in ends)
    numbered = re.compile(re.escape(source[:-1]) + r"(\d+|[A-Za-z])")
    is_numbered = source[:-1] == target[:-1] and any(map(numbered.fullmatch, met))
    return not (is_numbered or {source, target} <= met)


def _heads_row_labels(sample: list[Row], i: int) -> bool:
    """Whether row i has the empty corner that pandas and R leave above their row labels."""
    corner, *names = sample[i].cells
    if corner or len(names) < 2 or any(len(row.cells) > len(names) for row in sample[:i]):
        return False
    like_names = names[:2] == ["0", "1"] or not any(map(NUMBER.fullmatch, names))
    return like_names and _has_row_labels(sample[i + 1 :])


def _has_row_labels(rows: list[Row]) -> bool:
    return len({row.cells[0] for row in rows} - {""}) == len(rows)


def column_names(file: TextFile, above: Row, sample: list[Row]) -> list[str] | None:
    """A name for each column, empty for row labels; None if the row above the edges is a title."""
    unnamed = len(sample[0].cells) - len(above.cells)
    if unnamed <= 0:
        return above.cells
    if unnamed > 1 or len(above.cells) < 2 or not _has_row_labels(sample):
        return None
    # R's write.table has no cell at all above its row labels, and quotes them.
    if f'\n"{sample[0].cells[0]}"' in file.text[:10_000] and sample[0].cells[0].isdecimal():
        return ["", *above.cells]
    if named_ends(above.cells) or above.cells[:2] == ["V1", "V2"]:
        raise file.error(
            above.line,
            f"the header has {len(above.cells)} names for {len(sample[0].cells)} columns, so the "
            "first may hold row labels. Give each column a name.",
        )
    return None


def count_rows(sample: list[Row]) -> int:
    """How many rows at the top hold whole numbers alone, and differ in width from the rest."""
    usual = len(sample[-1].cells)
    for count, row in enumerate(sample[:3]):
        if len(row.cells) == usual:
            return count
        if len(row.cells) > 3 or not all(map(_is_count, row.cells)):
            break
    return 0


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 19


def gives_sizes(cells: list[str], ids: Collection[str], edges: NDArray[np.uint32]) -> bool:
    """Whether `cells` agree with the numbers of nodes and of edges, or a single one with either."""
    if len(cells) > 3 or not all(map(_is_count, cells)):
        return False
    numbers = list(map(int, cells))
    if len(numbers) == 1:
        return numbers[0] == len(edges) or numbers[0] in _node_counts(ids)
    if len(numbers) == 3 and numbers[0] == numbers[1]:  # as in Matrix Market
        numbers = numbers[1:]
    return numbers[0] >= min(_node_counts(ids)) and len(edges) in (numbers[1], 2 * numbers[1])


def _node_counts(ids: Collection[str]) -> list[int]:
    """Isolated nodes may have been counted, and the ids may start from 0 or 1."""
    if not all(map(_is_count, ids)):
        return [len(ids)]
    top = max(map(int, ids))
    return [len(ids), top, top + 1]


def first_edge_is_sizes(
    file: TextFile, first: Row, ids: list[str], edges: NDArray[np.uint32]
) -> bool:
    """Refuse a first row that could be either an edge or a header. `ids` begin with its own."""
    ends = [ids[end] for end in edges[0]]
    lonely = {ids[end] for end in edges[0] if not (edges[1:] == end).any()}
    doubt = ""
    if ends == first.cells[:2] and all(map(_is_count, first.cells)) and len(edges) > 3:
        others = [node for node in ids if node not in lonely]
        counts = _node_counts(others)
        is_no_node = ends[0] == ends[1] or (ends[1] in lonely and int(ends[1]) >= max(counts))
        agrees = gives_sizes(first.cells, others, edges[1:])
        if agrees and is_no_node:
            return True
        is_two_mode = len(first.cells) == 3 and int(first.cells[2]) == len(edges) - 1 >= max(counts)
        is_near = ends[1] in lonely and int(ends[1]) > max(counts) and int(ends[0]) in counts
        if agrees or is_near or is_two_mode:
            doubt = "this could be an edge, or a header that counts the nodes and edges"
    like_names = ends == ["0", "1"] or not any(map(NUMBER.fullmatch, ends))  # pandas writes 0,1
    if like_names and lonely == set(ends):
        doubt = f"{ends[0]!r} and {ends[1]!r} appear in no other edge, so this may be a header"
    if doubt:
        raise file.error(first.line, f"{doubt}. Set topology.header=true or topology.header=false.")
    return False
