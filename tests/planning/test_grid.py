"""What overrides add up to: dicts on one key, and strategies on top of a set."""

import pytest

import guilt
from tests.plans import plan, write

SIX = "C, D, DGDN, DGCN, DGDS, DGCS"
OWN = "strategies:\n  A: {first_move: C}\n  B: {first_move: D}"


@pytest.mark.parametrize(
    ("line", "pairs"),
    [
        ("start={C:0.1},{C:0.2} start={D:0.3},{D:0.4}", [(1, 3), (1, 4), (2, 3), (2, 4)]),
        ("start={C:0.1},{C:0.2} start={D:0.3}", [(1, 3), (2, 3)]),
        ("start={C:0.1} start={D:0.3},{D:0.4}", [(1, 3), (1, 4)]),
        (
            "start={C:0.1,D:0.1},{C:0.2,D:0.2} start={D:0.3},{C:0.4}",
            [(1, 3), (4, 1), (2, 3), (4, 2)],
        ),
        ("start={DGCS:0.1},{DGCS:0.2} start=null start={C:0.1,D:0.3}", [(1, 3)]),
    ],
)
def test_dicts_on_one_key_all_count(line, pairs):
    starts = [each.config["start"] for each in plan(line).grid]
    assert starts == [{"C": c / 10, "D": d / 10} for c, d in pairs]


def test_a_dict_leaves_the_choice_of_its_group():
    for line in ("topology=sf,star topology={size:9}", "topology={size:9} topology=sf,star"):
        topologies = [each.config["topology"] for each in plan(line).grid]
        assert [(each["name"], each["size"]) for each in topologies] == [("sf", 9), ("star", 9)]
    grid = plan("topology=star topology={size:8},{size:9}").grid
    assert [each.config["topology"] for each in grid] == [
        {"name": "star", "size": n} for n in (8, 9)
    ]
    with pytest.raises(guilt.InputError, match="both over its options and over dicts"):
        plan("topology=sf,star topology={size:8},{size:9}")


def test_the_command_line_still_replaces_an_experiments_sweep_of_dicts():
    sweep = "hydra: {sweeper: {params: {start: '{C:0.1},{C:0.2}'}}}"
    write("study/experiment/e.yaml", f"# @package _global_\n{sweep}")
    (only,) = plan("experiment=e start={D:0.3}", config_dir="study").grid
    assert only.config["start"] == {"D": 0.3}


@pytest.mark.parametrize(
    ("text", "line", "names", "note"),
    [
        (OWN, "", f"{SIX}, A, B", f"A, B joined {SIX} of strategies=6."),
        (OWN, "strategies=classic", "C, D, A, B", "A, B joined C, D of strategies=classic."),
        (OWN.replace("A", "C").replace("B", "D"), "", SIX, "C, D joined DGDN, DGCN, DGDS, DGCS"),
        (OWN, "strategies=none", "A, B", None),
        (f"defaults: [override /strategies: none]\n{OWN}", "", "A, B", None),
        ("strategies: {DGCS: {threshold: 2}}", "", SIX, None),
    ],
)
def test_an_experiments_strategies_join_a_set_with_a_note(text, line, names, note):
    write("study/experiment/e.yaml", f"# @package _global_\n{text}")
    planned = plan(f"experiment=e {line}", config_dir="study")
    assert ", ".join(planned.grid[0].point.game.names) == names
    assert [each.startswith(note) for each in planned.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("text", "names"), [(OWN, "A, B"), ("strategies: {DGCS: {threshold: 2}}", "DGCS"), ("", None)]
)
def test_strategies_beside_a_table_of_payoffs_are_said_to_be_ignored(text, names):
    write("study/experiment/e.yaml", f"# @package _global_\nbeta: 2\n{text}")
    planned = plan("experiment=e payoff=public-goods", config_dir="study")
    assert [f"for {names} is ignored" in each for each in planned.notes] == [True] * bool(names)
    assert planned.input_warnings == planned.notes


@pytest.mark.parametrize(
    ("line", "is_overridden"),
    [
        ("payoff.b=5 payoff={b:2},{b:3}", True),
        ("payoff={b:2},{c:0.5} payoff.b=5", True),
        ("+start.C=0.5 start=null,{D:0.5}", True),
        ("strategies.DGCS={threshold:1} strategies=choice({DGCS:{threshold:2}})", True),
        ("strategies.DGCS={threshold:1} strategies=choice({DGCS:{social:false}})", False),
        ("payoff.b=5 payoff={c:2},{c:3}", False),
        ("topology.size=50 topology=wm,sf", False),
    ],
)
def test_a_key_that_a_swept_dict_overrides_is_pointed_out(line, is_overridden):
    warnings = plan(line).input_warnings
    assert ["gives way to the swept" in each for each in warnings] == [True] * is_overridden


def test_strategies_from_python_join_a_set_or_start_from_nothing():
    own = {"A": guilt.Strategy(first_move="C"), "B": {"first_move": "D"}}
    dotted = {f"strategies.{name}": strategy for name, strategy in own.items()}
    for settings in ({"strategies": own}, dotted):
        assert f"A, B joined {SIX}" in guilt.run("topology=wm", settings).attrs["notes"]
        for given in ([{"strategies": "none"}, settings], [settings, "strategies=none"]):
            alone = guilt.run("topology=wm", *given)
            assert (list(alone.strategy), alone.attrs["notes"]) == (["A", "B"], "")
    with pytest.raises(guilt.InputError, match="strategies has 0 entries"):
        guilt.run("strategies=none")
