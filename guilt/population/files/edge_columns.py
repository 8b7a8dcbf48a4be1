"""Which two columns of an edge list hold the ids: by a header, and by what is in them."""

import re
from collections import Counter
from itertools import combinations, pairwise
from typing import NamedTuple

from guilt.errors import InputError
from guilt.files.delimited import Row
from guilt.files.text import TextFile
from guilt.population.files.edge_header import SHORT_END_NAMES, named_ends, plain
from guilt.population.files.reading import NUMBER, weight_in

_RELATIONS = frozenset({"--", "->", "pp", "pd"})  # between the ids, in igraph's and SIF's lists
_NOT_AN_END = re.compile(r"id|index|unnamed0|t|time|timestamp|date|datetime|day|year|layer|weight")
_WEIGHT = re.compile(r"(edge)?(weight|w|value|tie|strength|count|score|rating|sign)s?")
_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}.*|\d\d?:\d\d(:\d\d)?")
_COMPARED = 8  # columns
_MAX_UNNAMED_COLUMNS = 4  # KONECT: two ids, a weight and a time
_UNRELATED, _RELATED = 0.02, 0.3  # overlaps

Columns = tuple[int, int]


class _Fit(NamedTuple):
    """How well two columns would serve as the ends of edges."""

    overlap: float  # the share of their values that both have
    loops: int
    chance_loops: float  # if the columns were independent

    @property
    def avoids_loops(self) -> bool:
        return self.loops <= self.chance_loops / 5


def given_columns(
    file: TextFile, columns: tuple[int | str, int | str], names: list[str] | None, first: Row
) -> Columns:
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
    return found[0], found[1]


def weight_column(names: list[str] | None, columns: Columns, first: Row) -> int | None:
    if names is not None:
        return next((i for i, name in enumerate(names) if _WEIGHT.fullmatch(plain(name))), None)
    after = max(columns) + 1
    return after if after < len(first.cells) and NUMBER.fullmatch(first.cells[after]) else None


def id_columns(file: TextFile, names: list[str] | None, sample: list[Row]) -> Columns:
    """Refuse a table in which another two columns look more like the ends of edges."""
    lowered = [plain(name) for name in names or ()]
    named = _named_columns(names, lowered, sample)
    rows = [row.cells for row in sample if row.cells != names]
    width = min(min(map(len, rows), default=0), _COMPARED)
    if width <= 2 or (named and max(named) >= width) or {"source", "target"} <= set(lowered):
        return named or (0, 1)
    values = [[cells[i] for cells in rows] for i in range(width)]
    chosen = named or (0, 1)
    fits = {pair: _fit(*(values[i] for i in pair)) for pair in combinations(range(width), 2)}
    own = fits.pop((min(chosen), max(chosen)))
    rivals = [pair for pair in fits if _rivals(fits[pair], own, [values[i] for i in pair])]
    rival = max(rivals, key=lambda pair: fits[pair].overlap, default=None)
    is_no_end = bool(lowered and _NOT_AN_END.fullmatch(lowered[0]))
    if rival and not named and 0 not in rival and (is_no_end or _is_clock(values[0])):
        is_proven = fits[rival].overlap >= 0.5 or fits[rival].chance_loops >= 5
        if is_proven and (is_no_end or rival == (1, 2) or _TIME.fullmatch(values[0][0])):
            return rival
    if rival or (not named and (is_no_end or _are_no_ids(values, own, names is not None))):
        listed = f" {', '.join(names)}" if names else ""
        likely = rival or (1, 2)
        raise file.error(
            sample[0].line,
            f"it is not clear which of the columns{listed} hold the node ids. Set "
            f"topology.columns=[{chosen[0] + 1},{chosen[1] + 1}] or "
            f"[{likely[0] + 1},{likely[1] + 1}], or the like; and put quotes around names that "
            "hold spaces.",
        )
    return chosen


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
        return 1, 2
    if all(len(row.cells) == 3 and row.cells[1] in _RELATIONS for row in sample):
        return 0, 2
    return None


def _fit(first: list[str], second: list[str]) -> _Fit:
    ones, others = Counter(first), Counter(second)
    shared = ones.keys() & others.keys()
    return _Fit(
        overlap=len(shared) / len(ones.keys() | others.keys()),
        loops=sum(one == other for one, other in zip(first, second, strict=True)),
        chance_loops=sum(ones[value] * others[value] for value in shared) / len(first),
    )


def _rivals(other: _Fit, own: _Fit, values: list[list[str]]) -> bool:
    """The ends of edges are drawn from the same nodes, and are hardly ever equal in one row."""
    if not other.avoids_loops or not all(len(set(each)) > 1 and _are_ids(each) for each in values):
        return False
    if len({*values[0], *values[1]}) < 3:
        return False
    if own.overlap < _UNRELATED:
        return other.overlap >= _RELATED or other.chance_loops >= 7
    is_by_chance = own.loops > 0 and not own.avoids_loops
    return other.chance_loops >= 7 and (is_by_chance or other.overlap > 2 * own.overlap)


def _are_ids(values: list[str]) -> bool:
    """Times and fractions are not."""
    if all(map(_TIME.fullmatch, values)):
        return False
    return not all(map(NUMBER.fullmatch, values)) or all(
        weight_in(each) % 1 == 0 for each in values
    )


def _is_clock(values: list[str]) -> bool:
    times = [weight_in(value) for value in values]
    is_rising = all(earlier <= later for earlier, later in pairwise(times)) and times[0] < times[-1]
    return is_rising or all(map(_TIME.fullmatch, values))


def _are_no_ids(values: list[list[str]], fit: _Fit, has_header: bool) -> bool:
    """Whether nothing speaks for the first two columns, and something against."""
    if fit.overlap >= _UNRELATED and (_are_ids(values[0]) or fit.overlap >= _RELATED):
        return False
    first, second = values[:2]
    are_numbers = [all(map(NUMBER.fullmatch, each)) for each in values]
    describes_nodes = len(set(first)) == len(first) > 3 and are_numbers[1] and not are_numbers[0]
    has_long_names = not has_header and len(values) > 3 and not any(are_numbers[2:4])
    is_too_wide = not has_header and len(values) > _MAX_UNNAMED_COLUMNS and not fit.overlap
    return (
        not (_are_ids(first) and _are_ids(second))
        or describes_nodes
        or has_long_names
        or is_too_wide
    )
