"""Choosing one agent of all in proportion to its weight, in O(log N) at any β.

A node of the binary tree holds the sum of the weights below it, as mass · exp(512 · level), so
nothing overflows. Where nothing could, there are no levels. Agent i is the leaf N + i.
"""

import math

import numpy as np

from guilt.kernel.graph.agents import ONE, arcs
from guilt.kernel.graph.fitness import fitness_of
from guilt.kernel.graph.ties import followers
from guilt.kernel.instructions import opaque
from guilt.kernel.jit import by_type, compiled, inlined, unsigned
from guilt.kernel.rules import linear_weight
from guilt.kernel.state import Dynamics, Graph, GroupGraph, Tree

_STEP = 512.0
_ONE_LEVEL_DOWN = math.exp(-_STEP)


@inlined
def _mass(tree: Tree, node: int, level: float) -> float:
    """At a `level` that is no lower than the node's own."""
    if tree.levels[node] == level:
        return float(tree.masses[node])
    return float(tree.masses[node] * _ONE_LEVEL_DOWN) if level - tree.levels[node] == 1 else 0.0


@inlined
def _join(tree: Tree, node: int) -> None:
    left, right = node + node, node + node + ONE
    if len(tree.levels):
        level = tree.levels[node] = max(tree.levels[left], tree.levels[right])
        tree.masses[node] = _mass(tree, left, level) + _mass(tree, right, level)
    else:
        tree.masses[node] = tree.masses[left] + tree.masses[right]


@inlined
def _weigh(graph: Graph, dynamics: Dynamics, agent: int) -> None:
    tree, leaf = graph.tree, unsigned(dynamics.size) + agent
    fitness = fitness_of(graph, dynamics, agent)
    if dynamics.linear:
        tree.masses[leaf] = linear_weight(dynamics, fitness)
        return
    exponent = dynamics.beta * fitness - tree.centre
    if len(tree.levels):
        tree.levels[leaf] = np.rint(exponent / _STEP)
        exponent -= _STEP * tree.levels[leaf]
    tree.masses[leaf] = math.exp(exponent)


@compiled
def build(graph: Graph, dynamics: Dynamics) -> None:
    for agent in range(dynamics.size):
        _weigh(graph, dynamics, unsigned(agent))
    for node in range(dynamics.size - 1, 0, -1):
        _join(graph.tree, unsigned(node))


@inlined
def _update_above(tree: Tree, node: int) -> None:
    if len(tree.levels):
        while node > ONE:
            node = opaque(node >> ONE)
            _join(tree, node)
        return
    total = tree.masses[node]
    while node > ONE:
        total += tree.masses[node ^ ONE]
        node = opaque(node >> ONE)
        tree.masses[node] = total


@inlined
def _refresh_around(graph: Graph, dynamics: Dynamics, centre: int) -> None:
    """Take in the new fitness of an agent and of those who play against it."""
    others, begin, end = followers(graph, centre)
    for arc in range(begin, end + ONE):
        agent = centre if arc == end else unsigned(others[arc])
        _weigh(graph, dynamics, agent)
        _update_above(graph.tree, unsigned(dynamics.size) + agent)


@inlined
def _refresh_groups(graph: Graph, dynamics: Dynamics, switched: int) -> None:
    """The members of the agent's own group each host one of its other groups."""
    for arc in range(*arcs(graph, switched)):
        _refresh_around(graph, dynamics, unsigned(graph.neighbours[arc]))


refresh = by_type({Graph: _refresh_around, GroupGraph: _refresh_groups})  # after a switch


@inlined
def _descend(tree: Tree, size: int, draw: float, has_levels: bool) -> int:
    node, rest = ONE, draw * tree.masses[ONE]
    while node < unsigned(size):
        left = (
            _mass(tree, node + node, tree.levels[ONE]) if has_levels else tree.masses[node + node]
        )
        goes_right = rest >= left
        rest -= left * goes_right
        node += node + unsigned(goes_right)
    return node


@inlined
def parent(graph: Graph, dynamics: Dynamics, draw: float) -> int:
    tree, size = graph.tree, dynamics.size
    if tree.masses[ONE] == 0:
        return unsigned(draw * size)
    leaf = _descend(tree, size, draw, len(tree.levels) > 0)
    while tree.masses[leaf] == 0:  # rounding went a step too far, which happens once in 10¹⁶
        leaf = leaf - ONE if leaf > unsigned(size) else unsigned(2 * size - 1)
    return leaf - unsigned(size)
