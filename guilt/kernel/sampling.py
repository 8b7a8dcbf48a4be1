"""Expected payoffs in groups that are drawn without replacement from a well-mixed population."""

from guilt.kernel.jit import compiled, entry_point
from guilt.kernel.state import Floats, GroupTable, Integers


@compiled
def expect_payoffs(table: GroupTable, counts: Integers, expected: Floats) -> None:
    """For each strategy that is present.

    An agent of strategy i meets the others m in Π_j C(n_j − δ_ij, m_j) ways, which is
    Π_j C(n_j, m_j) · (n_i − m_i)/n_i. So one product serves every strategy.
    """
    q, places = table.ways.shape
    agents = 0
    for j in range(q):
        agents += counts[j]
    scale = places / agents  # once for each place, which keeps the products below e^places
    for j in range(q):
        expected[j] = 0.0
        table.ways[j, 0] = 1.0
        for m in range(1, places):
            table.ways[j, m] = table.ways[j, m - 1] * max(counts[j] - m + 1, 0) * scale / m
    total = 0.0
    for row in range(len(table.others)):
        ways = 1.0
        for j in range(q):
            ways *= table.ways[j, table.others[row, j]]
        total += ways
        if ways:
            for i in range(q):
                expected[i] += ways * (counts[i] - table.others[row, i]) * table.payoffs[row, i]
    total *= (agents - places + 1) / agents  # from C(N, n − 1) to C(N − 1, n − 1)
    for i in range(q):
        if counts[i]:
            expected[i] /= total * counts[i]


def _expected_payoffs(table: GroupTable, states: Integers, expected: Floats) -> None:
    for state in range(len(states)):
        expect_payoffs(table, states[state], expected[state])


expected_payoffs = entry_point(_expected_payoffs, "sampling")
