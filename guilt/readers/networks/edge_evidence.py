"""What the values in a table's columns say about which of them hold the ends of edges."""

from collections import Counter
from itertools import pairwise, zip_longest
from statistics import fmean
from typing import NamedTuple

from guilt.readers.networks.edge_header import TIME
from guilt.readers.networks.reading import NUMBER, weight_in

ENOUGH_ROWS = 12  # for a coincidence to be unlikely
MAX_UNNAMED_COLUMNS = 4  # KONECT: two ids, a weight and a time
_UNRELATED, _RELATED = 0.02, 0.3  # overlaps

Columns = tuple[int, int]


class Fit(NamedTuple):
    """How well two columns would serve as the ends of edges."""

    overlap: float  # the share of their values that both have
    loops: int
    chance_loops: float  # if the columns were independent
    rows: int

    @property
    def avoids_loops(self) -> bool:
        return self.loops <= self.chance_loops / 5


def fit_of(first: list[str], second: list[str]) -> Fit:
    ones, others = Counter(first), Counter(second)
    shared = ones.keys() & others.keys()
    return Fit(
        overlap=len(shared) / len(ones.keys() | others.keys()),
        loops=sum(one == other for one, other in zip(first, second, strict=True)),
        chance_loops=sum(ones[value] * others[value] for value in shared) / len(first),
        rows=len(first),
    )


def is_rival(other: Fit, own: Fit, values: list[list[str]]) -> bool:
    """The ends of edges are drawn from the same nodes, and are hardly ever equal in one row."""
    if not other.avoids_loops or not all(len(set(each)) > 1 and are_ids(each) for each in values):
        return False
    if len({*values[0], *values[1]}) < 3:
        return False
    if own.overlap < _UNRELATED:
        return other.overlap >= _RELATED or other.chance_loops >= 7
    is_by_chance = own.loops > 0 and not own.avoids_loops
    if other.loops == 0 and other.rows >= ENOUGH_ROWS and other.overlap > own.overlap:
        is_far_closer = other.chance_loops >= 2 or other.overlap > 2.5 * own.overlap
        if is_by_chance or (other.overlap >= _RELATED and is_far_closer):
            return True
    return other.chance_loops >= 7 and (is_by_chance or other.overlap > 2 * own.overlap)


def is_proven(rival: Fit, own: Fit) -> bool:
    """Enough to read it without asking."""
    if own.overlap < _UNRELATED:
        return rival.overlap >= 0.5 or rival.chance_loops >= 5
    return rival.chance_loops >= 7 or (rival.chance_loops >= 3 and rival.overlap > 3 * own.overlap)


def displaces_labels(rival: Columns, fit: Fit, own: Fit, values: list[list[str]]) -> bool:
    """Whether the columns that it passes over hold a few kinds, such as layers or relations."""
    nodes = len({*values[rival[0]], *values[rival[1]]})
    passed = [values[column] for column in (0, 1) if column not in rival]
    are_labels = all(5 * len(set(each)) <= nodes or not are_ids(each) for each in passed)
    return are_labels and own.overlap == 0 and fit.overlap >= 0.5 and fit.rows >= 4 * ENOUGH_ROWS


def counts_rows(values: list[list[str]], fits: dict[Columns, Fit]) -> bool:
    """A tree's list of children and parents counts them too, but its weights are no nodes."""
    rows = len(values[0])
    counters = (list(map(str, range(start, start + rows))) for start in (0, 1))
    if rows < ENOUGH_ROWS or values[0] not in counters or not are_ids(values[2]):
        return False
    return fits[1, 2].overlap >= 0.1 and max(map(weight_in, values[1])) < 0.8 * rows


def have_layers(values: list[list[str]], fits: dict[Columns, Fit]) -> bool:
    """Whether the rows are node, layer, node, layer: most stay in one layer, or at one node."""
    if len(values) < 4 or len(set(values[2])) < 3:
        return False
    nodes, layers = fits[0, 2], fits[1, 3]
    are_paired = min(nodes.overlap, layers.overlap) >= _RELATED
    return are_paired and 2 * (nodes.loops + layers.loops) > nodes.rows


def hold_entries(rows: list[list[str]]) -> bool:
    """Whether the cells are like a matrix's, with zeros in nearly every column."""
    width = max(map(len, rows), default=0)
    if min(len(rows), width) > 2 and all(set(cells[:2]) <= {"0", "1"} for cells in rows):
        return True
    if width <= MAX_UNNAMED_COLUMNS:
        return False
    # A row of sources, and one of targets.
    is_sideways = len(rows) == 2 and width > 2 * MAX_UNNAMED_COLUMNS
    columns = list(zip_longest(*(cells[2:] for cells in rows[:200]), fillvalue=""))
    zeros = [fmean(not cell or weight_in(cell) == 0 for cell in column) for column in columns]
    return is_sideways or (bool(zeros) and fmean(share > 0.1 for share in zeros) > 0.75)


def are_ids(values: list[str]) -> bool:
    """Times and fractions are not."""
    if all(map(TIME.fullmatch, values)):
        return False
    return not all(map(NUMBER.fullmatch, values)) or all(
        weight_in(each) % 1 == 0 for each in values
    )


def is_clock(values: list[str]) -> bool:
    times = [weight_in(value) for value in values]
    is_rising = all(earlier <= later for earlier, later in pairwise(times)) and times[0] < times[-1]
    return is_rising or all(map(TIME.fullmatch, values))


def are_no_ids(values: list[list[str]], fit: Fit, has_header: bool) -> bool:
    """Whether nothing speaks for the first two columns, and something against."""
    if fit.overlap >= _UNRELATED and (are_ids(values[0]) or fit.overlap >= _RELATED):
        return False
    first, second = values[:2]
    are_numbers = [all(map(NUMBER.fullmatch, each)) for each in values]
    describes_nodes = len(set(first)) == len(first) > 3 and are_numbers[1] and not are_numbers[0]
    has_long_names = not has_header and len(values) > 3 and not any(are_numbers[2:4])
    is_too_wide = not has_header and len(values) > MAX_UNNAMED_COLUMNS and not fit.overlap
    return (
        not (are_ids(first) and are_ids(second)) or describes_nodes or has_long_names or is_too_wide
    )


def are_all_ids(others: list[Fit]) -> bool:
    """Whether the further columns hold nodes too, as in a list of triangles."""
    are_alike = all(fit.overlap >= _RELATED and not fit.loops for fit in others)
    return are_alike and sum(fit.chance_loops for fit in others) >= 3
