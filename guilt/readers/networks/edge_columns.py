"""Which two columns of an edge list hold the ids: by a header, and by what is in them."""

import re
from itertools import combinations, zip_longest

import numpy as np

from guilt.errors import InputError
from guilt.readers.delimited import Row
from guilt.readers.networks.edge_evidence import (
    ENOUGH_ROWS,
    Columns,
    Fit,
    are_all_ids,
    are_ids,
    are_no_ids,
    counts_rows,
    displaces_labels,
    fit_of,
    have_layers,
    hold_entries,
    is_clock,
    is_proven,
    is_rival,
)
from guilt.readers.networks.edge_header import (
    SHORT_END_NAMES,
    has_numbered_columns,
    named_ends,
    plain,
)
from guilt.readers.networks.reading import NUMBER, entry_in
from guilt.readers.text import TextFile

_RELATIONS = frozenset({"--", "->", "pp", "pd"})  # between the ids, in igraph's and SIF's lists
_NOT_AN_END = re.compile(r"id|index|unnamed0|t|time|timestamp|date|datetime|day|year|layer|weight")
_WEIGHT = re.compile(r"(edge)?(weight|w|value|tie|strength|count|score|rating|sign)s?")
_PERIOD = re.compile(r"season|week|month|hour|period|wave|round|frame|step")
_UNIX_TIME = re.compile(r"1\d{9}|1\d{12}")
_KIND = re.compile(r".+id|(user|item|movie|product|author|paper|actor|group|event)s?")
_COMPARED = 8  # columns


def given_columns(
    file: TextFile, columns: tuple[int | str, ...], names: list[str] | None, first: Row
) -> list[int]:
    found = []
    folded = [name.casefold() for name in names or ()]
    for column in columns:
        if isinstance(column, int) and column <= max(len(first.cells), len(folded)):
            found.append(column - 1)
        elif str(column).casefold() in folded:
            found.append(folded.index(str(column).casefold()))
        else:
            named = f", or from {', '.join(filter(None, names))}" if names else ""
            raise InputError(
                f"topology.columns: {file.path} has no column {column}. "
                f"Choose from 1 to {len(first.cells)}{named}."
            )
    return found


def weight_column(names: list[str] | None, columns: Columns, first: Row) -> int | None:
    for i, name in enumerate(names or ()):
        if _WEIGHT.fullmatch(plain(name)):
            return i
    after = max(columns) + 1
    if names and (len(names) != after + 1 or _NOT_AN_END.fullmatch(plain(names[after]))):
        return None
    return after if after < len(first.cells) and NUMBER.fullmatch(first.cells[after]) else None


def is_weight(names: list[str] | None, sample: list[Row], column: int, others: int) -> bool:
    """Whether it is named like one; or else is the only further column, and holds no times."""
    name = plain(names[column]) if names and column < len(names) else ""
    if _WEIGHT.fullmatch(name):
        return True
    values = [row.cells[column] for row in sample if column < len(row.cells)]
    return not (others or _PERIOD.fullmatch(name) or all(map(_UNIX_TIME.fullmatch, values)))


def id_columns(file: TextFile, names: list[str] | None, sample: list[Row]) -> Columns:
    """Refuse a table in which another two columns look as much like the ends of edges."""
    lowered = [plain(name) for name in names or ()]
    named = _named_columns(names, lowered, sample)
    rows = [row.cells for row in sample if row.cells != names]
    _refuse_matrix(file, lowered, named is not None, sample[0].line, rows)
    chosen = named or (0, 1)
    width = min(min(map(len, rows), default=0), _COMPARED)
    is_explicit = [lowered[i : i + 1] for i in sorted(chosen)] == [["source"], ["target"]]
    if width <= 2 or max(chosen) >= width or is_explicit:
        return chosen

    values = [[cells[i] for cells in rows] for i in range(width)]
    fits = {
        pair: fit_of(values[pair[0]], values[pair[1]]) for pair in combinations(range(width), 2)
    }
    if not named and have_layers(values, fits):
        raise file.error(
            sample[0].line,
            "the columns look like node, layer, node, layer. Set topology.columns=[1,3] to join "
            "the layers into one network, or [1,2] if those hold the ids.",
        )
    own = fits.pop((min(chosen), max(chosen)))
    is_no_end = not named and (_is_named_no_end(lowered) or counts_rows(values, fits))
    if is_no_end:
        own, fits = Fit(0, 0, 0, len(rows)), {pair: fits[pair] for pair in fits if 0 not in pair}
    rivals = [pair for pair in fits if is_rival(fits[pair], own, [values[i] for i in pair])]
    rival = max(rivals, key=lambda pair: fits[pair].overlap, default=None)

    if rival and not named:
        is_timed = is_clock(values[0]) and (rival == (1, 2) or not are_ids(values[0]))
        if (is_no_end or is_timed) and 0 not in rival and is_proven(fits[rival], own):
            return rival
        if displaces_labels(rival, fits[rival], own, values):
            return rival
    is_doubtful = not named and (
        is_no_end
        or _has_partner_elsewhere(lowered, values)
        or are_no_ids(values, own, has_header=names is not None)
        or are_all_ids(list(fits.values()))
    )
    if rival or is_doubtful:
        listed = f" {', '.join(names)}" if names else ""
        choices = (f"[{first + 1},{second + 1}]" for first, second in (chosen, rival or (1, 2)))
        raise file.error(
            sample[0].line,
            f"it is not clear which of the columns{listed} hold the node ids. Set "
            f"topology.columns={' or '.join(choices)}, or the like; and put quotes around names "
            "that hold spaces.",
        )
    return chosen


def _refuse_matrix(
    file: TextFile, names: list[str], are_ends_named: bool, line: int, rows: list[list[str]]
) -> None:
    if names and not names[0] and not named_ends(names):  # the first column labels the rows
        is_matrix = hold_entries([cells[1:] for cells in rows])
    else:
        is_matrix = not are_ends_named and hold_entries(rows)
    if is_matrix or has_numbered_columns(names):
        header = " topology.header=true" if names else ""
        raise file.error(
            line,
            "this looks like a matrix or lists of neighbours, but not plainly so. Set "
            f"topology.format=adjacency-list{header} if each row is a node and its neighbours; "
            "topology.format=adjacency-matrix if each node has a row and a column, or "
            "two-mode-matrix if those are two kinds of node; or topology.columns=[1,2] if each "
            "row is an edge.",
        )


def refuse_every_pair(
    file: TextFile, names: list[str] | None, sample: list[Row], columns: Columns
) -> None:
    """For a list of all pairs, in which a column with zeros may say which of them are edges."""
    weight = weight_column(names, columns, sample[0])
    if names and weight is not None:
        return
    rows = [row.cells for row in sample if row.cells != names]
    lowered, ties = [plain(name) for name in names or ()], []
    for i, cells in enumerate(zip_longest(*rows, fillvalue="")):
        entries = np.array(list(map(entry_in, cells)))
        is_tie = not np.isnan(entries).any() and 1 < np.isin(entries, (0, np.inf)).sum() < len(rows)
        if is_tie and i not in columns and not _is_named_no_end(lowered[i:]):
            ties.append(i)
    if ties and ties != [weight]:
        ends = f"{columns[0] + 1},{columns[1] + 1}"
        relations = ",".join(str(i + 1) for i in ties)
        any_of = f", [{ends},{relations}] for those in which any of these is not" * (len(ties) > 1)
        every = f", or [{ends}] for all rows" * (weight not in ties)
        raise file.error(
            sample[0].line,
            "every pair of nodes is listed, so another column may say which are edges. Set "
            f"topology.columns=[{ends},{ties[0] + 1}] for the rows in which column {ties[0] + 1} "
            f"is not 0{any_of}{every}.",
        )


def _is_named_no_end(names: list[str]) -> bool:
    return bool(names and _NOT_AN_END.fullmatch(names[0]))


def _named_columns(
    names: list[str] | None, lowered: list[str], sample: list[Row]
) -> Columns | None:
    ends = named_ends(names) if names else None
    for source, target in SHORT_END_NAMES:
        if source in lowered and target in lowered and (not ends or lowered[ends[0]] == "start"):
            return lowered.index(source), lowered.index(target)
    if ends:
        return ends
    if len(lowered) > 2 and not lowered[0]:
        return (1, 2) if lowered[1] else (0, 1)
    if all(len(row.cells) == 3 and row.cells[1] in _RELATIONS for row in sample):
        return 0, 2
    return None


def _has_partner_elsewhere(names: list[str], values: list[list[str]]) -> bool:
    """As in "h1, m1, h2, m2"; or an edge's own id before those of its ends."""
    if len(names) < 3:
        return False
    are_named_ids = all(name.endswith("id") for name in names[:3])
    is_own_id = are_named_ids and len(set(values[0])) == len(values[0]) >= ENOUGH_ROWS
    return is_own_id or (names[0].endswith("1") and f"{names[0][:-1]}2" in names[2:])


def refuse_two_numberings(file: TextFile, names: list[str] | None, sample: list[Row]) -> None:
    """Under "userId, movieId", user 1 is not movie 1. Equal ids in a row give that away."""
    if not names or named_ends(names) or not all(_KIND.fullmatch(plain(n)) for n in names[:2]):
        return
    for line, cells in sample:
        if cells[0] == cells[1] and cells[0].isdecimal():
            raise file.error(
                line,
                f"{names[0]} and {names[1]} may number two kinds of node. If so, set "
                "topology.format=two-mode-list; if not, topology.format=edge-list.",
            )
