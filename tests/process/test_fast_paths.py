"""A fast path takes only the settings that it is known to honour."""

from dataclasses import dataclass, fields, replace

import pytest

from guilt.methods.point import Point
from guilt.process import fast_paths
from guilt.process.process import Process
from guilt.simulation.growth import ensemble_of
from guilt.simulation.layout import Layout
from guilt.simulation.sharing import can_share
from tests.plans import plan

SCREENED = {"beta", "mutation", "fitness", "self_play", "start", "place", "frames"}
# A scenario that each path takes, and the settings with which it is tested against the plain way.
PATHS = {
    "FERMI_SCREEN": ("topology.side=4", SCREENED | {"zealots", "measures"}),
    "CONTESTS": ("topology.side=4 rule=death-birth", SCREENED),
    "LANES": ("topology.side=4", SCREENED | {"zealots"}),
    "FERMI_FIXATION": ("topology=wm", {"beta", "fitness"}),
    "FERMI_BETWEEN_ROLES": ("experiment=alalawi", {"beta", "fitness"}),
}
KINDS = {"game", "population", "rule", "schedule"}


def point_of(line):
    return plan(line).grid[0].point


def test_every_path_is_tested_here():
    paths = {name for name, each in vars(fast_paths).items() if type(each) is fast_paths.FastPath}
    assert paths == PATHS.keys()


@pytest.mark.parametrize("name", PATHS)
def test_any_other_setting_goes_the_plain_way(name):
    path, (line, known) = getattr(fast_paths, name), PATHS[name]
    point = point_of(line)
    assert path.supports(point)
    assert {*path.only, *path.any_value} == known | KINDS
    for key in Process.model_fields.keys() - path.any_value:
        other = point.process.model_copy(update={key: "another"})
        assert not path.supports(replace(point, process=other)), key
    own = {each.name for each in fields(point)} - {"game", "topology", "process", "protocol"}
    for key in own - {"method"} - path.any_value:
        assert not path.supports(replace(point, **{key: "another"})), key


class WithMemory(Process):
    memory: int = 0


@dataclass(frozen=True, eq=False)
class WithSeasons(Point):
    seasons: int = 1


def shortcuts(point):
    layout = Layout(ensemble_of(point), point.first_population(), 0)
    return [layout.is_screened, layout.is_contest, can_share(point)]


@pytest.mark.parametrize("rule", ["fermi", "best"])
def test_a_setting_that_is_yet_to_come_reaches_no_screen_and_no_lane(rule):
    point = point_of(f"topology.side=4 rule={rule}")
    assert any(shortcuts(point))
    assert not any(shortcuts(replace(point, process=WithMemory(**dict(point.process), memory=3))))
    own = {each.name: getattr(point, each.name) for each in fields(point)}
    assert not any(shortcuts(WithSeasons(**own, seasons=4)))
