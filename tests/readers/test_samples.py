"""Files that show each kind of fault, with their right answers in expected.csv."""

import csv
import json
import re
from pathlib import Path

import pytest

import guilt

FOLDER = Path(__file__).parents[1] / "data" / "inputs"
with (FOLDER / "expected.csv").open() as table:
    RIGHT = {row["file"]: row["right"] for row in csv.DictReader(table)}
# Those that have two readings: the cause that is named, and the keys that settle it.
DOUBTS = {
    "every_pair_two_relations.csv": (r"every pair.*\[1,2,3,4\]", "topology.columns=[1,2,3,4]"),
    "node_layer_node_layer.edges": (r"node, layer.*\[1,3\]", "topology.columns=[1,3]"),
    "nominations.csv": (
        "adjacency-list topology.header=true",
        "topology.format=adjacency-list topology.header=true",
    ),
    "hashtags.txt": ("comment, or an edge", "topology.comments=false"),
    "names_with_spaces.edgelist": ("names that hold spaces", None),
    "pairs_asymmetric.tsv": ("payoffs of both players", None),
    "pairs_space.txt": ("payoffs of both players", "payoff.format=pairs"),
}


def run(name, *overrides):
    path = json.dumps(str(FOLDER / name))
    if "nodes" in RIGHT[name]:
        return guilt.run("topology=file", f"topology.path={path}", "steps=1", *overrides)
    return guilt.run("payoff=matrix", f"payoff.path={path}", "topology=wm", *overrides)


@pytest.mark.parametrize("name", RIGHT)
def test_each_sample_is_read_rightly_or_refused_by_its_cause(name):
    overrides = []
    if name in DOUBTS:
        cause, key = DOUBTS[name]
        with pytest.raises(guilt.InputError, match=cause):
            run(name)
        if key is None:
            return
        overrides = key.split()
    result = run(name, *overrides)
    if sizes := re.match(r"\d+ nodes(, \d+ edges)?", RIGHT[name]):
        assert f": {sizes[0]}," in result.attrs["notes"]
        for remark in ("only in case", "look alike"):
            assert (remark in result.attrs["notes"]) == (remark in RIGHT[name])
    else:
        assert result.payoff_matrix.values.tolist() == [[3, 0], [5, 1]]
        names = ["C", "D"] if "C and D" in RIGHT[name] else ["S1", "S2"]
        assert list(result.strategy.values) == (["0", "1"] if "long" in name else names)


def test_pairs_that_are_not_symmetric_are_read_as_roles_or_as_decimals():
    path = FOLDER / "pairs_asymmetric.tsv"
    roles = guilt.run({"payoff": "matrix", "payoff.path": path, "payoff.format": "pairs"})
    assert roles.strategy.values[::2].tolist() == ["row.Opera", "column.Opera"]
    assert roles.state_payoff[0].values.tolist() == [3, 0, 2, 0]
    result = run("pairs_asymmetric.tsv", "payoff.decimal=comma")
    assert result.payoff_matrix.values.tolist() == [[3.2, 0], [0, 2.3]]
