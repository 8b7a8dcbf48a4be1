"""The releases' commands, config keys and exit statuses, through real processes."""

import csv
import json
from pathlib import Path

import pytest
import yaml

import guilt
from tests.cli import BARE, latest, result_files, run
from tests.plans import plan
from tests.release.stored import DATA, RELEASES

CONFIGS = {each: yaml.safe_load((DATA / each / "config.yaml").read_text()) for each in RELEASES}
NEEDS = {
    "file": f"topology.path={DATA}/edges.csv",
    "matrix": f"payoff.path={DATA}/game.csv",
    "group": "payoff.earns={A:B,B:0}",
}
TINY = "steps=1", "replicates=1"


def released(*groups):
    """Each distinct option of these groups, with what a release had in it."""
    found = {
        repr((group, option, content)): pytest.param(group, option, content, id=f"{each}-{option}")
        for each, config in CONFIGS.items()
        for group in groups
        for option, content in config[group].items()
    }
    return list(found.values())


def resolved(*overrides):
    return json.loads(guilt.sweep(*overrides).attrs["config"])


@pytest.mark.parametrize("release", RELEASES)
def test_every_key_is_accepted_and_has_its_default(release):
    spelled = [f"{key}={json.dumps(value)}" for key, value in CONFIGS[release]["keys"].items()]
    assert resolved("topology=wm", *spelled) == resolved("topology=wm")


@pytest.mark.parametrize(("group", "option", "keys"), released("topology", "payoff", "method"))
def test_every_option_has_its_keys_and_defaults(group, option, keys):
    config = resolved(f"{group}={option}", *TINY, *([NEEDS[option]] if option in NEEDS else []))
    for key, default in keys.items():
        is_given = NEEDS.get(option, "").startswith(f"{group}.{key}=")
        if not is_given and default != "auto":
            assert config[group][key] == default


@pytest.mark.parametrize(("group", "name", "traits"), released("strategies"))
def test_every_strategy_set(group, name, traits):
    expected = [(key, guilt.Strategy(**own)) for key, own in traits.items()]
    assert list(guilt.strategy_set(name).items()) == expected


@pytest.mark.parametrize(("group", "name", "axes"), released("experiment"))
def test_every_experiment_sweeps_the_same_values(group, name, axes):
    planned = plan(f"experiment={name}").axes
    assert [(key.replace(".", "_"), planned[key]) for key in planned] == list(axes.items())


def test_a_sweep_its_files_its_cache_and_plot():
    Path("study/strategies").mkdir(parents=True)
    Path("study/strategies/mine.yaml").write_text("A: {first_move: C}\nB: {first_move: D}")
    study = "--config-dir", "study", "strategies=mine", "topology=wm"
    assert (
        "2 points, 0 reused from the cache, 2 to compute" in run(*study, "beta=0,1", *BARE).stdout
    )
    assert "3 points, 2 reused" in run(*study, "--multirun", "beta=0,1,2", *BARE).stdout
    assert latest().frequency.dims == ("beta", "strategy")
    folder = result_files()[-1].parent
    assert {file.name for file in (folder / ".hydra").iterdir()} >= {
        "config.yaml",
        "hydra.yaml",
        "overrides.yaml",
    }
    with (folder / "summary.csv").open(newline="") as file:
        assert next(csv.reader(file))[:4] == ["beta", "strategy", "frequency", "cooperation"]
    run("plot", str(folder / "results.nc"), "pictures=frequency,markov")
    assert {file.stem for file in folder.glob("*.p[nd][gf]")} == {"frequency", "markov"}


def test_what_prints_and_computes_nothing():
    assert run("--version").stdout == f"guilt {guilt.__version__}\n"
    assert all(f"guilt {word}" in run("-h").stdout for word in ("paper", "plot", "track", "ui"))
    shown = yaml.safe_load(run("topology=sf", "gamma=1,2", "--cfg", "job").stdout)
    assert (shown["gamma"], shown["replicates"], shown["topology"]["m"]) == ([1, 2], 20, 2)
    assert run("gama=1", status=2).stderr.startswith("error: gama")
    assert not list(Path().iterdir())
