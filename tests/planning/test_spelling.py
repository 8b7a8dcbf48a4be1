"""Names stay as they are spelt, and config files are read as people write them."""

from pathlib import Path

import pytest

import guilt
from tests.plans import plan, write

STUDY = Path(__file__).parents[1] / "data" / "study"
NAMES = ["0110", "1001", "on", "No", "true", "1_0", "1e3", "0x1F", "1:30", "2026-03-01"]
GLOBAL = "# @package _global_\n"


def test_strategies_named_by_their_bits():
    result = guilt.run("strategies=bit_names", "topology=wm", config_dir=STUDY)
    assert list(result.strategy) == ["0000", "0110", "1001", "0010"]


def test_states_named_on_and_off_play_tit_for_tat():
    own = guilt.strategy_set("on_off", config_dir=STUDY) | guilt.strategy_set("reciprocal")
    game = guilt.iterated_game(own, noise=0.1)
    x, tft = game.names.index("X"), game.names.index("TFT")
    assert game.payoffs[x] == pytest.approx(game.payoffs[tft], abs=1e-14)


@pytest.mark.parametrize(
    ("name", "topology"),
    [("dashes_first", "well-mixed"), ("nbsp", "lattice"), ("capitals", "lattice")],
)
def test_experiments_as_people_save_them(name, topology):
    config = plan(f"experiment={name}", config_dir=STUDY).grid[0].config
    assert (config["gamma"], config["topology"]["name"]) == (2, topology)


def test_no_break_spaces_indent_but_stay_within_a_name():
    text = "payoff:\n\xa0\xa0b:\xa05\xa0# five\noutput: two\xa0words"
    write("study/experiment/e.yaml", GLOBAL + text)
    config = plan("experiment=e", config_dir="study").grid[0].config
    assert (config["payoff"]["b"], config["output"]) == (5, "two\xa0words")


@pytest.mark.parametrize("name", NAMES)
def test_a_name_in_yaml(name):
    write(
        "study/experiment/e.yaml",
        f"""{GLOBAL}
defaults: [override /strategies: none]
strategies:
  {name}:
    states:
      {name}: &state
        move: C
        next: [{name}, b, {name}, b]
      b: {{<<: *state, move: D}}
  D: {{first_move: D}}
start:
  {name}: 0.25
cases:
  - place:
      {name}: hub
""",
    )
    (only,) = plan("experiment=e", config_dir="study").grid
    assert only.point.game.names == (name, "D")
    assert only.config["strategies"][name]["states"]["b"]["next"] == [name, "b", name, "b"]
    assert (only.config["start"], only.config["place"]) == ({name: 0.25}, {name: "hub"})


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "kind", ["matrix\nrows:\n  X: [1, 2]\n  D: [3, 4]", "group\nsize: 3\nearns:\n  X: 1\n  D: 2"]
)
def test_a_name_in_a_game(name, kind):
    write("study/payoff/p.yaml", f"name: {kind}\ncooperators:\n  - X".replace("X", name))
    game = plan("payoff=p", config_dir="study").grid[0].point.game
    assert (game.names, game.cooperation[:, 0].tolist()) == ((name, "D"), [1, 0])


@pytest.mark.parametrize("name", [name for name in NAMES if ":" not in name])
def test_a_name_on_the_command_line(name):
    line = (
        "strategies=none strategies={X:{states:{X:{move:C,next:[X,X,X,X]}}},D:{first_move:D}} "
        "strategies.X.states.X.move=D start.X=0.5 start={X:0.25} place={X:[3]}"
    )
    config = plan(line.replace("X", name)).grid[0].config
    assert config["strategies"][name]["states"] == {name: {"move": "D", "next": [name] * 4}}
    assert (config["start"], config["place"]) == ({name: 0.25}, {name: [3]})
    rows = f"payoff=matrix payoff.rows={{{name}:[1,2],D:[3,4]}}"
    assert plan(rows).grid[0].point.game.names == (name, "D")


def test_any_name_can_be_a_key_on_the_command_line():
    overrides = ["+strategies.Naïve={first_move:C}", "strategies={'a: b':{first_move:C}}"]
    config = plan([*overrides, r"start={Naïve:0.1, a\:\ b : 0.2}"]).grid[0].config
    assert config["start"] == {"Naïve": 0.1, "a: b": 0.2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0110: {first_move: C}\n0110: {first_move: D}", "line 2: found duplicate key 0110"),
        ("A: {first_move: C}\nB: \x1a", r"line 2: YAML cannot hold the character U\+001A"),
        ("A: &a {states: *a}", "within its own anchor"),
    ],
)
def test_a_faulty_file_is_refused_by_its_line(text, message):
    write("study/strategies/bad.yaml", text)
    with pytest.raises(guilt.InputError, match=message):
        plan("strategies=bad", config_dir="study")
