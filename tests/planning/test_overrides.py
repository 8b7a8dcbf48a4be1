"""Overrides do what they do in any Hydra app."""

import os
from pathlib import Path

import hydra
import pytest
from omegaconf import OmegaConf

import guilt
from guilt.builds import CONF
from guilt.planning.hydra_state import VERSION_BASE
from tests.plans import plan, write


@pytest.mark.parametrize(
    "line",
    [
        "strategies.DGDS={first_move:C}",
        "strategies.DGDS={first_move:C} strategies.DGDS={social:false}",
        "strategies={DGDS:{adaptive:true}} topology={side:5}",
        "~strategies.C ~strategies.DGDN",
        "~strategies.DGCS.social=true",
        "+strategies.Saint={first_move:C,emotional:true}",
        "++gamma=3 ++strategies.DGCS.threshold=2",
        "start=[0.5,0.5,0,0,0,0] start.0=0 start.5=0.5",
    ],
)
def test_the_config_is_the_one_that_hydra_composes(line):
    with hydra.initialize_config_dir(str(CONF), **VERSION_BASE):
        expected = OmegaConf.to_container(hydra.compose("guilt", line.split()))
    stored = plan(line).stored_config
    assert {key: stored[key] for key in expected} == expected


def test_a_merged_strategy_keeps_its_other_traits_in_sweeps_and_cases():
    swept = plan("strategies.DGDS={first_move:C},{adaptive:true}")
    cases = plan("cases=[{strategies.DGDS:{first_move:C}}]")
    for each in (*swept.grid, *cases.grid):
        assert each.config["strategies"]["DGDS"]["social"]


def test_a_deleted_strategy_does_not_play():
    result = guilt.sweep("topology=wm", "strategies=6,classic", "~strategies.DGCS")
    assert list(result.strategy) == ["C", "D", "DGDN", "DGCN", "DGDS"]


@pytest.mark.parametrize(
    ("line", "folder"),
    [
        ("gamma=7 hydra.run.dir=d/g${gamma}", "d/g7"),
        ("topology.side=5 beta=1,2 hydra.sweep.dir=${topology.name}${topology.side}", "lattice5"),
        ("seed=2 gamma=7 hydra.run.dir=${hydra.job.override_dirname}", "gamma=7,seed=2"),
        ("topology=wm hydra.run.dir=${hydra:runtime.choices.topology}", "wm"),
        ("hydra.run.dir=2026_03", "2026_03"),
        ("gamma=7", None),
    ],
)
def test_the_folder_follows_the_overrides(line, folder):
    assert plan(line).hydra.folder == folder


@pytest.mark.parametrize("name", ["2026_03", "007", "1.10", "1e3", "true", "no", "-0"])
def test_a_name_stays_as_it_is_spelt(name):
    write(name, "1,2\n3,4")
    write(f"study/strategies/{name}.yaml", f"'{name}': {{first_move: C}}\nD: {{first_move: D}}")
    write("study/experiment/e.yaml", f"# @package _global_\noutput: {name}")
    assert plan(f"output={name}").output.output == name
    assert plan("experiment=e", config_dir="study").output.output == name
    assert plan(f"payoff=matrix payoff.path={name},{name}").axes == {"payoff.path": [name]}
    named = plan(f"strategies={name} method=fixation method.mutant={name}", config_dir="study")
    assert named.grid[0].point.method.mutant == name


def test_interpolations_reach_hydra_the_environment_and_keys_of_ones_own():
    write("game.csv", "3,0\n5,1")
    for cwd in ("${hydra:runtime.cwd}", "${hydra.runtime.cwd}"):
        config = plan(f"payoff=matrix payoff.path={cwd}/game.csv").grid[0].config
        assert config["payoff"]["path"] == str(Path("game.csv").absolute())
    assert plan("+hydra.job.env_set.COST=4 gamma=${oc.env:COST}").grid[0].config["gamma"] == 4
    assert "COST" not in os.environ
    both = guilt.sweep("topology=wm", "+cost=1,3", "gamma=${cost}", "gamma_s=${cost}")
    alone = guilt.run("topology=wm", "gamma=3", "gamma_s=3")
    assert (both.frequency.sel(cost=3) == alone.frequency).all()


def test_the_clock_is_read_once():
    assert len({each.config["seed"] for each in plan("gamma=range(9) seed=${now:%f}").grid}) == 1


@pytest.mark.parametrize("name", ["hydra.sweep.dir=g${gamma}", "output=g${gamma}"])
def test_a_folder_that_follows_a_swept_key_is_pointed_out(name):
    planned = plan(f"gamma=2,3 {name}")
    assert "g2" in (planned.hydra.folder, planned.output.output)
    assert "its first point names" in planned.notes[0]


def test_the_job_number_counts_the_points():
    planned = plan("gamma=1,2,3 seed=${hydra:job.num}")
    assert [each.config["seed"] for each in planned.grid] == [0, 1, 2]
    assert planned.stored_config["seed"] == "${hydra:job.num}"
