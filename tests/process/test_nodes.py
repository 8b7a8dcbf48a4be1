"""Nodes by position and by label. The node that was taken shows in the population."""

from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

import guilt

# All earn the same, so under rule=best nobody moves.
GAME = guilt.Game(np.zeros((2, 2)), ["C", "D"])
STILL = {"rule": "best", "start": [1, 0], "steps": 1, "replicates": 1}


def taken(result):
    return np.flatnonzero(result.population.values).tolist()


def simulate(graph, where):
    return guilt.simulate(GAME, graph, place={"D": where}, **STILL)


def named(names):
    return igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": names})


def back_from_igraph():
    """Its own order is c, a, b, but igraph's was a, b, c."""
    graph = nx.path_graph("cab")
    nx.set_node_attributes(graph, {"a": 0, "b": 1, "c": 2}, "_igraph_index")
    return graph


@pytest.mark.parametrize(
    ("graph", "labels", "positions"),
    [
        (nx.path_graph([7, "Ann", 0, 2.5]), ["Ann", 0, 2.5], [1, 2, 3]),
        (nx.path_graph([3, 2, 1]), np.array([3.0]), [0]),
        (nx.path_graph(np.array([3, 2, 1])), 1, [2]),
        (nx.grid_2d_graph(3, 4), [(1, 2), (np.int64(2), 0)], [6, 8]),
        (nx.path_graph([("a", 1), ("a", "1")]), [("a", "1")], [1]),
        (named(["x", "007", "7"]), ["007"], [1]),
        (back_from_igraph(), ["c"], [2]),
    ],
)
def test_a_label_names_its_node(graph, labels, positions):
    result = simulate(graph, {"label": labels})
    assert taken(result) == positions
    assert "place" not in result.attrs["notes"]


def test_a_number_that_is_another_nodes_label_stays_a_position_and_warns():
    with pytest.warns(UserWarning, match=r"1 is the node labelled 2\..*\{label:\[1\]\}") as caught:
        result = simulate(nx.path_graph([1, 2, 3]), [1])
    assert taken(result) == [1]
    assert str(caught[0].message) in result.attrs["notes"]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(("number", "label"), [(0, 1), (1, 2)])
def test_dropped_nodes_shift_positions_but_not_labels(number, label):
    graph = igraph.Graph(4, [(1, 2), (2, 3)])
    with pytest.warns(UserWarning) as caught:
        notes = simulate(graph, [number]).attrs["notes"]
        assert taken(simulate(graph, {"label": [label]})) == [number]
    assert sum("place counts" in str(each.message) for each in caught) == 1
    assert f"{number} is the node labelled {label}." in notes
    assert "The graph was changed: dropped 1 isolated node." in notes


@pytest.mark.filterwarnings("error:place")
def test_a_position_that_cannot_be_mistaken_does_not_warn():
    assert "place" not in simulate(nx.path_graph(3), [1]).attrs["notes"]
    assert "1 is the node labelled b." in simulate(nx.path_graph("abc"), [1]).attrs["notes"]


def test_the_cache_tells_equal_graphs_apart_by_the_node_that_a_label_names():
    settings = STILL | {"place": {"D": {"label": ["a"]}}}
    for order, position in (("abc", 0), ("bac", 1)):
        result = guilt.run(settings, matrix=GAME, graph=nx.path_graph(order), cache="kept")
        assert taken(result) == [position]


def test_a_files_ids_are_labels_in_a_sweep_too():
    Path("edges.csv").write_text("from,to\nBo,Ann\nAnn,7\n")
    file = "topology=file", "topology.path=edges.csv"
    assert taken(guilt.run(*file, "place={D:{label:[Bo,7]}}", STILL, matrix=GAME)) == [0, 2]
    swept = guilt.sweep(*file, "place.D.label=Ann,Bo", STILL, matrix=GAME)
    assert swept.population.values.reshape(2, 3).tolist() == [[0, 1, 0], [0, 0, 1]]


@pytest.mark.filterwarnings("ignore:The graph was changed")
@pytest.mark.parametrize(
    ("graph", "where", "message"),
    [
        (nx.path_graph(3), {"label": ["Ann"]}, "no node has the label Ann. .* such as 0, 1, 2"),
        (igraph.Graph(3, [(1, 2)]), {"label": [0]}, "the node 0 was dropped as isolated"),
        (named(["a", "b", "a"]), {"label": ["a"]}, r"2 nodes have the label a.*\[0, 2\]"),
        (nx.path_graph([7, "7"]), {"label": [7]}, "2 nodes have the label 7"),
        (nx.path_graph(3), {"labels": [1]}, r"\{D:\{label:\[Ann,7\]\}\}"),
        (nx.path_graph(3), {"label": [True]}, "must put strategies at"),
        (nx.path_graph([1, 2, 3]), [3], "there is no node 3"),
    ],
)
def test_what_names_no_single_node_is_refused(graph, where, message):
    with pytest.raises(guilt.InputError, match=message):
        simulate(graph, where)


@pytest.mark.parametrize("topology", ["lattice", "wm"])
def test_a_built_in_topology_has_no_labels(topology):
    with pytest.raises(guilt.InputError, match="place: only the nodes of a file or a given graph"):
        guilt.run(f"topology={topology}", "place={D:{label:[0]}}")


def test_stripes_lie_under_a_central_block():
    """In a game without payoffs, nobody copies the best."""
    settings = {"rule": "best", "steps": 1, "replicates": 1, "topology.side": 6}
    place = {"S3": "stripe", "S1": "stripe", "S2": {"block": 2}}
    result = guilt.run(settings, {"place": place}, matrix=[[0] * 3] * 3)
    rows = ["".join(map(str, row)) for row in result.population.values.reshape(6, 6)]
    assert rows == ["222000"] * 2 + ["221100"] * 2 + ["222000"] * 2
    for wrong, message in (("topology=sf", "need topology=lattice"), ("topology.side=4", "wider")):
        with pytest.raises(guilt.InputError, match=message):
            guilt.run(wrong, "place={D:{block:5}}")
