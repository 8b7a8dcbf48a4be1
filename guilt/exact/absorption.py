"""What an absorbing chain gathers before it ends. Nothing is subtracted, so the smallest result
keeps its relative accuracy.

A narrow chain is eliminated. A wide one is iterated until bounds from both sides meet.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guilt.exact.bands import eliminated, from_logs
from guilt.kernel.state import Floats
from guilt.progress import Progress

MAX_ENTRIES = 65_000_000  # of half a band; the whole takes 32 bytes for each
_QUICK_ELIMINATION = 2e8  # steps
_ACCURACY = 1e-10
_SMALLEST = 1e-250  # that an iteration can tell from what has underflowed
_ROUNDS, _MOST_ANCHORS = 3000, 12


class Transitions(NamedTuple):
    """Between states from each of which the chain can be absorbed. Each changes `is_odd`."""

    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    log_chances: Floats  # in one update
    log_absorbed: Floats  # (states,)
    is_odd: NDArray[np.bool_]  # (states,)


class UnresolvedError(ArithmeticError):
    """The bounds did not meet, and the chain is too wide to eliminate."""


class Absorption:
    def __init__(self, chain: Transitions, progress: Progress) -> None:
        self._chain, self._progress, self._states = chain, progress, len(chain.log_absorbed)
        self._width = int(np.abs(chain.sources - chain.targets).max(initial=1))
        self._iterates = self._states * self._width**2 > _QUICK_ELIMINATION and (
            self._width > 2 * self._states**0.5  # a grid of two counts is too long to iterate over
        )

    def log_totals(self, log_rewards: Floats) -> Floats:
        """Shape (states, k): from k rewards for an update in each state, their expected totals."""
        if self._iterates:
            try:
                return self._by_iteration(log_rewards)
            except UnresolvedError:
                if self._states * self._width > MAX_ENTRIES:
                    raise
                self._iterates = False
        return np.column_stack([self._by_elimination(each) for each in log_rewards.T])

    @cached_property
    def _band(self) -> Any:
        chain, every = self._chain, np.arange(self._states)
        ends = np.r_[chain.sources, every], np.r_[chain.targets, every]
        log_rates = np.r_[chain.log_chances, chain.log_absorbed]
        return eliminated(*ends, log_rates, self._states, 0, self._progress)

    def _by_elimination(self, log_rewards: Floats) -> Floats:
        from guilt.kernel.elimination import accumulate

        totals, exponents = from_logs(log_rewards)
        accumulate(self._band, totals, exponents)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(totals) + exponents * np.log(2))

    def _by_iteration(self, log_rewards: Floats) -> Floats:
        """On the chain of the jumps from one even state to the next."""
        from scipy.sparse import csr_array

        chain, log_leaves = self._chain, self._chain.log_absorbed.copy()
        np.logaddexp.at(log_leaves, chain.sources, chain.log_chances)
        log_jumps = chain.log_chances - log_leaves[chain.sources]
        log_visit = np.column_stack([log_rewards, chain.log_absorbed]) - log_leaves[:, None]
        logs = np.r_[log_jumps, log_visit.ravel()]
        if np.abs(logs[logs > -np.inf]).max() > -np.log(_SMALLEST) / 2:
            raise UnresolvedError
        jumps = csr_array((np.exp(log_jumps), (chain.sources, chain.targets)), (self._states,) * 2)
        visit, odd, even = np.exp(log_visit), chain.is_odd, ~chain.is_odd
        out, back = jumps[even][:, odd], jumps[odd][:, even]
        both = visit[even] + out @ visit[odd]
        totals = np.empty(log_rewards.shape)
        totals[even] = _solve(out, back, both[:, :-1], both[:, -1], lambda: self._progress(0), 0)
        totals[odd] = visit[odd, :-1] + back @ totals[even]
        can_gain = (jumps.astype(bool) @ (totals > 0)) | (log_rewards > -np.inf)
        if not np.isfinite(totals).all() or (totals[can_gain] < _SMALLEST).any():
            raise UnresolvedError
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(totals))


def _solve(
    out: Any, back: Any, rewards: Floats, absorbed: Floats, poll: Callable[[], None], anchors: int
) -> Floats:
    """x = rewards + out · back · x, where each row of that product lacks `absorbed` of 1.

    A chain that lingers is cut open at its commonest state, which is then solved for by itself.
    """
    from scipy.sparse import diags_array

    if (totals := _series(out, back, rewards, poll)) is not None:
        return totals
    if anchors == _MOST_ANCHORS:
        raise UnresolvedError
    presence = np.ones(len(absorbed))
    for _ in range(_ROUNDS // 10):
        presence = presence @ out @ back
    is_anchor = np.arange(len(absorbed)) == presence.argmax()
    arrives = out @ (back @ is_anchor)
    without = back @ diags_array(1.0 * ~is_anchor)
    more = np.column_stack([rewards, arrives, absorbed])
    before = _solve(out, without, more, absorbed + arrives, poll, anchors + 1)
    at_anchor = before[is_anchor, :-2] / before[is_anchor, -1]
    return np.asarray(before[:, :-2] + before[:, -2:-1] * at_anchor)


def _series(out: Any, back: Any, rewards: Floats, poll: Callable[[], None]) -> Floats | None:
    """Σ (out · back)ⁿ · rewards; or None, if it has not converged.

    If one step multiplies every entry of a term by a factor from a to b, all later steps do too. So
    the rest lies between two geometric series.
    """
    term, totals = rewards, rewards.copy()
    for step in range(1, _ROUNDS + 1):
        last, term = term, out @ (back @ term)
        totals += term
        if step % 20:
            continue
        poll()
        with np.errstate(divide="ignore", invalid="ignore"):
            factors = np.where(term > _SMALLEST * _ACCURACY**2, term / last, np.nan)
            factors[(term == 0) & (last > 0)] = 0
            least = np.fmin.reduce(factors, axis=0, initial=1)
            most = np.fmax.reduce(factors, axis=0, initial=0)
            least = np.minimum(least, most)
            low, high = least / (1 - least), (most + 1e-15) / (1 - most - 1e-15)
        if (most < 1 - 1e-15).all() and (
            term * (high - low) <= _ACCURACY * (totals + term * low)
        ).all():
            return np.asarray(totals + term * low)
    return None
