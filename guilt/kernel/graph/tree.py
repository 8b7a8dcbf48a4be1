"""Choosing one agent of all in proportion to its weight, in O(log N) at any β.

A node of the binary tree holds the sum of the weights below it, as mass · exp(512 · level), so
nothing overflows. Agent i is the leaf N + i.
"""

import math

import numpy as np

from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.graph.fitness import fitness_of
from guilt.kernel.jit import by_type, compiled, inlined, unsigned
from guilt.kernel.rules import linear_weight
from guilt.kernel.state import Dynamics, Floats, Graph, GroupGraph

_LEVEL, _MASS = 0, 1
_STEP = 512.0
_ONE_LEVEL_DOWN = math.exp(-_STEP)


@inlined
def _mass(tree: Floats, node: int, level: float) -> float:
    """At a `level` that is no lower than the node's own."""
    if tree[node, _LEVEL] == level:
        return float(tree[node, _MASS])
    return float(tree[node, _MASS] * _ONE_LEVEL_DOWN) if level - tree[node, _LEVEL] == 1 else 0.0


@inlined
def _join(tree: Floats, node: int) -> None:
    left, right = node + node, node + node + ONE
    level = max(tree[left, _LEVEL], tree[right, _LEVEL])
    tree[node, _LEVEL], tree[node, _MASS] = (
        level,
        _mass(tree, left, level) + _mass(tree, right, level),
    )


@inlined
def _weigh(graph: Graph, dynamics: Dynamics, agent: int) -> None:
    leaf, fitness = unsigned(dynamics.size) + agent, fitness_of(graph, dynamics, agent)
    if dynamics.linear:
        graph.tree[leaf, _MASS] = linear_weight(dynamics, fitness)
    else:
        exponent = dynamics.beta * fitness
        level = np.rint(exponent / _STEP)
        graph.tree[leaf, _LEVEL], graph.tree[leaf, _MASS] = (
            level,
            math.exp(exponent - _STEP * level),
        )


@compiled
def build(graph: Graph, dynamics: Dynamics) -> None:
    for agent in range(dynamics.size):
        _weigh(graph, dynamics, unsigned(agent))
    for node in range(dynamics.size - 1, 0, -1):
        _join(graph.tree, unsigned(node))


@compiled
def _refresh_around(graph: Graph, dynamics: Dynamics, centre: int) -> None:
    """Take in the new fitness of an agent and of its neighbours."""
    begin, end = arcs(graph, centre)
    for arc in range(begin, end + ONE):
        agent = centre if arc == end else unsigned(graph.neighbours[arc])
        _weigh(graph, dynamics, agent)
        node = (unsigned(dynamics.size) + agent) >> ONE
        while node:
            _join(graph.tree, node)
            node >>= ONE


@inlined
def _refresh_groups(graph: Graph, dynamics: Dynamics, switched: int) -> None:
    """The members of the agent's own group each host one of its other groups."""
    for arc in range(*arcs(graph, switched)):
        _refresh_around(graph, dynamics, unsigned(graph.neighbours[arc]))


refresh = by_type({Graph: _refresh_around, GroupGraph: _refresh_groups})  # after a switch


@inlined
def parent(graph: Graph, dynamics: Dynamics, draw: float) -> int:
    tree, node = graph.tree, ONE
    level, rest = tree[ONE, _LEVEL], draw * tree[ONE, _MASS]
    if tree[ONE, _MASS] == 0:
        return unsigned(draw * dynamics.size)
    while node < unsigned(dynamics.size):
        left, right = _mass(tree, node + node, level), _mass(tree, node + node + ONE, level)
        goes_right = (rest >= left) & (right > 0)  # rounding must not lead to a weight of zero
        rest -= left * goes_right
        node += node + unsigned(goes_right)
    return node - unsigned(dynamics.size)
