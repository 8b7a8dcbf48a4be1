"""Weights and directions, in every format that can carry them."""

import json
from io import BytesIO
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

from guilt import InputError
from guilt.population.edges import Ties
from guilt.population.topologies import GraphFile
from guilt.readers.networks.formats import read_network

ARCS = np.array([[0, 2, 0, 0], [6, 0, 0.5, 0], [3, 0, 0, 4], [0, 0, 0, 0]])  # from row to column
MEANS = np.array([[0, 4, 3, 0], [4, 0, 0.5, 0], [3, 0.5, 0, 4], [0, 0, 4, 0]])
BOTH = Ties(weighted=True, directed=True)


def written(write, *arguments):
    buffer = BytesIO()
    write(buffer, *arguments)
    return buffer.getvalue()


def lines(matrix, form, first=1):
    return "\n".join(
        form.format(u + first, v + first, matrix[u, v]) for u, v in np.argwhere(matrix)
    )


def rows(matrix, separator=" "):
    return "\n".join(separator.join(map(str, row)) for row in matrix)


def graph_of(matrix):
    is_symmetric = (matrix == matrix.T).all()
    return nx.from_numpy_array(matrix, create_using=nx.Graph if is_symmetric else nx.DiGraph)


def by_networkx(write):
    return lambda matrix: written(lambda file: write(graph_of(matrix), file))


FORMS = {
    "list": lambda matrix: lines(matrix, "{} {} {}"),
    "CSV": lambda matrix: "weight,target,source\n" + lines(matrix, "{2},{1},{0}"),
    "matrix": lambda matrix: (
        ",a,b,c,d\n" + "\n".join(map("{},{}".format, "abcd", rows(matrix, ",").split()))
    ),
    "DL's matrix": lambda matrix: f"dl n=4\ndata:\n{rows(matrix)}",
    "DL's list": lambda matrix: f"dl n=4 format=edgelist1\ndata:\n{lines(matrix, '{} {} {}')}",
    "Pajek's matrix": lambda matrix: f"*Vertices 4\n*Matrix\n{rows(matrix)}",
    "DIMACS": lambda matrix: f"p sp 4 9\n{lines(matrix, 'a {} {} {}')}",
    "JSON": lambda matrix: json.dumps(nx.node_link_data(graph_of(matrix), edges="links")),
    "Matrix Market": lambda matrix: written(io.mmwrite, sparse.coo_array(matrix)),
    ".npy": lambda matrix: written(np.save, matrix),
    ".npz": lambda matrix: written(sparse.save_npz, sparse.csr_array(matrix)),
    "GraphML": by_networkx(nx.write_graphml),
    "GEXF": by_networkx(nx.write_gexf),
    "GML": by_networkx(nx.write_gml),
    "Pajek": by_networkx(nx.write_pajek),
}


def read(content, ties=BOTH, **options):
    Path("network").write_bytes(content if isinstance(content, bytes) else content.encode())
    network, notes = read_network(GraphFile(name="file", path="network", **options), ties)
    return network.matrix().toarray().T.tolist(), notes[-1]


@pytest.mark.parametrize("form", FORMS)
def test_every_format_carries_both(form):
    arcs, edges = FORMS[form](ARCS), FORMS[form](MEANS)
    assert read(arcs)[0] == ARCS.tolist()
    assert read(arcs, Ties(directed=True))[0] == (ARCS > 0).tolist()
    assert read(arcs, Ties(weighted=True))[0] == read(edges)[0] == MEANS.tolist()
    plain, note = read(arcs, Ties())
    assert plain == (MEANS > 0).tolist()
    assert "weighted=true" in note
    assert "directed=true" in note
    assert "directed=true" not in read(edges, Ties())[1]


@pytest.mark.parametrize(
    ("content", "ties", "expected"),
    [
        ("1 2 1\n1 2 2\n2 1 5\n2 2 9\n2 3 0", BOTH, [[0, 3], [5, 0]]),
        ("1 2 1\n1 2 2\n2 1 5", Ties(weighted=True), [[0, 4], [4, 0]]),
        ("% sym\n1 2 1\n1 2 2\n2 1 5", BOTH, [[0, 8], [8, 0]]),
        ("*Vertices 2\n*Edges\n1 2 1\n*Arcs\n2 1 5", BOTH, [[0, 1], [6, 0]]),
        ("dl n=2 format=lowerhalf\ndata:\n0\n7 0", BOTH, [[0, 7], [7, 0]]),
        ("3 2 1\n2 7\n1 7 3 2\n2 2", BOTH, [[0, 7, 0], [7, 0, 2], [0, 2, 0]]),
        (
            '<graphml><key id="w" for="edge" attr.name="weight"><default>3</default></key>'
            '<graph edgedefault="directed"><edge source="a" target="b" directed="false"/>'
            '<edge source="a" target="b"><data key="w">2</data></edge></graph></graphml>',
            BOTH,
            [[0, 5], [3, 0]],
        ),
    ],
)
def test_repeats_add_up_and_the_two_ways_are_averaged(content, ties, expected):
    assert read(content, ties)[0] == expected


def test_the_third_of_the_columns_holds_the_weights():
    table = "from,to,year,calls\na,b,2001,3\nb,a,2002,7"
    with pytest.raises(InputError, match=r"Name it third, as in topology\.columns=\[1,2,COLUMN\]"):
        read(table)
    assert read(table, columns=["from", "to", "calls"])[0] == [[0, 3], [7, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,weight\na,b,2\nb,c,-1", "from b to c has the weight -1"),
        ("from,to,weight\na,b,2\nb,c,", "from b to c has no number"),
        ('from,to,weight\na,b,999\nb,c,"1,234"', "line 3: .* a decimal or thousands"),
    ],
)
def test_doubtful_weights_are_refused_only_if_they_are_used(content, message):
    assert len(read(content, Ties())[0]) == 3
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("1 2 1243936679\n2 3 1243936699", None),
        ("from,to,Season\na,b,1\nb,c,2", None),
        ("1 1 2 1 0.5\n2 1 3 2 4", [1, 3]),
    ],
)
def test_times_and_layers_are_not_taken_for_weights(content, columns):
    with pytest.raises(InputError, match="none is plainly that"):
        read(content, columns=columns)


def test_gephis_type_says_which_rows_go_both_ways():
    table = "Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Directed,3"
    assert read(table)[0] == [[0, 2, 0], [2, 0, 3], [0, 0, 0]]
