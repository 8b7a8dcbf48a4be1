import json
from pathlib import Path

import numpy as np
import pytest

import guilt
from guilt.game.iterated import Encounter
from guilt.process.process import Process
from guilt.process.protocol import Protocol
from tests.plans import composed, plan, write

MATRIX = "payoff=matrix payoff.path=game.csv"


@pytest.fixture(autouse=True)
def game_file(in_empty_folder):
    Path("game.csv").write_text("A,B\n3,0\n5,1\n")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gama=1", "gama is not a key. Did you mean gamma?"),
        ("b=4", "Did you mean payoff.b?"),
        ("topology=latice", "Did you mean lattice?"),
        ("topology.sid=4", "Did you mean topology.side?"),
        ("topology=sf topology.side=4", "topology.side is not a key of topology=sf"),
        ("payoff.path=game.csv", "It belongs to payoff=giving or matrix."),
        ("strategies=5", "strategies=5 is not an option"),
        ("strategies.DGCS.socal=true", "strategies.DGCS.socal is not a key. Did you mean social?"),
        ("experiment=fig7", "experiment=fig7 is not an option"),
        ("rule=fermy", "rule=fermy is not an option. Did you mean fermi?"),
        ("gamma=1,2,-1", "gamma=-1 must be at least 0"),
        ("gamma=nan", "gamma=nan must be a finite number"),
        ("gamma=inf", "gamma=inf must be a finite number"),
        ("gamma=abc", "gamma=abc must be a number"),
        ("gamma=true", "gamma=True must be a number"),
        ("gamma=", "gamma= must be a number"),
        ("gamma=(", "cannot be read"),
        ("gamma.x=1", "gamma.x is not a key"),
        ("gamma=${nothing}", "nothing"),
        ("payoff.b=1", "payoff.b=1 must be above payoff.c=1"),
        ("payoff=pd payoff.T=0.5", "is no prisoner's dilemma"),
        ("payoff=pd payoff.T=4", "2R > T + S"),
        ("steps=100 window=101", "window=101 is longer than the run"),
        ("steps=1.5", "steps=1.5 must be a whole number"),
        ("topology.side=2", "too small to wrap"),
        ("topology.side=1e5", "beyond the limit"),
        ("topology.neighbours=5", "Choose from: 3, 4, 6, 8"),
        ("topology.neighbours=3 topology.side=5", "a honeycomb cannot wrap"),
        ("selection=linear", "selection=linear has no meaning for rule=fermi"),
        ("selection=linear rule=death-birth", "The largest that works is beta=0.2."),
        ("selection=linear rule=birth-death fitness=mean strategies=classic", "is beta=0.5."),
        ("continuation=0.9 rounds=5", "rounds has no meaning with continuation"),
        ("continuation=1.1", "at most 1"),
        ("continuation=1 noise=0.1 threshold=99", "Lower threshold"),
        ("method=replicator self_play=true", "cannot honour self_play"),
        ("method=markov schedule=sync", "cannot honour schedule=sync"),
        ("place={D:middle}", "at centre, hub, stripe, a block or a list"),
        ("place={Z:hub}", "place: there is no strategy Z"),
        ("place={D:[900]}", "there is no node 900"),
        ("place={D:hub,C:[0]}", "two strategies at node 0"),
        ("topology=wm place={D:hub}", "no meaning for topology=well-mixed"),
        ("topology=sf place={D:centre}", "only for topology=lattice, cycle or star"),
        ("method=fixation place={D:hub}", "places the mutant alone, which is C"),
        ("topology=regular topology.size=11 topology.degree=3", "both odd"),
        ("topology=file", "topology.path needs a value"),
        ("topology=file topology.path=none.csv", "topology.path=none.csv cannot be read"),
        ("rounds=1e7", "at most 1,000,000"),
        ("gamma=range(0,0)", "is empty"),
        ("gamma=range(0,1,0)", "never ends"),
        ("gamma=range(0,1e9)", "beyond the limit of 100,000 points"),
        ("gamma=range(0,999) beta=range(0,999)", "beyond the limit of 100,000 points"),
        ("gamma=linspace(0,1,0)", "a whole num from 1"),
        ("gamma=linspace(0,1,2.5)", "a whole num from 1"),
        ("gamma=linspace(0,1,1e9)", "from 1 to 100,000"),
        ("gamma=linspace(0,inf,3)", "finite numbers"),
        ("gamma=linspace(0)", "linspace(start,stop,num)"),
        ("gamma=linspace(0,1,n=3)", "linspace(start,stop,num)"),
        ("gamma=logspace(1,1e9,3)", "are exponents"),
        ("~strategies.Z", "strategies.Z is not a key"),
        ("~gamma=7", "its value is 1"),
        ("~topology", "topology needs a value"),
        ("strategies.Z={first_move:C}", "write +strategies.Z="),
        ("+x=1", "x is not a key"),
        ("gamma=0,1 plot=${gamma}", "plot holds for a whole command"),
        ("gamma=interval(0,1)", "needs samples"),
        ("track=true,false", "track holds for a whole command"),
        ("method=replicator topology=sf", "cannot honour topology=sf"),
        ("method=markov mutation=0.1", "96,560,646 states for 6 strategies"),
        ("method=replicator beta=2", "cannot honour beta=2"),
        ("method=replicator topology.size=50", "infinite population"),
        ("method=fixation mutation=0.1", "cannot honour mutation"),
        ("method=fixation method.mutant=DGSC", "method.mutant: there is no strategy DGSC"),
        ("method=fixation method.mutant=D method.resident=D", "are both D"),
        ("method=markov,simulation", "Add topology=well-mixed"),
        ("rule=birth-death schedule=sync", "no meaning"),
        ("start=[0.5,0.5]", "Give one for each of C, D, DGDN"),
        ("start={C:0.7,D:0.7}", "sum to 1"),
        ("start=half", "must be frequencies"),
        ("animate=true gamma=1,2", "needs a single simulation"),
        ("pictures=[markov]", "markov needs method=markov"),
        (f"{MATRIX} gamma=1", "gamma has no meaning with a payoff matrix"),
        (f"{MATRIX} strategies=classic", "strategies has no meaning"),
        (f"{MATRIX} baseline=true", "no meaning"),
        (f"{MATRIX} payoff.b=3", "payoff.b is not a key of payoff=matrix"),
        (f"{MATRIX} payoff.cooperators=[Z]", "there is no strategy Z"),
    ],
)
def test_bad_input_is_refused_with_its_key_and_cause(line, message):
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("range(0,1,0.1)", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]),
        ("range(0,0.9,0.3)", [0, 0.3, 0.6]),
        ("range(3,0,-1)", [3, 2, 1]),
        ("2,1,1.0", [2, 1]),
        ("sort(range(7,0,-3))", [1, 4, 7]),
        ("sort(range(0,8,3),reverse=true)", [6, 3, 0]),
        ("sort(sweep=range(start=1,stop=0,step=-0.3))", [0.1, 0.4, 0.7, 1]),
        ("sort(shuffle(range(7,0,-3)))", [1, 4, 7]),
        ("float(sort(range(7,0,-3)))", [1, 4, 7]),
        ("tag(a,sort(linspace(1,0,3)))", [0, 0.5, 1]),
        ("int(range(0,10,2.5))", [0, 2, 4, 6, 8]),  # as under Hydra 1.3
        ("int(sort(range(0,10,2.5)))", [0, 2, 4, 6, 8]),
        ("sort(int(range(7.5,0,-3.5)))", [1, 4, 7]),
        ("sort(range(int(1.5),3,0.5))", [1, 1.5, 2, 2.5]),
        ("int(logspace(0,2,5))", [1, 3, 10, 31, 100]),
        ("linspace(0,1,11)", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]),
        ("linspace(1,0,4)", [1, 2 / 3, 1 / 3, 0]),
        ("linspace(2,5,1)", [2]),
        ("linspace(0,0.9,num=3,endpoint=false)", [0, 0.3, 0.6]),
        ("logspace(-5,1,4)", [1e-5, 1e-3, 0.1, 10]),
        ("logspace(0,1,3,base=2)", [1, 2**0.5, 2]),
    ],
)
def test_sweep_values_are_clean(sweep, values):
    assert plan(f"gamma={sweep}").axes == {"gamma": values}


@pytest.mark.parametrize("sweep", ["range(9)", "0,1,2,3,4,5,6,7,8", "sort(range(8,-1,-1))"])
def test_a_shuffled_sweep_has_its_values_in_an_order_that_comes_again(sweep):
    first, second = (plan(f"gamma=shuffle({sweep})").axes["gamma"] for _ in range(2))
    assert first == second != sorted(first) == list(range(9))


@pytest.mark.parametrize("name", ["linspace", "logspace"])
def test_spaced_values_are_numpys(name):
    values = plan(f"gamma={name}(0.3,2.75,17)").axes["gamma"]
    np.testing.assert_allclose(values, getattr(np, name)(0.3, 2.75, 17), rtol=1e-14)


def test_the_yaml_and_the_schema_have_the_same_defaults():
    raw = composed() | {"replicates": 30}
    for part in (Encounter, Process, Protocol):
        assert part(**{key: raw[key] for key in part.model_fields}) == part()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", {"steps": 10**6, "window": 10**5, "replicates": 30, "fitness": "sum"}),
        ("topology=scale-free steps=1e4", {"window": 1000, "replicates": 20}),
        ("topology=wm beta=2", {"method": {"name": "markov"}, "fitness": "mean"}),
        ("topology=wm mutation=0.1", {"method": {"name": "simulation"}}),
        ("topology=wm rule=best", {"method": {"name": "simulation"}}),
        ("method=markov", {"topology": {"name": "well-mixed", "size": 100}}),
        ("gamma=3 gamma_s=${gamma}", {"gamma_s": 3}),
    ],
)
def test_defaults_resolve(line, expected):
    assert expected.items() <= plan(line).grid[0].config.items()


def test_a_groups_key_goes_to_the_options_that_have_it():
    grid = plan("topology=lattice,sf topology.side=5 topology.size=50").grid
    assert [each.point.extent.nodes for each in grid] == [25, 50]


def test_the_command_line_goes_over_an_experiment():
    assert plan("experiment=fig4 gamma=1,2 gamma_s=0").axes == {"payoff.b": [2, 4], "gamma": [1, 2]}
    assert len(plan("experiment=fig5").grid) == 6
    assert {each.config["gamma"] for each in plan("experiment=fig5 gamma=3").grid} == {3}


def test_settings_without_effect_are_pointed_out():
    assert plan("method=fixation replicates=5 steps=9").notes == [
        "method=fixation has no use for replicates."
    ]
    assert "simulates the other points" in plan("topology=wm mutation=0,0.1").notes[0]
    assert plan("replicates=5").notes == []


def test_the_largest_beta_for_linear_selection_works():
    line = "topology=sf topology.size=99 selection=linear rule=death-birth self_play=true"
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    largest = float(str(refusal.value).rpartition("=")[2].rstrip("."))
    plan(f"{line} beta={largest}")
    with pytest.raises(guilt.InputError, match="too large"):
        plan(f"{line} beta={largest * 1.0001}")


def test_a_sweep_shares_its_baseline():
    assert len(plan("gamma=1,2,3 baseline=true").points()) == 4


def test_every_setting_that_matters_changes_the_key():
    changes = (
        "self_play=true place={D:hub} continuation=0.5 topology.periodic=false "
        "gamma=2 gamma_s=1 rounds=5 noise=0.1 threshold=1 beta=2 mutation=0.1 rule=best "
        "schedule=sync fitness=mean start={C:1} steps=2e6 window=5 unit=generation replicates=2 "
        "seed=1 payoff.b=3 topology.side=9 topology=sf strategies=classic method=fixation"
    )
    keys = [plan(line).grid[0].point.key for line in ["", *changes.split()]]
    assert len(set(keys)) == len(keys)
    assert plan("threads=1 output=elsewhere plot=false").grid[0].point.key == keys[0]


def test_users_strategy_sets_and_experiments():
    write(
        "my conf/strategies/mine.yaml",
        "Saint: {first_move: C, emotional: true}\n"
        "Slow: {first_move: D, emotional: true, threshold: 4}",
    )
    write(
        "my conf/experiment/study.yaml",
        "# @package _global_\ndefaults:\n  - override /strategies: mine\ngamma: 2",
    )
    result = guilt.run("experiment=study", "topology=wm", config_dir="my conf")
    np.testing.assert_allclose(result.payoff_matrix.loc["Slow"], [2 - 1.2, 0 - 1.2])
    assert json.loads(result.attrs["config"])["strategies"]["Slow"]["threshold"] == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A: {first_move: C\nB: 1", r"bad.yaml, line 2"),
        ("A: {first_move: C}\nA: {first_move: D}", r"bad.yaml, line 2: found duplicate key A"),
        ("A: {first_move: X}\nB: {first_move: D}", "strategies.A.first_move=X is not an option"),
        ("A: {first_move: C}", "List 2 to 4,096 strategies"),
        ("A: C\nB: D", "strategies.A has no traits"),
        ("- A\n- B", "must map names to traits"),
    ],
)
def test_bad_strategy_files(text, message):
    write("conf/strategies/bad.yaml", text)
    with pytest.raises(guilt.InputError, match=message):
        guilt.run("strategies=bad", config_dir="conf")


@pytest.mark.parametrize("method", ["markov", "simulation", "replicator", "equilibria", "fixation"])
def test_a_matrix_file_serves_every_method(method):
    result = guilt.run(*MATRIX.split(), f"method={method}", "topology=wm")
    np.testing.assert_array_equal(result.payoff_matrix.loc["B"], [5, 1])
    assert "cooperation" not in result


def test_named_cooperators_give_a_cooperation_level():
    result = guilt.run(*MATRIX.split(), "topology=wm", "beta=0.01", "payoff.cooperators=[A]")
    assert result.cooperation == result.frequency.loc["A"] > 0
