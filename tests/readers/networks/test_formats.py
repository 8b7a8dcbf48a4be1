"""Random graphs, written in every form by other libraries where they can, and read back."""

import io
import json
import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from guilt import InputError
from guilt.population.topologies import GraphFile
from guilt.readers.networks.formats import read_network
from tests.readers.damage import damaged


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def matrix(graph):
    return nx.to_numpy_array(graph, dtype=int)


def frame(graph):
    names = [f"Node {i:02}" for i in graph]
    return pd.DataFrame(matrix(graph), names, names)


def edges(graph, start=1):
    return [(a + start, b + start) for a, b in graph.edges]


def neighbours(graph):
    return [[other + 1 for other in graph[node]] for node in graph]


def saved(write, *arguments, **options):
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue().decode()


def by_igraph(graph, form):
    igraph.Graph(len(graph), list(graph.edges)).write("written", form)
    return Path("written").read_text()


def matlab(graph):
    blocks = [matrix(graph)[:, :3], matrix(graph)[:, 3:]]
    heads = "Columns 1 through 3", f"Columns 4 through {len(graph)}"
    return "A =\n\n" + "".join(f"  {h}\n\n{lines(b)}\n" for h, b in zip(heads, blocks, strict=True))


def as_r(graph):
    names = [f'"V{i + 1}"' for i in graph]
    return lines([names, *([f'"{i + 1}"', *row] for i, row in enumerate(matrix(graph)))])


def dl(graph, header, rows):
    return f"dl n={len(graph)} {header}\ndata:\n{lines(rows)}"


def pajek(graph, section, rows):
    return f"*Network g\n*Vertices {len(graph)}\n*{section}\n{lines(rows)}"


FORMS = {
    "edge list": lambda g: "\n".join(nx.generate_edgelist(g)),
    "counts first": lambda g: lines([(len(g), len(g.edges)), *edges(g, 0)]),
    "contacts": lambda g: lines(
        [(1000 + 20 * t, *e) for t, e in enumerate(edges(g.to_directed()))], "\t"
    ),
    "wide table": lambda g: (
        "# source, target, a, b, c\n" + lines([(*e, 1.5, "x", 2) for e in edges(g)], ",")
    ),
    "adjacency list": lambda g: "\n".join(nx.generate_adjlist(g)),
    "adjacency list with colons": lambda g: "".join(f"{n}: {list(g[n])}\n" for n in g),
    "savetxt": lambda g: saved(np.savetxt, matrix(g)),
    "weights": lambda g: lines(matrix(g) * np.add.outer(range(len(g)), range(len(g))), ","),
    "upper triangle": lambda g: lines(np.triu(matrix(g)), ";"),
    "lower triangle": lambda g: lines(row[: i + 1] for i, row in enumerate(matrix(g))),
    "stacked": lambda g: frame(g).stack().to_csv(),
    "print": lambda g: str(matrix(g).astype(float)),
    "repr": lambda g: repr(matrix(g)),
    "MATLAB": matlab,
    "R": as_r,
    "pandas": lambda g: pd.DataFrame(matrix(g)).to_csv(),
    "pandas, no index": lambda g: pd.DataFrame(matrix(g)).to_csv(index=False),
    "names": lambda g: "Who knows whom\n" + frame(g).to_csv(sep="\t", index_label="who"),
    "column names": lambda g: frame(g).to_csv(index=False),
    "row names": lambda g: frame(g).to_csv(header=False),
    "shuffled columns": lambda g: frame(g).iloc[:, ::-1].to_csv(),
    "empty cells": lambda g: frame(g).replace(0, "").to_csv(sep=";"),
    "Matrix Market": lambda g: saved(scipy_io.mmwrite, sparse.coo_array(matrix(g))),
    "Matrix Market, dense": lambda g: saved(scipy_io.mmwrite, matrix(g)),
    "GraphML": lambda g: "\n".join(nx.generate_graphml(g)),
    "GraphML by igraph": lambda g: by_igraph(g, "graphml"),
    "GEXF": lambda g: "\n".join(nx.generate_gexf(g)),
    "GML": lambda g: by_igraph(g, "gml"),
    "GML with names": lambda g: re.sub(
        r"(id|source|target) (\d+)", r'\1 "n \2"', "\n".join(nx.generate_gml(g))
    ),
    "node-link": lambda g: json.dumps(nx.node_link_data(g, edges="edges"), indent=1),
    "node-link with tuples": lambda g: json.dumps(
        nx.node_link_data(nx.relabel_nodes(g, lambda n: (n, "a")), edges="links")
    ),
    "node-link by position": lambda g: json.dumps(
        {
            "nodes": [{"name": "same"} for _ in g],
            "links": [{"source": a, "target": b} for a, b in g.edges],
        }
    ),
    "Pajek": lambda g: "\n".join(nx.generate_pajek(g)),
    "Pajek by igraph": lambda g: by_igraph(g, "pajek"),
    "Pajek's lists": lambda g: pajek(
        g, "Arcslist", [[i + 1, *n] for i, n in enumerate(neighbours(g))]
    ),
    "Pajek's matrix": lambda g: pajek(g, 'Matrix :1 "ties"', matrix(g)),
    "DL": lambda g: dl(
        g, "labels embedded", [list(g), *([i, *r] for i, r in enumerate(matrix(g)))]
    ),
    "DL's half": lambda g: dl(
        g, "format=lh diagonal=absent", [r[:i] for i, r in enumerate(matrix(g))]
    ),
    "DL's edges": lambda g: dl(g, "format = edgelist1", edges(g)),
    "DL's nodes": lambda g: dl(g, "format=nl1", [[i + 1, *n] for i, n in enumerate(neighbours(g))]),
    "TGF": lambda g: lines([*((n + 1, "a name") for n in g), "#", *edges(g)]),
    "DIMACS": lambda g: lines(
        ["c", ("p edge", len(g), len(g.edges)), *(("e", *e) for e in edges(g))]
    ),
    "METIS": lambda g: lines([(len(g), len(g.edges)), *neighbours(g)]),
}


@st.composite
def graphs(draw):
    """Connected, with more edges than nodes, and a node of degree 3 or more."""
    nodes = draw(st.integers(6, 14))
    graph = nx.gnm_random_graph(nodes, draw(st.integers(2, 3 * nodes)), draw(st.integers(0, 999)))
    nx.add_cycle(graph, draw(st.permutations(range(nodes))))
    graph.add_edges_from((0, other) for other in range(1, 5))
    return graph


def read(content):
    Path("network").write_bytes(content)
    return read_network(GraphFile(name="file", path="network"))[0]


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=15)
@given(graphs(), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), st.sampled_from(["\n", "\r\n"]))
def test_every_form_gives_the_graph(form, graph, encoding, newline):
    content = FORMS[form](graph).replace("\n", newline).encode(encoding)
    assert read(content).edge_list().tolist() == sorted(map(sorted, graph.edges))


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=25)
@given(st.data())
def test_a_damaged_copy_gives_a_network_or_a_message(form, data):
    content = data.draw(damaged(FORMS[form](nx.wheel_graph(6)).encode()))
    try:
        assert read(content).degrees.min() >= 1
    except InputError as error:
        assert "network" in str(error)


@pytest.mark.parametrize(
    "content",
    [
        ",x,y,z\na,1,1,0\nb,0,1,1\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 3 4\n1 1\n1 2\n2 2\n2 3\n",
        "*Vertices 5 2\n*Matrix\n1 1 0\n0 1 1\n",
        "DL NR=2, NC=3\nDATA:\n1 1 0\n0 1 1\n",
        "dl nr=2 nc=3 format=edgelist2\nlabels embedded\ndata:\na a\na b\nb b\nb c\n",
    ],
)
def test_two_kinds_of_node_stay_apart(content):
    assert read(content.encode()).edge_list().tolist() == [[0, 2], [0, 3], [1, 3], [1, 4]]


LABELS = {  # a | stands for a line break; isolated nodes come last
    "30 10|10 020": "10 20 30",
    f"1 {2**70}|1 2": f"1 2 {2**70}",
    "n10 n9|n9 Ann": "Ann n9 n10",
    "% bip|1 1|1 2|3 2": "1 3 1 2",
    "a: b c|b: a|c: a|aa:": "a b c aa",
    ",c,b,a|a,0,1,0|b,1,0,1|c,0,1,0": "a b c",
    "0 0 0|0 0 1|0 1 0": "1 2 0",
    ",x,y,z|a,1,1,0|b,0,1,1": "a b x y z",
    "%%MatrixMarket matrix coordinate pattern general|3 3 1|2 3": "2 3 1",
    "%%MatrixMarket matrix coordinate pattern general|1 2 2|1 1|1 2": "1 1 2",
    '*Vertices 4|1 "Ann"|2 ""|4 Ann|*Edges|1 2|3 4': "Ann 2 3 Ann",
    '<graphml><graph><node id="x"/><edge source="b" target="a"/></graph></graphml>': "b a x",
    '<gexf><node id="5" label="Ann"/><node id="6"/><edge source="5" target="6"/></gexf>': "Ann 6",
    'graph [ node [ id 5 label "Zoë" ] node [ id 3 ] edge [ source 3 target 5 ] ]': "Zoë 3",
    'graph [ node [ id a ] node [ label "Bo" id b ] edge [ source a target b ] ]': "a Bo",
    "dl n=2 labels: Ann Bo|data:|0 1|1 0": "Ann Bo",
    "dl nr=1 nc=2 labels embedded|data:|x y|Ann 1 1": "Ann x y",
    "dl n=4 format=el1 labels embedded|data:|Bo Ann|ann Cy": "Bo Ann Cy 4",
    '{"nodes": [{"id": 1}, {"name": "x"}, 0], "links": [{"source": 0, "target": 1}]}': "1 0 x",
    "1 Ann|2|#|1 2": "Ann 2",
    "p edge 3 1|e 3 1": "1 3 2",
    "3 2|2|1 3|2": "1 2 3",
}


@pytest.mark.parametrize("content", LABELS)
def test_nodes_keep_their_labels(content):
    labels = read(content.replace("|", "\n").encode()).labels
    assert list(map(str, labels)) == LABELS[content].split()
