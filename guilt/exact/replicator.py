"""Replicator dynamics in an infinite, well-mixed population."""

from collections.abc import Callable

import numpy as np

from guilt.fitness.polynomial import Polynomial
from guilt.fitness.well_mixed import MixedFormulas
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame, spans_of
from guilt.kernel.state import Floats
from guilt.process.scenario import Scenario
from guilt.progress import Progress

_TOLERANCE = 1e-11
_RAMP = 1e-6  # in log x: the width over which a bonus's jump is spread


class Flow:
    """dx_i/dt = x_i(f_i − x·f) in each role, among the strategies that are present at the start.

    A state is log x of those, because frequencies come back from far below any tolerance.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._start = scenario, scenario.process.start_frequencies(scenario.game)
        self._present = self._start > 0
        ends = [self._present[: span.stop].sum() for span in spans_of(scenario.game)]
        self._firsts = np.array([0, *ends[:-1]])  # of each role, among those present
        self._roles = np.repeat(np.arange(len(ends)), np.diff([0, *ends]))
        self._relative_payoffs = self._payoffs_less_the_first()
        has_formulas = scenario.bonus or scenario.measures
        self._formulas = MixedFormulas(scenario, is_finite=False) if has_formulas else None
        self._jumps = any(each.formula.may_jump for each in (scenario.bonus or {}).values())

    def integrate(self, times: Floats, progress: Progress) -> Floats:
        """The states at the `times`."""
        from scipy.integrate import solve_ivp

        def growth(now: float, logs: Floats) -> Floats:
            progress(now / times[-1])
            x = self._normalised(logs)
            fitness = self._relative_payoffs(x)
            if self._scenario.bonus:
                fitness = fitness + self._bonuses(logs)[self._present]
            return np.asarray(fitness - np.add.reduceat(x * fitness, self._firsts)[self._roles])

        solution = solve_ivp(
            growth,
            (0, times[-1]),
            np.log(self._start[self._present]),
            method="LSODA",  # the equations turn stiff near a stable mixture
            t_eval=times,
            rtol=_TOLERANCE,
            atol=_TOLERANCE,
        )
        if not solution.success:
            raise ArithmeticError(f"The integration failed: {solution.message}")
        return np.asarray(solution.y.T)

    def shares(self, states: Floats) -> Floats:
        """Shape (states, q)."""
        x = np.zeros((len(states), len(self._present)))
        x[:, self._present] = self._normalised(states)
        return x

    def _normalised(self, logs: Floats) -> Floats:
        """The shares of the strategies that are present, each within its role."""
        x = np.exp(logs - np.maximum.reduceat(logs, self._firsts, axis=-1)[..., self._roles])
        return np.asarray(x / np.add.reduceat(x, self._firsts, axis=-1)[..., self._roles])

    def measures(self, states: Floats) -> Floats:
        """Shape (states, measures). On a bonus's threshold they mix its two sides as it does."""
        assert self._formulas is not None
        game, found = self._scenario.game, []
        payoffs = game.expected if isinstance(game, RoleGame) else Polynomial.of(game).fitness
        for logs in states:
            x, weights = self._around(logs)
            found.append(
                weights @ self._formulas.measures(x, payoffs(x), self._formulas.bonuses(x))
            )
        return np.array(found)

    def _bonuses(self, logs: Floats) -> Floats:
        assert self._formulas is not None
        x, weights = self._around(logs)
        return np.asarray(weights @ self._formulas.bonuses(x))

    def _around(self, logs: Floats) -> tuple[Floats, Floats]:
        """Shares at which to work out the formulas for one state, and the weight of each.

        A population that is pushed to a threshold from both sides stays there, which no integrator
        can follow across a jump. So a bonus that may jump is interpolated between the corners of a
        tiny simplex of a grid (Kuhn's), which makes the jump a steep ramp.
        """
        tiniest = np.where(self._present, np.finfo(float).tiny, 0)  # those present get their bonus
        if not self._jumps:
            return np.maximum(self.shares(logs[None]), tiniest), np.ones(1)
        corner, fractions = np.divmod(logs / _RAMP, 1)
        order = np.argsort(-fractions)
        steps = np.tri(len(logs) + 1, len(logs), -1)[:, np.argsort(order)]
        weights = -np.diff([1, *fractions[order], 0])
        return np.maximum(self.shares((corner + steps) * _RAMP), tiniest), weights

    def _payoffs_less_the_first(self) -> Callable[[Floats], Floats]:
        """What all earn alike would add nothing but its rounding."""
        game, present = self._scenario.game, self._present
        if isinstance(game, RoleGame):
            relative, places = game.relative(), np.eye(len(present))[present]
            return lambda x: relative.expected(x @ places)[present]
        if isinstance(game, GroupGame):
            whole = Polynomial.of(game).among(present)
            return Polynomial(whole.others, whole.payoffs - whole.payoffs[:, :1]).fitness
        payoffs = game.payoffs[np.ix_(present, present)]
        payoffs = payoffs - payoffs[0]
        return lambda x: payoffs @ x
