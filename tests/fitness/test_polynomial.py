import numpy as np

import guilt
from guilt.fitness.polynomial import Polynomial


def test_the_velocity_of_hawks_and_doves():
    """Hawks lead by 1 − 2x, so their share changes by x (1 − x)(1 − 2x)."""
    x = np.linspace(0, 1, 9)
    hawks_and_doves = Polynomial.of(guilt.Game([[-1, 2], [0, 1]]))
    velocity = hawks_and_doves.velocity(np.column_stack([x, 1 - x]))
    np.testing.assert_allclose(velocity, np.outer(x * (1 - x) * (1 - 2 * x), [1, -1]), atol=1e-15)
