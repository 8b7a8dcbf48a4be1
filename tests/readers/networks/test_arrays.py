"""Arrays as NumPy and SciPy save them."""

import io
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from guilt import InputError
from guilt.population.topologies import GraphFile
from guilt.readers.networks.formats import read_network
from tests.readers.damage import damaged
from tests.readers.test_archives import zipped

GRAPH = nx.krackhardt_kite_graph()
EDGES = sorted(map(sorted, GRAPH.edges))
MATRIX = nx.to_numpy_array(GRAPH)


def saved(write, *arguments, **options):
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


def read(content, path="array", **options):
    Path("array").write_bytes(content)
    return read_network(GraphFile(name="file", path=path, **options))[0]


def with_stored_zeros():
    matrix = sparse.csr_array(np.ones_like(MATRIX))
    matrix.data[:] = MATRIX.ravel()
    return matrix


FORMS = {
    "npy": saved(np.save, MATRIX),
    "booleans": saved(np.save, MATRIX > 0),
    "big-endian halves": saved(np.save, np.asfortranarray(MATRIX, ">f2")),
    "triangle": saved(np.save, np.tril(MATRIX)),
    "missing values": saved(np.save, np.where(MATRIX, 2, np.nan)),
    "rows of edges": saved(np.save, np.array(EDGES) * 10.0),
    "columns of edges": saved(np.save, np.array(EDGES).T + 1),
    "npz": saved(np.savez_compressed, MATRIX),
    "stored zeros": saved(sparse.save_npz, with_stored_zeros()),
    **{
        layout: saved(sparse.save_npz, sparse.coo_array(MATRIX).asformat(layout))
        for layout in ("csr", "csc", "coo", "dia", "bsr")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_graph(form):
    assert read(FORMS[form]).edge_list().tolist() == EDGES


@pytest.mark.parametrize("matrix", [MATRIX, sparse.csc_array(MATRIX > 0)], ids=["dense", "sparse"])
def test_matlabs_only_matrix_is_taken_and_counts_from_one(matrix):
    variables = {"n": 10, "title": "kite", "degrees": MATRIX.sum(0), "A": matrix}
    network = read(saved(savemat, variables, do_compression=True))
    assert network.edge_list().tolist() == EDGES
    assert network.labels.tolist() == list(range(1, 11))


@pytest.mark.parametrize(
    "content",
    [
        saved(np.savez, A=MATRIX, B=1 - MATRIX),
        zipped({"both.mat": saved(savemat, {"A": MATRIX, "B": 1 - MATRIX})}),
    ],
    ids=["npz", "mat in zip"],
)
def test_the_advice_names_one_of_several_arrays(content):
    with pytest.raises(InputError, match="Name one") as refusal:
        read(content)
    advised = str(refusal.value).rpartition("topology.path=")[2]
    assert read(content, advised).edge_list().tolist() == EDGES


def test_a_key_settles_each_doubt():
    content = saved(np.save, [[0, 1], [1, 2]])
    with pytest.raises(InputError, match=r"=adjacency-matrix .* two-mode-matrix .*=edge-list"):
        read(content)
    for kind, edges in {
        "adjacency-matrix": [[0, 1]],
        "two-mode-matrix": [[0, 3], [1, 2], [1, 3]],
        "edge-list": [[0, 1], [1, 2]],
    }.items():
        assert read(content, format=kind).edge_list().tolist() == edges


class Touch:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize("write", [np.save, np.savez])
def test_nothing_is_unpickled(write):
    with pytest.raises(InputError, match="holds Python objects"):
        read(saved(write, np.array([Touch()])))
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("array", "options", "message"),
    [
        (np.ones((2, 3, 3)), {}, r"the shape \(2, 3, 3\)"),
        (MATRIX * 1j, {}, "an array of complex128"),
        ([[0, 1, 5], [1, 2, 5], [2, 3, 5], [3, 0, 5]], {}, "save only the two columns of ids"),
        ([[0.5, 1], [1, 2], [2, 3]], {"format": "edge-list"}, "is no edge-list"),
        (MATRIX[1:], {"format": "adjacency-matrix"}, "9 by 10 is no adjacency-matrix"),
        (MATRIX, {"header": True}, "topology.header is for text"),
        (MATRIX, {"path": "array/A"}, "has no A in it"),
    ],
)
def test_other_arrays_are_refused(array, options, message):
    with pytest.raises(InputError, match=message):
        read(saved(np.save, array), **options)


def test_a_matlab_file_that_crashes_scipy_gives_a_message():
    content = bytearray(saved(savemat, {"A": MATRIX}))
    content[-MATRIX.nbytes - 8] = 0  # the type of the numbers that follow
    with pytest.raises(InputError, match="is damaged"):
        read(content)


@settings(max_examples=100)
@given(st.sampled_from([FORMS["npy"], FORMS["rows of edges"], FORMS["csr"]]).flatmap(damaged))
def test_a_damaged_copy_gives_a_network_or_a_message(content):
    try:
        assert read(content).degrees.min() >= 1
    except InputError as error:
        assert "array" in str(error)
