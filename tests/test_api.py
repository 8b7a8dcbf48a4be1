import inspect
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import guilt

HAWK_DOVE = np.array([[-1, 2], [0, 1]])


def test_the_public_names_are_documented():
    assert all(inspect.getdoc(getattr(guilt, name)) for name in guilt.__all__)


def test_run_and_sweep_write_no_files():
    assert guilt.run("steps=100").frequency.sum() == pytest.approx(1)
    assert guilt.sweep("steps=100", "gamma=1,2").sizes["gamma"] == 2
    assert not list(Path().iterdir())


def test_igraph_networkx_and_a_file_give_the_same_result():
    graph = nx.Graph(nx.karate_club_graph().edges)
    graph = nx.convert_node_labels_to_integers(graph)
    nx.write_edgelist(graph, "club.txt")
    results = [
        guilt.simulate(HAWK_DOVE, graph, steps=500),
        guilt.simulate(HAWK_DOVE, igraph.Graph(list(graph.edges)), steps=500),
        guilt.run("topology=file", "topology.path=club.txt", "steps=500", matrix=HAWK_DOVE),
    ]
    for other in results[1:]:
        xr.testing.assert_equal(results[0], other)


def test_a_data_frame_keeps_its_names_and_start_takes_them():
    table = pd.DataFrame([[0, 3], [1, 5]], index=["C", "D"], columns=["D", "C"])
    result = guilt.simulate(table, nx.path_graph(3), start={"D": 1})
    assert result.payoff_matrix.loc["D", "C"] == 5
    assert result.frequency.loc["D"] == 1


def test_a_changed_graph_is_reported():
    with pytest.warns(UserWarning, match="dropped 1 self-loop"):
        guilt.simulate(HAWK_DOVE, nx.Graph([(0, 1), (1, 1)]), steps=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: guilt.run("gamma=1,2"), "Use guilt.sweep"),
        (lambda: guilt.run(["gamma=1"]), "Unpack a list"),
        (lambda: guilt.run(matrix=[[1, 2, 3], [4, 5, 6]]), "must be square"),
        (lambda: guilt.run(matrix=[[1, 2], [3]]), "real numbers"),
        (lambda: guilt.run(matrix=[[1, 2], [3, np.nan]]), "NaN"),
        (lambda: guilt.run("gamma=2", matrix=HAWK_DOVE), "gamma has no meaning"),
        (lambda: guilt.run("topology=sf", graph=nx.path_graph(3)), "when graph= is given"),
        (lambda: guilt.simulate(HAWK_DOVE, np.eye(3)), "igraph or NetworkX"),
        (lambda: guilt.run("replicates=1e8", "topology=sf"), "GB of memory"),
    ],
)
def test_misuse_is_explained(call, message):
    with pytest.raises(guilt.InputError, match=message):
        call()
