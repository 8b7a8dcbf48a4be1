"""The release's commands, config keys and exit statuses, through real processes."""

import csv
import json
from pathlib import Path

import pytest
import yaml

import guilt
from tests.cli import BARE, latest, result_files, run
from tests.release.stored import DATA

CONFIG = yaml.safe_load((DATA / "config.yaml").read_text())
FILES = {"file": f"topology.path={DATA}/edges.csv", "matrix": f"payoff.path={DATA}/game.csv"}
TINY = "steps=1", "replicates=1"


def resolved(*overrides):
    return json.loads(guilt.sweep(*overrides).attrs["config"])


def test_every_key_is_accepted_and_has_its_default():
    spelled = [f"{key}={json.dumps(value)}" for key, value in CONFIG["keys"].items()]
    assert resolved("topology=wm", *spelled) == resolved("topology=wm")


@pytest.mark.parametrize(
    ("group", "option"),
    [(group, option) for group in ("topology", "payoff", "method") for option in CONFIG[group]],
)
def test_every_option_has_its_keys_and_defaults(group, option):
    config = resolved(f"{group}={option}", *TINY, *([FILES[option]] if option in FILES else []))
    for key, default in CONFIG[group][option].items():
        if key != "path" and default != "auto":
            assert config[group][key] == default


@pytest.mark.parametrize("name", CONFIG["strategies"])
def test_every_strategy_set(name):
    released = {key: guilt.Strategy(**traits) for key, traits in CONFIG["strategies"][name].items()}
    assert list(guilt.strategy_set(name).items()) == list(released.items())


@pytest.mark.parametrize("name", CONFIG["experiment"])
def test_every_experiment_sweeps_the_same_values(name):
    small = ["topology.networks=1"] if name in ("fig5", "fig6", "figS3", "noise") else []
    result = guilt.sweep(f"experiment={name}", *TINY, *small)
    swept = {dim: result[dim].values.tolist() for dim in json.loads(result.attrs["swept"])}
    assert list(swept.items()) == list(CONFIG["experiment"][name].items())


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
    assert all(f"guilt {word}" in run("-h").stdout for word in ("paper", "plot", "ui"))
    shown = yaml.safe_load(run("topology=sf", "gamma=1,2", "--cfg", "job").stdout)
    assert (shown["gamma"], shown["replicates"], shown["topology"]["m"]) == ([1, 2], 20, 2)
    assert run("gama=1", status=2).stderr.startswith("error: gama")
    assert not list(Path().iterdir())
