"""A simulated point's runs: as many as it asks for, and then more until it is precise."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from guilt.errors import InputError
from guilt.game.roles import spans_of
from guilt.kernel.state import Floats, Integers
from guilt.process.placement import placements
from guilt.process.protocol import SAMPLES, Protocol
from guilt.process.scenario import Scenario
from guilt.progress import Progress
from guilt.simulation.ensemble import Ensemble, Runs
from guilt.simulation.uncertainty.drift import trend_weights
from guilt.simulation.uncertainty.intervals import Flags, open_outcomes
from guilt.simulation.uncertainty.precision import at_largest, grown, is_precise, run_count


def sample_times(protocol: Protocol) -> Integers:
    return np.unique(np.linspace(0, protocol.steps, SAMPLES).round()).astype(np.int64)


def ensemble_of(scenario: Scenario) -> Ensemble:
    protocol = scenario.protocol
    samples = sample_times(protocol)
    return Ensemble(
        scenario,
        start=scenario.process.start_frequencies(scenario.game),
        placements=placements(scenario),
        replicates=range(protocol.replicates),
        window=protocol.averaged_steps,
        samples=samples,
        trend=trend_weights(protocol, samples),
        frames=samples[-1:] if scenario.frames else samples[:0],
    )


def run_to_precision(
    scenarios: Sequence[Scenario], check: Callable[[Scenario], None], progress: Progress
) -> list[tuple[Scenario, list[Runs]]]:
    """Each at the size that it has grown to, with its runs. New networks must pass `check`."""
    scenarios = list(scenarios)
    most = run_count(at_largest(scenarios[0]))
    runs: list[list[Runs]] = [[] for _ in scenarios]
    growing = list(range(len(scenarios)))
    while growing:
        before = sum(len(each.final) for each in runs[growing[0]])
        after = run_count(scenarios[growing[0]])

        def hear(share: float, before: int = before, after: int = after) -> None:
            progress(min((before + share * (after - before)) / most, 1))

        extended = _extend([scenarios[i] for i in growing], [runs[i] for i in growing], hear)
        for i, own in zip(growing, extended, strict=True):
            runs[i] = own
        growing = [i for i in growing if _wants_more(scenarios[i], runs[i])]
        for i in growing:
            scenarios[i] = grown(scenarios[i])
            try:
                check(scenarios[i])
            except InputError as error:
                raise InputError(f"On a network that precision added: {error}") from None
    return list(zip(scenarios, runs, strict=True))


def _extend(
    scenarios: Sequence[Scenario], done: Sequence[list[Runs]], progress: Progress
) -> list[list[Runs]]:
    """Add the networks, or on a single one the replicates, that are not `done` yet."""
    from guilt.simulation.threads import run

    ensembles, population = (
        [ensemble_of(scenario) for scenario in scenarios],
        scenarios[0].population(),
    )
    if len(population) > 1 or not done[0]:
        networks = len(done[0])
        added = run(ensembles, population[networks:], progress, networks)
        return [earlier + later for earlier, later in zip(done, added, strict=True)]
    missing = ensembles[0].replicates[len(done[0][0].final) :]
    added = run([replace(each, replicates=missing) for each in ensembles], population, progress)
    return [[earlier.followed_by(later)] for [earlier], [later] in zip(done, added, strict=True)]


def _wants_more(scenario: Scenario, runs: Sequence[Runs]) -> bool:
    precision = scenario.protocol.precision
    if precision is None or run_count(grown(scenario)) == run_count(scenario):
        return False
    return not is_precise(*levels_of(scenario, runs), precision)


def levels_of(scenario: Scenario, runs: Sequence[Runs]) -> tuple[Floats, Flags]:
    """The frequencies, and cooperation if there is any; and which of them have open outcomes.

    The first has the shape (network, replicate, quantity).
    """
    levels = np.stack([each.frequency for each in runs])
    is_open = open_outcomes(
        levels, np.stack([each.final for each in runs]), spans_of(scenario.game)
    )
    if scenario.game.cooperation is not None:
        levels = np.dstack([levels, np.stack([each.cooperation for each in runs])])
    return levels.clip(0, 1), is_open[: levels.shape[2]]
