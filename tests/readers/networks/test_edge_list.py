import gzip
import json
import pickle
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from guilt import InputError
from guilt.population.topologies import GraphFile
from guilt.readers.networks.formats import read_network

EDGES = [[0, 1], [0, 2], [1, 2], [2, 3]]
NAMES = ["Ann Lee", "Bo", "Zoë", "Émile"]


def read(content, name="edges.txt", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_network(GraphFile(name="file", path=name, **options))


def listed(row="{},{}", ids=range(4), newline="\n"):
    return "".join(row.format(ids[a], ids[b]) + newline for a, b in EDGES)


def indexed(row, start, ids=(10, 20, 30, 40)):
    return "".join(row.format(i, ids[a], ids[b]) + "\n" for i, (a, b) in enumerate(EDGES, start))


@pytest.mark.parametrize(
    "content",
    [
        *(listed(row) for row in ("{},{}", "{}\t{}", "  {}   {} ", "{};{};0,5", '"{}","{}"')),
        *(listed(row) for row in ("{} {} {{}}", "{} {} {{'weight': 1, 'a': 2}}", "{}.0,{}.0")),
        *(listed(ids=NAMES).encode(code) for code in ("utf-8-sig", "utf-16", "cp1252")),
        listed('"{}" "{}"', NAMES),
        listed(ids=range(1, 5)),
        listed(ids=[7, 10**12, 10**30, 10**30 + 1]),
        listed(ids=["n2", "n10", "n11", "n100"]),
        listed(newline="\r\n\r\n"),
        gzip.compress(listed().encode(), mtime=0),
        "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\n" + listed("{}\t{}"),
        "% sym unweighted\n% 4 4 4\n" + listed("{} {} 1 1199145600", range(1, 5)),
        "i,j\n" + listed(),
        "time,i,j\n" + listed("20,{},{}"),
        ",0,1\n" + indexed("{},{},{}", 0),
        ",person,friend\n" + indexed("{},{},{}", 0, NAMES),
        '"","V1","V2"\n' + indexed('"{}",{},{}', 1),
        '"V1" "V2"\n' + indexed('"{}" {} {}', 1),
        '"from" "to"\n' + indexed('"{}" "{}" "{}"', 1, NAMES),
        "from,to\n" + listed("{},{},1"),
        ("from,to\n" + listed()) * 2,
        "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n" + listed("{} {}"),
        listed("{} -- {}"),
        listed("({}, {})"),
        listed("  ({}, {})\t1.0"),
        "hero1,hero2\n" + listed(ids=NAMES),
        "year,home_team,away_team\n" + listed("2001,{},{}", NAMES),
        listed("{} {} 0,5"),
        listed("{} {} 0,5", ["A", "B", "C", "D"]),
        listed("{} {} {{}}", ["(0, 0)", "(0, 1)", "(1, 0)", "(1, 1)"]),
        listed("{} {}", ["#a", "#b", "#c", "d"]).replace("#a #b", '"#a" "#b"\n#b #a'),
        listed("{} {}", ["node1", "node2", "node3", "node4"]),
        listed("2020-01-01,{},{}"),
        "4\n4\n" + listed("{} {}"),
        "4 4 4\n" + listed("{} {}"),
        "4 4\n" + listed("{} {} 0.5"),
        "# t i j\n" + listed("20 {} {}"),
        "start,end,u,v\n" + listed("10,20,{},{}"),
        "date,sender,receiver\n" + listed("5,{},{}"),
        listed("{} {} {{}}").replace("{}", "{'weight': 2}", 1),
        listed('"#{}","#{}"'),
        listed(ids=["DE", "FR", "NA", "ZA"]),
        "Four friends\nSource,Target\n" + listed(ids=NAMES),
        "Four friends in 2020\n" + listed("{} {}"),
        "person,friend,strength\n" + listed("{},{},2", NAMES),
        "from,to,text\n" + listed('{},{},"Dear all,\n\n# 8,9,""x""\nbye\nnow"'),
        ",,b,c,d\n,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1\nd,0,0,1,0\n",
        "text,from,to\n" + listed('"Dear all,\nbye",{},{}'),
        listed("{} {}", ['"', "a", "b", "c"]),
        "Id,Type,Source,Target,Label\n" + listed("9,Undirected,{},{},"),
    ],
)
def test_saved_forms_give_the_same_network(content):
    assert read(content)[0].edge_list().tolist() == EDGES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("generate", [nx.generate_graphml, nx.generate_gml, nx.generate_pajek])
def test_graph_formats_are_known_by_content(generate, encoding):
    text = "\r\n".join(generate(nx.Graph([(NAMES[a], NAMES[b]) for a, b in EDGES])))
    for content in (text.encode(encoding), gzip.compress(text.encode(encoding))):
        assert read(content)[0].edge_list().tolist() == EDGES


def test_notes_say_what_was_read_and_done():
    _, notes = read("# Directed graph\n1 2 5\n2 1 5\n3 3 1\n4 5 1\n")
    assert notes == [
        "Read edges.txt: 4 nodes, 2 edges, 2 components; made directed edges undirected "
        "(directed=true keeps one-way ties); ignored weights (weighted=true uses them); "
        "dropped 1 self-loop; merged 1 repeated or reversed edge; dropped 1 isolated node."
    ]


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (
            "1 2 0\n2 3 1\n3 4 -2\n4 1 1\n",
            "kept 1 edge of weight 0; kept 1 edge of negative weight",
        ),
        ("1 2\n#2 4\n2 3\n", "skipped 1 comment that looked like an edge, from line 2"),
        ("1 2\n02 3\n", "took ids such as 7, 07 and 7.0 for one node"),
        ("from,to,kind,year\n1,2,a,2001\n", "ignored 2 other columns"),
    ],
)
def test_notes_say_what_was_ignored(content, remark):
    assert remark in read(content)[1][-1]


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("a likes b\nb hates c\n", {"columns": (1, 3)}, [[0, 1], [1, 2]]),
        ("x,Who,Whom\nq,a,b\nr,b,c\n", {"columns": ("who", "whom")}, [[0, 1], [1, 2]]),
        ("#r a\na b\nb c\nc a", {"comments": True}, [[0, 1], [0, 2], [1, 2]]),
        ("#r a\na b\n", {"comments": False}, [[0, 1], [1, 2]]),
        ("1 2 3\n2 4\n", {"format": "adjacency-list"}, [[0, 1], [0, 2], [1, 3]]),
        ("0 1 0\n3 0 2\n0 4 0\n", {"format": "adjacency-matrix"}, [[0, 1], [1, 2]]),
        ("0 1 0\n3 0 2\n0 4 0\n", {"format": "edge-list"}, [[0, 1], [0, 2], [0, 3]]),
        ("1 1\n1 2\n2 2\n", {"format": "two-mode-list"}, [[0, 2], [0, 3], [1, 3]]),
        ("1 1 0\n0 1 1\n", {"format": "two-mode-matrix"}, [[0, 2], [0, 3], [1, 3], [1, 4]]),
    ],
)
def test_a_key_settles_each_doubt(content, options, edges):
    assert read(content, **options)[0].edge_list().tolist() == edges


def test_times_layers_and_counters_are_told_from_ids_even_when_their_values_overlap():
    graph = nx.gnm_random_graph(60, 900, seed=1)
    rng = np.random.default_rng(0)
    contacts = rng.permutation(np.array(graph.edges))
    timed = "".join(f"{i // 15} {a} {b}\n" for i, (a, b) in enumerate(contacts))
    weighted = "".join(f"{a} {b} {rng.integers(60)}\n" for a, b in graph.edges)
    layered = "".join(f"{1 + i // 300} {a} {b} 1\n" for i, (a, b) in enumerate(graph.edges))
    counted = "".join(f"{i} {a} {b} 0.5\n" for i, (a, b) in enumerate(graph.edges))
    for content in (timed, weighted, layered, counted):
        assert read(content)[0].edge_list().tolist() == sorted(map(sorted, graph.edges))


@pytest.mark.parametrize("header", ["", "ego,alter,friend,advice\n"])
@pytest.mark.parametrize(("yes", "no"), [(1, 0), (2.5, "NA"), ("TRUE", "FALSE")])
def test_a_list_of_every_pair_asks_which_relations_count(header, yes, no):
    friends, advisers = EDGES[:3], EDGES[2:]
    pairs = [[a, b] for a in range(4) for b in range(a + 1, 4)]
    content = header + "".join(
        f"{a},{b},{yes if [a, b] in friends else no},{yes if [a, b] in advisers else no}\n"
        for a, b in pairs
    )
    with pytest.raises(InputError, match=r"columns=\[1,2,3\] .*\[1,2,3,4\]") as refusal:
        read(content)
    for columns, edges in {(1, 2, 3): friends, (1, 2, 3, 4): EDGES, (1, 2): pairs}.items():
        if str(list(columns)).replace(" ", "") in str(refusal.value):
            assert read(content, columns=columns)[0].edge_list().tolist() == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,first,second\n1,2,3\n2,3,\n", "line 1: .* may be a header"),
        ("1,2,3\n2,3,NA\n3,1,2\n", "line 2: NA may stand for no neighbour"),
        ("1,2,3\n2,#REF!\n3,1\n", "line 2: #REF! may stand for no neighbour"),
        ("1,2,3\n2,3\n3,1\nTotal,6,3\n", "line 4: Total is a sum"),
        ("1,2,3\n2,3,1\n3,0,0\n", "line 3: 0 may stand for no neighbour"),
        ('a,b,"c\nb,d"\n', "line 1: a node id runs over several lines"),
    ],
)
def test_headers_and_filling_are_no_neighbours(content, message):
    with pytest.raises(InputError, match=message):
        read(content, format="adjacency-list")


def test_a_header_below_a_title_is_no_node():
    content = "Class 4b,,\nid,first,second\n1,2,3\n2,3,\n"
    with pytest.raises(InputError, match=r"line 2: .* Delete the lines above it"):
        read(content, format="adjacency-list", header=True)


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("ego,alter,friend,advice\n-,-,-,-\n", "{a},{b},{tie},{tie}\n"),
        ("ego,alter,friend,advice\n", "{a}.0,{b},{tie},{tie}\n"),
        ("friend,ego,alter\n", "{tie},{a},{b}\n"),
    ],
)
def test_the_advice_on_every_pair_holds_for_other_layouts(top, row):
    pairs = [[a, b] for a in range(4) for b in range(a + 1, 4)]
    content = top + "".join(row.format(a=a, b=b, tie=int([a, b] in EDGES)) for a, b in pairs)
    with pytest.raises(InputError, match="every pair") as refusal:
        read(content)
    columns = json.loads(re.search(r"\[[\d,]+\]", str(refusal.value))[0])
    assert read(content, columns=columns)[0].edge_list().tolist() == EDGES


def test_a_row_that_lost_its_label_is_no_header():
    network, _ = read(",V1,V2,V3,V4\n,0,1,0,1\n2,1,0,1,0\n3,0,1,0,1\n4,1,0,1,0\n")
    assert network.edge_list().tolist() == [[0, 1], [0, 3], [1, 2], [2, 3]]


def test_json_below_a_comment_is_no_edge_list():
    with pytest.raises(InputError, match="line 1: this is not valid JSON"):
        read('// exported\n{"nodes": [0, 1], "links": [{"source": 0, "target": 1}]}')


def test_numbers_may_name_the_rows_of_a_two_mode_table():
    content = "id,Chess,Choir,Drama\n101,1,0,0\n102,0,1,1\n103,1,0,0\n104,0,0,1\n"
    network, _ = read(content, format="two-mode-matrix")
    assert network.edge_list().tolist() == [[0, 4], [1, 5], [1, 6], [2, 4], [3, 6]]


def test_konect_numbers_each_side_of_a_bipartite_graph_from_one():
    network, _ = read("% bip unweighted\n1 1\n1 2\n2 1\n")
    assert network.edge_list().tolist() == [[0, 2], [0, 3], [1, 2]]


def test_a_possible_header_is_not_guessed():
    content = "person,friend\n" + listed(ids=NAMES)
    with pytest.raises(InputError, match=r"line 1: .* Set topology.header=true"):
        read(content)
    assert read(content, header=True)[0].nodes == 4
    assert read(content, header=False)[0].nodes == 6


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing\n", "line 1: the file holds no edges"),
        ("1,2\n2,3\n4\n", "line 3: this row has 1 column, not 2"),
        ("1\n1,2\n2,3\n", "line 1: this row has 1 column"),
        ("a b\nb c\nc Ann Lee\n", "line 3: this row has 3 columns, not 2"),
        ("1,2\n,3\n", "line 2: a node id is empty"),
        ("1,2\n2,1.23457E+17\n", "line 2: a spreadsheet has rounded"),
        ("id,person,friend\n1,5,6\n2,6,7\n", "line 2: it is not clear which of the columns"),
        ("from to\n1 5 6\n2 6 7\n", "line 1: the header has 2 names for 3 columns"),
        ("1,2,1\n,3,1\n2,3,1\n", "line 2: a node id is empty"),
        (",3,1\n1,2,1\n2,3,1\n", "line 1: a node id is empty"),
        ("0,1\n5,6\n6,7\n", "line 1: .* may be a header"),
        ("from,to\nBo,Cy\nLee, Ann,Bo\n", "line 3: this row has 3 columns, not 2"),
        ('from,to,note\na,b,"x\nb,c,y\n', "line 2: .* Check the quotation marks"),
        ('from,to,note\na,b,"x\nb,c,y\nc,d,"z\n', "line 2: .* Check the quotation marks"),
        ('from,to\na,"b\nc,d"\n', "line 2: a node id runs over several lines"),
        ('from,to,note\na,b,"x\n\ny"\nc\n', "line 5: this row has 1 column"),
        ("1,2\n2,NA\n", "line 2: NA marks a missing id"),
        ("1,2\n#N/A,2\n", "line 2: #N/A is a spreadsheet error"),
        ("#red ann\nann bo\nbo cy\ncy ann\n", "line 1: .* comment, or an edge from #red"),
        ("5 4\n1 2\n2 3\n3 4\n4 5\n", "line 1: .* an edge, or a header that counts"),
        ("4 9\n0 1\n1 2\n2 3\n3 0\n", "line 1: .* an edge, or a header that counts"),
        ("2 3 4\n1 1 1\n1 2 1\n2 2 1\n2 3 1\n", "line 1: .* a header that counts"),
        ("userId,movieId\n1,1\n1,2\n2,1\n", "line 2: .*format=two-mode-list"),
        ("Ann Lee E1 {}\nAnn Lee E2 {}\n", "line 1: 3 words stand for two ids"),
        (",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n", "line 2: Total is a sum"),
        (",a,b,c,note\na,0,1,1,?\nb,1,0,0,!\nc,1,0,0,?\n", "line 2: an entry is no number"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nall,2,1,1\n", "line 2: .* 4 rows and 3 columns"),
        ("5,0,0,1,0\n1,0,5,0,0\n2,3,0,0,7\n", "line 1: this looks like a matrix"),
        ("a likes b\nb hates c\nc likes a\n", r"line 1: .*columns=\[1,2\] or \[1,3\]"),
        ("Ann Lee Bo Kim {}\nAnn Lee Cy Ray {}\n", "line 1: .* names that hold spaces"),
        (
            "name,age,height\nA,31,170\nB,25,181\nC,40,166\nD,33,175\nE,1,2",
            "line 2: it is not clear",
        ),
        ("0.11 0.52\n0.31 0.93\n0.74 0.15\n0.86 0.27\n", "line 1: 0.11 is a measurement"),
        ("1\t2,3\n2\t4,5\n", "line 1: '2,3' is several numbers"),
        ("1 2 3 4\n2 5\n", "line 2: .*format=adjacency-list"),
        ("0 1 2\n3 0 0\n1 4 0\n", "line 1: .*format=adjacency-matrix .*format=edge-list"),
        ("0 1 1 0\n1 0 0 1\n1 1 0 0\n", "line 1: .* 3 rows and 4 columns.*two-mode-matrix"),
        ("[[0 1 ... 1]\n [1 0 ... 0]]", "line 1: '...' stands for entries"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n", "Truncated"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4: a second network"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: there is no vertex 3"),
        ("dl n=3\ndata:\n0 1 0\n1 0 1\n0 1\n", "line 2: 8 items follow"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]>\n<graphml/>', "line 1: entities could expand"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("# a\nb 1\nc 2\n# b\nc 1\n# c\nd 3\n", "line 1: this is LGL"),
        ('[{"source": 0, "target": 1}]', "line 1: this is a JSON list"),
        ('{"a": ["b"]}', "only in node-link form"),
        ('{"nodes": [],\n"links": [}', "line 2: this is not valid JSON"),
        ('{"nodes": [1, 2], "edges": [{"from": 1, "to": 2}]}', "link 1 lacks a source"),
        ('{"nodes": [1, 2], "links": [{"source": 0, "target": 1}]}', "ends at 0, which is no"),
        ('{"nodes": [1, "1"], "links": []}', "two nodes have the id 1"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3", mtime=0), "is R's data"),
        (pickle.dumps([(1, 2)]), "is a Python pickle"),
        (b"MATLAB 7.3 MAT-file\0", "version 7.3.*-v7"),
        ("graph G {\n a -- b;\n}\n", "line 1: this is DOT"),
        ('<?xml version="1.0"?>\n<svg></svg>', "line 2: <svg> is neither"),
        ("1,1\n", "has no edge between two nodes"),
        ("*Vertices 999999999999\n*Edges\n1 2\n", "beyond the limit"),
        ("graph [\n node [ id 1 ]\n edge [ source", "not valid GML: .*line"),
        ("<graphml><graph><node", "not valid GraphML"),
        (gzip.compress(listed().encode(), mtime=0)[:-9], "damaged gzip"),
    ],
)
def test_bad_files_name_the_line_and_the_cause(content, message):
    with pytest.raises(InputError, match=f"edges.txt.*{message}"):
        read(content)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=25),
    st.lists(st.integers(2, 10**25), min_size=10, max_size=10, unique=True),
    st.sampled_from([",", ";", "\t", " ", " ; "]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["", "# note\n", "from{}to\n"]),
)
def test_any_edge_list_matches_networkx(pairs, ids, separator, encoding, top):
    pairs = [(ids[a], ids[b]) for a, b in [*pairs, (0, 1)]]
    text = top.format(separator) + "\n".join(f"{a}{separator}{b}" for a, b in pairs)
    graph = nx.Graph((a, b) for a, b in pairs if a != b)
    graph = nx.convert_node_labels_to_integers(graph, ordering="sorted")
    assert read(text.encode(encoding))[0].edge_list().tolist() == sorted(map(sorted, graph.edges))


@given(st.binary(max_size=40) | st.text('012,; "{#\t\nab', max_size=40).map(str.encode))
def test_any_bytes_give_a_network_or_a_message(content):
    try:
        assert read(content)[0].degrees.min() >= 1
    except InputError as error:
        assert "edges.txt" in str(error)
