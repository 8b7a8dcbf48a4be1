import inspect
import json
import os
import pty
import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import igraph
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import guilt
from tests.cli import BARE, PATIENCE, cached, run, wait_for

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


def test_a_dict_sweeps_as_the_command_line_does():
    values = {"gamma": np.linspace(0, 1, 3), "payoff.b": range(2, 4), "rule": ("fermi",)}
    result = guilt.sweep("topology=wm", values, {"beta": np.float32(0.1)})
    assert dict(result.cooperation.sizes) == {"gamma": 3, "payoff_b": 2, "rule": 1}
    xr.testing.assert_identical(result, guilt.sweep(*json.loads(result.attrs["overrides"])))
    plain = guilt.run("topology=wm", "gamma=0.5", "payoff.b=3", "beta=0.1")
    assert result.cooperation.loc[0.5, 3, "fermi"] == plain.cooperation


def test_a_dict_takes_a_matrix_a_path_and_keys_that_hold_lists():
    path = Path("odd, 'name' ${x}.txt")
    path.write_text("1 2\n2 3\n")
    settings = {"topology": "file", "topology.path": path, "payoff": HAWK_DOVE, "steps": 10}
    result = guilt.run(settings, {"start": np.array([0, 1])})
    np.testing.assert_array_equal(result.payoff_matrix, HAWK_DOVE)
    assert result.frequency.values.tolist() == [0, 1]
    swept = guilt.sweep(settings, {"start": [[0, 1], [1, 0]]})
    assert swept.frequency.values.tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gama": 1}, "gama is not a key. Did you mean gamma"),
        ({"gamma": [1, -1]}, "gamma=-1 must be at least 0"),
        ({"gamma": np.nan}, "gamma=nan must be a finite number"),
        ({"gamma": []}, "gamma is empty"),
        ({"gamma": {1, 2}}, "gamma cannot take a set"),
        ({"gamma": np.eye(2)}, r"gamma=\[1.0, 0.0\] must be a number"),
        ({"gamma": range(10**12)}, "gamma is beyond the limit"),
        ({"payoff": np.ones((2, 3))}, "payoff.rows.S1 has 3 payoffs"),
        ({3: 1}, "3 is not a key"),
    ],
)
def test_a_dicts_errors_name_the_key(settings, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.sweep(settings)


def test_the_cache_is_shared_with_the_command_line(monkeypatch):
    first = guilt.sweep("topology=wm", {"gamma": np.array([1, 2])}, cache="outputs")
    assert [path.name for path in Path("outputs").iterdir()] == ["cache"]
    assert "2 reused" in run("topology=wm", "gamma=1,2,3", *BARE).stdout
    monkeypatch.setattr("guilt.running.in_process.compute", None)
    again = guilt.sweep("topology=wm", {"gamma": [1, 2, 3]}, cache=Path("outputs"))
    xr.testing.assert_equal(again.sel(gamma=[1, 2]), first)


def test_plot_returns_a_figure_and_leaves_the_style_alone():
    result = guilt.sweep("topology=wm", {"gamma": [0, 1, 2]})
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "red"}):
        before = dict(matplotlib.rcParams)
        (axes,) = guilt.plot(result, "frequency").axes
        assert dict(matplotlib.rcParams) == before
    np.testing.assert_array_equal(axes.lines[0].get_ydata(), result.cooperation)
    assert axes.get_facecolor() == (1, 1, 1, 1)
    assert not list(Path().iterdir())
    for name, message in (("frequncy", "Did you mean frequency"), ("population", "allow no")):
        with pytest.raises(guilt.InputError, match=message):
            guilt.plot(result, name)


def test_long_work_shows_progress_in_a_terminal_and_can_be_interrupted():
    script = """
import guilt
try:
    guilt.sweep("mutation=0.01", "replicates=2", {"steps": [100, 1e13]}, cache="outputs")
except KeyboardInterrupt:
    print("afterwards", guilt.run("steps=100").frequency.sum().round(6).item())
"""
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=terminal
    )
    try:
        wait_for(lambda: b"remaining" in os.read(screen, 4096) and cached())
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE)[0] == b"afterwards 1.0\n"
    finally:
        process.kill()
        os.close(screen)
        os.close(terminal)


@pytest.mark.parametrize("number", [Fraction, Decimal])
def test_exact_numbers_become_the_nearest_floats(number):
    rows = [[number("0.1"), 2], [number(3), 0.5]]
    expected = guilt.run("topology=wm", "beta=0.3", matrix=[[0.1, 2], [3, 0.5]])
    process = {"topology": "wm", "beta": number("0.3"), "topology.size": number(100)}
    for matrix in (rows, np.array(rows, object), pd.DataFrame(rows)):
        assert guilt.run(process, matrix=matrix).equals(expected)
        assert guilt.run(process, {"payoff": matrix}).equals(expected)
    named = {"payoff": "matrix", "payoff.rows": {"S1": rows[0], "S2": rows[1]}}
    assert guilt.run(process, named).equals(expected)


@pytest.mark.parametrize("entry", [None, "1", 1j, Decimal("sNaN"), Fraction(10**400)], ids=type)
def test_a_matrix_of_objects_holds_finite_real_numbers(entry):
    with pytest.raises(guilt.InputError, match=r"real numbers|finite numbers"):
        guilt.Game([[Fraction(1), entry], [0, 0]])
