"""Choosing one agent of all in proportion to its weight, in O(log N) at any β.

A node of the binary tree holds the top fitness below it and the weights relative to that one's,
so nothing overflows and equals stay equal. Agent i is the leaf N + i.
"""

from guilt.kernel.agents import arcs, fitness_of
from guilt.kernel.jit import compiled, inlined, signed, unsigned
from guilt.kernel.rules import weight
from guilt.kernel.state import Dynamics, Floats, Graph

_TOP, _MASS = 0, 1


@inlined
def _mass(tree: Floats, node: int, top: float, dynamics: Dynamics) -> float:
    own_top = tree[node, _TOP]
    return float(tree[node, _MASS] * (1.0 if own_top == top else weight(dynamics, own_top, top)))


@inlined
def _join(tree: Floats, node: int, dynamics: Dynamics) -> None:
    top = max(tree[2 * node, _TOP], tree[2 * node + 1, _TOP])
    tree[node, _TOP] = top
    tree[node, _MASS] = _mass(tree, 2 * node, top, dynamics) + _mass(
        tree, 2 * node + 1, top, dynamics
    )


@compiled
def build(graph: Graph, dynamics: Dynamics) -> None:
    for agent in range(dynamics.size):
        graph.tree[dynamics.size + agent, _TOP] = fitness_of(graph, dynamics, unsigned(agent))
        graph.tree[dynamics.size + agent, _MASS] = 1.0
    for node in range(dynamics.size - 1, 0, -1):
        _join(graph.tree, node, dynamics)


@inlined
def refresh(graph: Graph, dynamics: Dynamics, switched: int) -> None:
    """Take in the new fitness of an agent that has switched, and of its neighbours."""
    begin, end = arcs(graph, switched)
    for arc in range(signed(begin), signed(end) + 1):
        agent = switched if arc == end else unsigned(graph.neighbours[arc])
        node = dynamics.size + signed(agent)
        graph.tree[node, _TOP] = fitness_of(graph, dynamics, agent)
        while node > 1:
            node //= 2
            _join(graph.tree, node, dynamics)


@inlined
def parent(graph: Graph, dynamics: Dynamics, draw: float) -> int:
    tree, node = graph.tree, 1
    while node < dynamics.size:
        left = _mass(tree, 2 * node, tree[node, _TOP], dynamics) / tree[node, _MASS]
        if draw < left or left == 1:
            node, draw = 2 * node, draw / left
        else:
            node, draw = 2 * node + 1, (draw - left) / (1 - left)
    return unsigned(node - dynamics.size)
