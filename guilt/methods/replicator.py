"""Replicator dynamics in an infinite, well-mixed population."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from pydantic import Field

from guilt.checked import Real
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.methods.groups.checks import check_groups
from guilt.methods.groups.polynomial import GROUP_VARIABLES, Polynomial, group_variables
from guilt.methods.method import Cost, Method, Progress
from guilt.methods.point import Point
from guilt.methods.process import SAMPLES
from guilt.methods.variables import LEVELS, Variable, labelled

_TOLERANCE = 1e-11
VARIABLES = {
    **LEVELS,
    **GROUP_VARIABLES,
    "trajectory": Variable(("time", "strategy"), "frequency over time"),
}


class Replicator(Method):
    variables = VARIABLES
    process_keys = frozenset({"start"})
    finite = False

    time: Real = Field(gt=0, le=1e9)

    def check(self, point: Point) -> None:
        check_groups(point, needs_table=True)

    def cost(self, point: Point, threads: int) -> Cost:
        return Cost(1e-4 * self.time, trajectory_bytes=8 * SAMPLES * len(point.game.names))

    @classmethod
    def compute(cls, points: Sequence[Point], progress: Progress) -> Iterator[xr.Dataset]:
        for point in points:
            assert isinstance(point.method, cls)
            start = point.process.start_frequencies(point.game)
            yield integrate(point.game, start, point.method.time, progress)


METHOD = Replicator


def integrate(
    game: Game, start: NDArray[np.float64], time: float, progress: Progress
) -> xr.Dataset:
    """Integrate dx_i/dt = x_i(f_i − x·f) from `start` until `time`.

    The integrator sees log x, because frequencies come back from far below any tolerance.
    """
    from scipy.integrate import solve_ivp
    from scipy.special import softmax

    present = start > 0
    fitness_at = _fitness_among(game, present)

    def growth(now: float, logs: NDArray[np.float64]) -> NDArray[np.float64]:
        progress(now / time)
        x = np.exp(logs - logs.max())
        x /= x.sum()
        fitness = fitness_at(x)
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
    values |= group_variables(game)
    return labelled(game, VARIABLES, values, {"time": times})


def _fitness_among(game: Game, present: NDArray[np.bool_]) -> Callable[[Any], Any]:
    if isinstance(game, GroupGame):
        return Polynomial.of(game).among(present).fitness
    payoffs = game.payoffs[np.ix_(present, present)]
    return lambda x: payoffs @ x
