"""A stored config gives the same points again."""

import shutil
from pathlib import Path

import pytest

from guilt.running.folder import record_config
from tests.plans import plan, write
from tests.release.stored import unpack

STORED = {"config_path": "run/.hydra", "config_name": "config"}


def points(planned):
    return planned.axes, [(each.position, each.point.key, each.config) for each in planned.grid]


def store(line):
    write("study/strategies/mine.yaml", "A: {first_move: C}\nB: {first_move: D}")
    write("study/regime/harsh.yaml", "# @package _global_\nbeta: 5")
    write("study/regime/mild.yaml", "# @package _global_\nbeta: 0.1")
    write("game.csv", "3,0\n5,1")
    planned = plan(line, config_dir="study")
    record_config(planned, Path("run"))
    shutil.rmtree("study")
    return planned


@pytest.mark.parametrize(
    "line",
    [
        "",
        "topology=sf gamma=range(0,1,0.1) beta=logspace(-1,0,3) ~strategies.C",
        "topology=lattice,sf,wm topology.size=50,60 topology.side=5 strategies=mine,6",
        "experiment=fig5 gamma=3",
        "experiment=fig3 payoff.b=3",
        "topology=wm method=markov,fixation,replicator method.trials=5",
        "+regime=harsh,mild gamma=1,2 gamma_s=${gamma}",
        "+cost=1,2 gamma=${cost} start={C:0.5},{D:0.5}",
        "seed=${now:%f} +hydra.job.env_set.G=4 gamma=${oc.env:G} output=2026_03",
        "start={C:0.1},{C:0.2} start={D:0.1},{D:0.2} gamma=shuffle(range(4))",
        "strategies=none strategies={0110:{first_move:C},on:{first_move:D}} start={0110:1},{on:1}",
        "payoff=matrix payoff.path=game.csv beta=1,2",
    ],
)
def test_the_same_points_come_back_and_come_back_again(line):
    original = store(line)
    again = plan("", **STORED)
    assert points(again) == points(original)
    assert again.hydra.folder is None
    record_config(again, Path("run"))
    assert points(plan("", **STORED)) == points(original)


@pytest.mark.parametrize(
    "change", ["steps=100", "gamma=7", "gamma=3,4 seed=1", "topology=wm", "topology=sf,regular"]
)
def test_overrides_go_over_a_stored_config(change):
    line = "topology=lattice,sf gamma=1,2"
    store(line)
    assert points(plan(change, **STORED)) == points(plan(f"{line} {change}"))


def test_a_single_run_of_the_first_release_runs_again():
    unpack("0.1.0", "outputs")
    again = plan("", config_path="outputs/point/.hydra", config_name="config")
    assert points(again) == points(
        plan("topology.side=5 gamma=4 steps=1000 replicates=2 plot=false")
    )
