"""Replicator dynamics in an infinite, well-mixed population."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.fitness.polynomial import Polynomial
from guilt.game.game import Game
from guilt.game.group import GroupGame
from guilt.kernel.state import Floats
from guilt.progress import Progress

_TOLERANCE = 1e-11


def integrate(game: Game, start: Floats, times: Floats, progress: Progress) -> Floats:
    """Integrate dx_i/dt = x_i(f_i − x·f) from `start`. Return x at the `times`.

    The integrator sees log x, because frequencies come back from far below any tolerance.
    """
    from scipy.integrate import solve_ivp
    from scipy.special import softmax

    present = start > 0
    fitness_at = _fitness_among(game, present)

    def growth(now: float, logs: Floats) -> Floats:
        progress(now / times[-1])
        x = np.exp(logs - logs.max())
        x /= x.sum()
        fitness = fitness_at(x)
        return np.asarray(fitness - x @ fitness)

    solution = solve_ivp(
        growth,
        (0, times[-1]),
        np.log(start[present]),
        method="LSODA",  # the equations turn stiff near a stable mixture
        t_eval=times,
        rtol=_TOLERANCE,
        atol=_TOLERANCE,
    )
    if not solution.success:
        raise ArithmeticError(f"The integration failed: {solution.message}")
    trajectory = np.zeros((len(times), len(start)))
    trajectory[:, present] = softmax(solution.y.T, axis=1)
    return trajectory


def _fitness_among(game: Game, present: NDArray[np.bool_]) -> Callable[[Any], Any]:
    """Relative to the first strategy. What all earn alike would add nothing but its rounding."""
    if isinstance(game, GroupGame):
        whole = Polynomial.of(game).among(present)
        return Polynomial(whole.others, whole.payoffs - whole.payoffs[:, :1]).fitness
    payoffs = game.payoffs[np.ix_(present, present)]
    payoffs = payoffs - payoffs[0]
    return lambda x: payoffs @ x
