"""What a simulation's means are taken over."""

import numpy as np

import guilt

MOVING = "topology=sf", "topology.size=30", "mutation=0.2", "steps=250", "replicates=2"


def test_the_trajectory_is_the_mean_over_all_networks():
    result = guilt.run(*MOVING, "window=1")
    last = result.replicate_frequency.mean(["network", "replicate"])
    np.testing.assert_allclose(result.trajectory[-1], last)


def test_the_default_window_is_the_last_tenth():
    result = guilt.run(*MOVING)
    np.testing.assert_allclose(result.frequency, result.trajectory[-25:].mean("step"))
