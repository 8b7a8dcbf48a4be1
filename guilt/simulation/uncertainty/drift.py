"""Whether a simulation's frequencies still drift.

Drift is the change across the last half of the run, or across the window if that is longer. It
counts if it is large enough to matter, and either of two tests finds it to be more than noise.
Strategies that still die out count too: the mean then moves for long, but too slowly for the tests.
So does a long window that begins before the run has forgotten its start.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from guilt.game.roles import RoleGame, spans_of
from guilt.kernel.state import Floats, Integers
from guilt.process.process import PRESENT
from guilt.process.protocol import Protocol
from guilt.process.scenario import Scenario
from guilt.simulation.ensemble import Runs
from guilt.simulation.uncertainty import intervals

_MATTERS = 0.01  # a change in frequency
_GENERATIONS = 100  # across a shorter stretch, the same pace matters
_FALSE_ALARMS = 0.025  # of each test
_BLOCKS = 10
_LEAST_BIAS = 0.001  # the last digit that tables show
_APART = 5  # standard deviations
_TREND = 0.7  # a correlation with time that a whole number of cycles above one does not reach


def trend_weights(protocol: Protocol, samples: Integers) -> Floats:
    """Those that sum the samples into a least-squares line's rise across the stretch."""
    judged = _in_stretch(protocol, samples)
    times = samples[judged].astype(float)
    centred = times - times.mean()
    weights = np.zeros(len(samples))
    weights[judged] = centred * np.ptp(times) / (centred @ centred)
    return weights


def is_settled(scenario: Scenario, samples: Integers, runs: Sequence[Runs]) -> bool:
    protocol = scenario.protocol
    trajectory = np.mean([each.trajectory for each in runs], axis=0)
    agents = runs[0].agents
    if protocol.steps * protocol.updates_per_step(agents) < agents:  # too short to judge
        return all((each.final % each.ordinary == 0).all() for each in runs)
    resting = min(protocol.steps - protocol.averaged_steps, 0.9 * protocol.steps)
    if not np.ptp(trajectory[np.searchsorted(samples, resting, "right") - 1 :], axis=0).any():
        return True  # whatever drifted came to rest before it was measured
    if not _is_neutral(scenario) and (
        _still_die_out(scenario, runs) or _holds_transient(protocol, samples, runs)
    ):
        return False
    judged = _in_stretch(protocol, samples)
    moving = np.ptp(trajectory[judged], axis=0) > 0
    if not moving.any():
        return True
    drifts = np.concatenate([each.drift for each in runs])[:, moving]
    parts = np.array_split(trajectory[judged][:, moving], min(_BLOCKS, judged.sum()))
    blocks = np.array([part.mean(axis=0) for part in parts])

    generations = float(np.ptp(samples[judged])) * protocol.updates_per_step(agents) / agents
    matters = abs(drifts.mean(axis=0)) > _MATTERS * min(generations / _GENERATIONS, 1)
    level = _FALSE_ALARMS / max(moving.sum() - 1, 1)  # the last frequency follows from the others
    # Replicates that cycle in step also agree on a drift, but their mean shows no trend.
    replicates_agree = _differs_from_zero(drifts, level) & _follows_trend(blocks)
    # Between the blocks' means, the steps of a random walk would not be independent.
    is_steady = _differs_from_zero(np.diff([part[0] for part in parts], axis=0), level)
    return not (matters & (replicates_agree | is_steady)).any()


def _is_neutral(scenario: Scenario) -> bool:
    """Whether chance alone moves the runs, so that their mean stays where it starts."""
    process, everybody = scenario.process, np.ones((1, len(scenario.game.names)))
    is_blind = process.beta == 0 and process.update_rule.uses_beta
    is_even = is_blind or not _are_contested(scenario, everybody).item()
    return process.absorbs and is_even and not (process.zealots or scenario.behaviour)


def _holds_transient(protocol: Protocol, samples: Integers, runs: Sequence[Runs]) -> bool:
    """Whether the window begins far from where the run ends up, and that moves its mean.

    A short transient hardly tilts a line, so the tests of drift would miss it.
    """
    judged = samples[_in_stretch(protocol, samples)]
    first, halfway = protocol.steps - protocol.averaged_steps, judged[len(judged) // 2]
    if first >= halfway or len(judged) < _BLOCKS:
        return False
    trajectory = np.mean([each.trajectory for each in runs], axis=0)
    frequency, late = np.stack([each.frequency for each in runs]), trajectory[samples >= halfway]
    bias = intervals.mean(frequency) - late.mean(axis=0)
    start = trajectory[np.searchsorted(samples, first, "right") - 1] - late.mean(axis=0)
    error = np.nan_to_num(intervals.standard_error(frequency), nan=_MATTERS)
    is_apart = np.sign(bias) * start > _APART * np.maximum(late.std(axis=0), error)
    return bool((is_apart & (abs(bias) > np.maximum(2 * error, _LEAST_BIAS))).any())


def _still_die_out(scenario: Scenario, runs: Sequence[Runs]) -> bool:
    """Whether several runs lost a strategy for good in the stretch, and others still can."""
    if not scenario.absorbs or scenario.process.zealots:  # zealots bring theirs back
        return False
    midway = np.concatenate([each.midway / each.ordinary for each in runs])
    final = np.concatenate([each.final / each.ordinary for each in runs])
    is_lost = (midway >= PRESENT) & (final == 0) & _are_contested(scenario, midway)[:, None]
    matters = (midway * is_lost).sum(axis=1).mean() > _MATTERS
    return bool(
        matters and is_lost.any(axis=1).sum() >= 2 and _are_contested(scenario, final).any()
    )


def _are_contested(scenario: Scenario, frequencies: Floats) -> NDArray[np.bool_]:
    """For each run, whether the strategies present earn unlike payoffs. If not, no mean moves."""
    game = scenario.game
    if scenario.bonus or scenario.behaviour or isinstance(game, RoleGame):
        return np.asarray((frequencies >= PRESENT).sum(axis=1) > len(spans_of(game)))
    mixes, mix_of_run = np.unique(frequencies >= PRESENT, axis=0, return_inverse=True)
    contested = [len(np.unique(game.payoffs[np.ix_(mix, mix)])) > 1 for mix in mixes]
    return np.asarray(np.array(contested)[mix_of_run.ravel()])


def _in_stretch(protocol: Protocol, samples: Integers) -> NDArray[np.bool_]:
    return samples >= min(protocol.steps // 2, protocol.steps - protocol.averaged_steps)


def _differs_from_zero(sample: Floats, level: float) -> NDArray[np.bool_]:
    """Student's two-sided test of each column's mean."""
    from scipy import special

    count = len(sample)
    if count < 2:
        return np.zeros(sample.shape[1], bool)
    error = sample.std(axis=0, ddof=1) / count**0.5
    return np.asarray(abs(sample.mean(axis=0)) > special.stdtrit(count - 1, 1 - level / 2) * error)


def _follows_trend(blocks: Floats) -> NDArray[np.bool_]:
    time = np.linspace(-1, 1, len(blocks))
    centred = blocks - blocks.mean(axis=0)
    norms = np.linalg.norm(time) * np.linalg.norm(centred, axis=0)
    return np.asarray(abs(time @ centred) > _TREND * norms)
