"""A class of the user's: its hooks and keys, its mistakes, and edits to its files."""

import json
import math
import random

import numpy as np
import pytest

import guilt
from tests.cli import BARE, cached, latest, run
from tests.plans import write

pytestmark = pytest.mark.filterwarnings("ignore:Not settled")
SMALL = {"strategies": "classic", "topology.side": 4, "steps": 160, "window": 16, "replicates": 3}


def squashed(value):
    return 1 / (1 + math.exp(-value))


class Everything(guilt.Behaviour):
    mistake: int = 0
    memory: int = 2
    favourite: guilt.StrategyName = "D"
    past = guilt.Trait(0.0, shape="memory")
    updates = guilt.Trait(0)
    mood = guilt.Trait(0.0)
    generations = guilt.Shared(0)
    rewires = True

    def start(self, world):
        world.switch(0, self.favourite)

    def generation(self, world):
        self.generations[0] += 1

    def cooperation(self, world, i):
        return 2.0 if self.mistake == 7 else squashed(self.past[i, 0])

    def update(self, world, i):
        self.updates[i] += 1
        self.past[i, world.time % self.memory] = world.fitness(i) + world.normal()
        j = world.integer(world.size)
        if j != i and not world.linked(i, j):
            world.link(i, j)
        elif world.degree(i) > 1:
            world.unlink(i, world.neighbour(i, 0))
        others = np.array([world.weight(i, 0) for _ in range(world.degree(i))])
        if self.past[j].sum() > self.past[i].sum() + 0 * len(others):
            world.switch(i, world.strategy(j))
        self.err(world, i)

    def err(self, world, i):
        if self.mistake == 1:
            self.updates[world.size] = 0
        elif self.mistake == 2:
            world.switch(i, 2)
        elif self.mistake == 3:
            world.link(i, i)
        elif self.mistake == 4:
            world.fitness(-1)
        elif self.mistake == 5:
            world.neighbour(i, world.degree(i))
        elif self.mistake == 6:
            raise ValueError("my own words")
        elif self.mistake == 8:
            self.mood[i] = 1 / (i - i)


def everything(**settings):
    own = {f"behaviour.{key}": value for key, value in settings.items()}
    return guilt.run(SMALL, {"behaviour": Everything}, own)


def test_traits_and_shared_numbers_are_measures_and_names_in_them():
    measures = {"measures.lag": "updates - generations"}
    result = guilt.run(SMALL, {"behaviour": Everything}, measures)
    last = result.measure_trajectory.isel(step=-1)
    assert last.to_series().to_dict() == {"updates": 10, "mood": 0, "generations": 10, "lag": 0}
    assert "def squashed" in result.source and "class Everything" in result.source


def test_plain_python_and_any_threads_give_the_same_numbers():
    compiled = everything()
    for other in (
        everything(compile=False),
        guilt.run(SMALL, {"behaviour": Everything}, "threads=1"),
    ):
        assert other.replicate_frequency.equals(compiled.replicate_frequency)
        np.testing.assert_allclose(
            other.replicate_cooperation, compiled.replicate_cooperation, 1e-12
        )
    assert not everything(memory=3).replicate_cooperation.equals(compiled.replicate_cooperation)


def test_the_picture_has_the_rewired_network():
    result = guilt.run(SMALL, {"behaviour": Everything})
    assert result.sizes["edge"] > 32
    guilt.plot(result, "population")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (1, r"update, for agent \d+: IndexError: index is out of bounds"),
        (2, "there is no strategy 2"),
        (3, "cannot be linked to itself"),
        (4, "there is no agent -1"),
        (5, "there is no neighbour number"),
        (6, "ValueError: my own words"),
        (7, "cooperation of agent 0 is not from 0 to 1"),
    ],
)
def test_a_mistake_fails_the_point(mistake, message):
    with pytest.raises(guilt.InputError, match=f"Everything.*{message}.*behaviour.compile=false"):
        everything(mistake=mistake)


def test_plain_python_gives_the_traceback():
    with pytest.raises(ValueError, match="my own words") as caught:
        everything(mistake=6, compile=False)
    assert caught.traceback[-1].name == "err"


class Misspelt(guilt.Behaviour):
    def update(self, world, i):
        world.swich(i, 0)


class Assigns(guilt.Behaviour):
    def update(self, world, i):
        self.mood = 1


class Unseeded(guilt.Behaviour):
    def update(self, world, i):
        world.switch(i, np.random.randint(2))  # noqa: NPY002


class FromPython(guilt.Behaviour):
    def update(self, world, i):
        world.switch(i, random.randint(0, 1))


class Untyped(guilt.Behaviour):
    def update(self, world, i):
        world.switch(i, world.random())


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        (Misspelt, {}, r"Misspelt.update, .*line \d+: world has no swich.*switch"),
        (Assigns, {}, "mood cannot be assigned"),
        (Unseeded, {}, "Use world.random"),
        (FromPython, {}, "Use world.random"),
        (Everything(), {}, "the class Everything itself"),
        (Everything, {"behaviour.mistake": 8}, "the trait mood is not finite"),
        (
            Untyped,
            {},
            r"^[^\n]*Untyped.update, .*line \d+: numba cannot compile[^\n]*whole numbers[^\n]*$",
        ),
        (Everything, {"behaviour.memroy": 2}, "behaviour.memory"),
        (Everything, {"behaviour.memory": 2.5}, "must be a whole number"),
        (Everything, {"behaviour.memory": 0}, "has the size behaviour.memory=0"),
        (Everything, {"behaviour.favourite": "X"}, "behaviour.favourite"),
        (Everything, {"schedule": "sync"}, "cannot honour schedule=sync"),
        (Everything, {"mutation": 0.1}, "mutation=0.1 has no meaning with a behaviour"),
        (Everything, {"method": "fixation"}, "behaviour"),
        (Everything, {"method": "weak-selection"}, "behaviour"),
        (Everything, {"baseline": True}, "baseline"),
    ],
)
def test_refusals(kind, settings, message):
    with pytest.raises(guilt.InputError, match=message):
        guilt.run(SMALL, {"behaviour": kind}, settings)


HABITS = """
import guilt
from tastes import FAVOURITE

class Stubborn(guilt.Behaviour):
    zeal: float = 0.5

    def update(self, world, i):
        if world.random() < self.zeal:
            world.switch(i, FAVOURITE)
"""


@pytest.mark.slow
def test_a_command_under_joblib_follows_an_edit_and_plots_without_the_code():
    line = [
        "behaviour=own",
        "behaviour._target_=habits.Stubborn",
        "behaviour.zeal=0.5,1",
        "strategies=classic",
        "topology.side=3",
        "steps=1000",
        "replicates=2",
        "--config-dir",
        "study",
    ]
    write("study/habits.py", HABITS)
    write("study/tastes.py", "FAVOURITE = 0\n")
    run(*line, *BARE, "hydra/launcher=joblib")
    assert (latest().cooperation == 1).all()
    assert json.loads(latest().source)["tastes"] == "FAVOURITE = 0\n"
    write("study/tastes.py", "FAVOURITE = 1\n")
    assert "0 reused" in run(*line, *BARE).stdout
    assert (latest().cooperation == 0).all() and len(cached()) == 4
    write("study/tastes.py", "raise SystemExit(9)")
    guilt.plot(latest(), "frequency")
