"""The last commit, installed as a new user would, and run from a folder with spaces."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli import BARE, latest, run, tracked

pytestmark = pytest.mark.install
CHECKOUT = Path(__file__).parents[1]
STUBBORN = """
import guilt


class Stubborn(guilt.Behaviour):
    def update(self, world, i):
        pass
"""


def call(*command):
    subprocess.run([str(word) for word in command], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_guilt_runs_from_anywhere(source, tmp_path, monkeypatch):
    python = tmp_path / "my env" / "bin" / "python"
    call("uv", "venv", "--quiet", "--python", sys.executable, python.parents[1])
    if source == "wheel":
        call("uv", "build", "--quiet", "--out-dir", tmp_path, CHECKOUT)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        requirement = f"guilt @ git+{CHECKOUT.as_uri()}"
    call("uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", python, requirement)
    assert list(python.parents[1].glob("lib/*/site-packages/guilt/py.typed"))
    Path("my study").mkdir()
    monkeypatch.chdir("my study")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    done = run("topology=sf", "-m", "gamma=range(0,3)", program=[python.with_name("guilt")])
    assert all("computing" in line or "settled" in line for line in done.stderr.splitlines())
    assert latest().sizes["gamma"] == len(tracked()[2]) == 3
    run("experiment=hawk-dove", program=[python, "-m", "guilt"])
    assert latest().frequency.loc[1, "Hawk"] == pytest.approx(0.8233, abs=5e-5)
    Path("stubborn.py").write_text(STUBBORN)
    own = (
        "behaviour=own",
        "behaviour._target_=stubborn.Stubborn",
        "start={C:0.3,D:0.7}",
        "strategies=classic",
    )
    run("--config-dir", ".", *own, "steps=1e4", *BARE, program=[python, "-m", "guilt"])
    assert latest().frequency.loc["C"] == pytest.approx(0.3, abs=0.015)  # five standard errors
    refused = run("hydra/launcher=slurm", program=[python, "-m", "guilt"], status=2)
    assert "is not installed" in refused.stderr
