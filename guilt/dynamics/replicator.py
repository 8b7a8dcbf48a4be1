"""Replicator dynamics in an infinite, well-mixed population."""

from collections.abc import Callable

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.special import softmax

from guilt.dynamics.datasets import dataset
from guilt.dynamics.process import SAMPLES
from guilt.game.game import Game

_TOLERANCE = 1e-11


def replicate(
    game: Game,
    start: NDArray[np.float64],
    time: float,
    progress: Callable[[float], None] | None = None,
) -> xr.Dataset:
    """Integrate dx_i/dt = x_i((Ax)_i − x·Ax) from `start` until `time`.

    The integrator sees log x, because frequencies come back from far below any tolerance.
    """
    present = start > 0
    payoffs = game.payoffs[np.ix_(present, present)]

    def growth(now: float, logs: NDArray[np.float64]) -> NDArray[np.float64]:
        if progress:
            progress(now / time)
        x = np.exp(logs - logs.max())
        x /= x.sum()
        fitness = payoffs @ x
        return np.asarray(fitness - x @ fitness)

    times = np.linspace(0, time, SAMPLES)
    solution = solve_ivp(
        growth,
        (0, time),
        np.log(start[present]),
        method="LSODA",  # the equations turn stiff near a stable mixture
        t_eval=times,
        rtol=_TOLERANCE,
        atol=_TOLERANCE,
    )
    if not solution.success:
        raise ArithmeticError(f"The integration failed: {solution.message}")
    trajectory = np.zeros((SAMPLES, len(start)))
    trajectory[:, present] = softmax(solution.y.T, axis=1)
    final = trajectory[-1]
    cooperation = None if game.cooperation is None else final @ game.cooperation @ final
    values = {"frequency": final, "cooperation": cooperation, "trajectory": trajectory}
    return dataset(game, values, {"time": times}, clock="time")
