"""Each method gives the releases' variables and numbers; simulations do so seed for seed."""

import json
import shutil

import numpy as np
import pytest

import guilt
from tests.release.stored import DATA, STUDIES, assert_keeps, unpack


def assert_includes(ours, released):
    for key, value in released.items():
        if isinstance(value, dict):
            assert_includes(ours[key], value)
        else:
            assert (key, ours[key]) == (key, value)


def assert_no_more_confident(result, released):
    """The releases overlooked how much a network can decide. Return the corrected variables."""
    signs = {"_low": -1, "_high": 1, "fixation_time_sem": 1}
    corrected = {name: signs[end] for name in released for end in signs if name.endswith(end)}
    for name, sign in corrected.items():
        assert not (sign * (result[name] - released[name]) < -1e-9).any()
    return list(corrected)


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in STUDIES for name in STUDIES[release]]
)
def test_a_study_gives_the_released_dataset(release, name):
    unpack(release, "results")
    for file in ("game.csv", "edges.csv"):
        shutil.copy(DATA / file, file)
    released = guilt.load(f"{name}.nc")
    result = guilt.sweep(*STUDIES[release][name].split())
    if name == "replicator":  # the integrator's steps depend on the processor
        np.testing.assert_allclose(result.trajectory, released.trajectory, rtol=1e-7)
        result, released = (each.round(6) for each in (result, released))
    if "topology.networks=2" in STUDIES[release][name]:
        released = released.drop_vars(assert_no_more_confident(result, released))
    assert_keeps(result, released)
    assert released.attrs.keys() <= result.attrs.keys()
    for attribute in ("overrides", "swept", "missing_points"):
        assert result.attrs[attribute] == released.attrs[attribute]
    assert_includes(json.loads(result.attrs["config"]), json.loads(released.attrs["config"]))
