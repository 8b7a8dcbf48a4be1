import pytest

import guilt
from tests.plans import plan, write

EXPERIMENT = """\
# @package _global_
# Café study
defaults:
  - override /strategies: mine
gamma: 3
"""
STRATEGIES = "Naïve: {first_move: C}\nD: {first_move: D}\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_is_read_alike(encoding, line_end):
    write("study/experiment/e.yaml", EXPERIMENT.replace("\n", line_end), encoding)
    write("study/strategies/mine.yaml", STRATEGIES.replace("\n", line_end), encoding)
    planned = plan("experiment=e", config_dir="study")
    assert planned.grid[0].config["gamma"] == 3
    assert planned.grid[0].point.game.names == ("Naïve", "D")
    assert any("Windows-1252" in note for note in planned.notes) == (encoding == "cp1252")


def test_the_missing_package_line_is_named():
    write("study/experiment/e.yaml", "gamma: 3")
    with pytest.raises(guilt.InputError, match=r"e.yaml, line 1: .* # @package _global_"):
        plan("experiment=e", config_dir="study")


def test_a_comment_may_stand_above_the_package_line():
    write("study/experiment/e.yaml", "# A study\n\n# @package _global_\ngamma: 3")
    assert plan("experiment=e", config_dir="study").grid[0].config["gamma"] == 3


@pytest.mark.parametrize("entry", ["file://extra", "extra", "file://${oc.env:EXTRA}"])
def test_hydra_searchpath_adds_options(entry, monkeypatch):
    monkeypatch.setenv("EXTRA", "extra")
    write("extra/strategies/mine.yaml", STRATEGIES, "utf-16")
    planned = plan(f"hydra.searchpath=[{entry}] strategies=mine,classic")
    assert [each.point.game.names[0] for each in planned.grid] == ["Naïve", "C"]


def test_a_primary_config_of_ones_own():
    write("extra/strategies/mine.yaml", STRATEGIES)
    primary = "defaults: [guilt, _self_]\ngamma: 3\nhydra: {searchpath: [file://extra]}"
    write("study/main.yaml", primary)
    (only,) = plan("strategies=mine", config_path="study", config_name="main").grid
    assert (only.config["gamma"], only.point.game.names) == (3, ("Naïve", "D"))
    with pytest.raises(guilt.InputError, match=r"there is no other\.yaml"):
        plan("", config_path="study", config_name="other")
