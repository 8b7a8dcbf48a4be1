"""A group game on a network, laid out as the kernel's `Groups`."""

import numpy as np

from guilt.fitness.tables import formulas_of, payoffs_in
from guilt.game.counts import all_counts
from guilt.game.group import GroupGame
from guilt.kernel.state import Groups
from guilt.population.network import Network
from guilt.simulation.arrays import private

_TABLE_ENTRIES = 1 << 18  # for all sizes together


def lay_out_groups(game: GroupGame, network: Network) -> Groups:
    """The smallest sizes get tables, for as long as there is room."""
    q = len(game.names)
    sizes, kinds = np.unique(network.degrees + 1, return_inverse=True)
    tables, digits, first_rows = [np.zeros((0, q))], [], [0]
    for size in sizes.tolist():
        rows = (size + 1) ** (q - 1)
        if (first_rows[-1] + rows) * q > _TABLE_ENTRIES:
            break
        digits.append(np.append((size + 1) ** np.arange(q - 1), 0))
        groups = all_counts(size, q)
        tables.append(np.zeros((rows, q)))
        tables[-1][groups @ digits[-1]] = payoffs_in(game, groups)
        first_rows.append(first_rows[-1] + rows)
    is_large = kinds >= len(digits)
    large_number = np.cumsum(is_large) - 1
    tabled_first = np.array(first_rows)[np.minimum(kinds, len(digits))]
    return Groups(
        kinds=np.where(is_large, ~large_number, kinds),
        digits=q * np.array(digits, np.int64).reshape(-1, q),
        first_rows=q * np.where(is_large, first_rows[-1] + large_number, tabled_first),
        cooperates=np.zeros(q) if game.cooperation is None else game.cooperation[:, 0].copy(),
        payoffs=np.vstack([*tables, np.zeros((is_large.sum(), q))]).ravel(),
        rows=np.zeros(network.nodes, np.uint32),
        counts=np.zeros((is_large.sum(), q)),
        formulas=formulas_of(game, sizes.tolist()),
        fault=np.zeros(q, np.int64),
    )


def for_one_thread(groups: Groups) -> Groups:
    return groups._replace(
        payoffs=groups.payoffs.copy(),
        rows=private(groups.rows.shape, np.uint32),
        counts=private(groups.counts.shape),
        fault=groups.fault.copy(),
    )
