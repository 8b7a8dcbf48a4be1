"""A simulated point's runs: as many as it asks for, and then more until it is precise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from guilt.kernel.state import Floats, Integers
from guilt.methods.method import Progress
from guilt.methods.placement import placements
from guilt.methods.point import Point
from guilt.methods.process import SAMPLES, Protocol
from guilt.methods.replicates.ensemble import Ensemble, Runs
from guilt.methods.uncertainty.drift import trend_weights
from guilt.methods.uncertainty.precision import at_largest, grown, is_precise, run_count


def sample_times(protocol: Protocol) -> Integers:
    return np.unique(np.linspace(0, protocol.steps, SAMPLES).round()).astype(np.int64)


def ensemble_of(point: Point) -> Ensemble:
    protocol = point.protocol
    samples = sample_times(protocol)
    return Ensemble(
        point.game,
        point.process,
        protocol,
        start=point.process.start_frequencies(point.game),
        placements=placements(point),
        replicates=range(protocol.replicates),
        window=protocol.averaged_steps,
        samples=samples,
        trend=trend_weights(protocol, samples),
        frames=samples[-1:] if point.frames else samples[:0],
    )


def run_to_precision(points: Sequence[Point], progress: Progress) -> list[tuple[Point, list[Runs]]]:
    """Each point at the size that it has grown to, with its runs."""
    points = list(points)
    most = run_count(at_largest(points[0]))
    runs: list[list[Runs]] = [[] for _ in points]
    growing = list(range(len(points)))
    while growing:
        before = sum(len(each.final) for each in runs[growing[0]])
        after = run_count(points[growing[0]])

        def hear(share: float, before: int = before, after: int = after) -> None:
            progress(min((before + share * (after - before)) / most, 1))

        extended = _extend([points[i] for i in growing], [runs[i] for i in growing], hear)
        for i, own in zip(growing, extended, strict=True):
            runs[i] = own
        growing = [i for i in growing if _wants_more(points[i], runs[i])]
        for i in growing:
            points[i] = grown(points[i])
    return list(zip(points, runs, strict=True))


def _extend(
    points: Sequence[Point], done: Sequence[list[Runs]], progress: Progress
) -> list[list[Runs]]:
    """Add the networks, or on a single one the replicates, that are not `done` yet."""
    from guilt.methods.replicates.threads import run

    ensembles, population = [ensemble_of(point) for point in points], points[0].population()
    if len(population) > 1 or not done[0]:
        networks = len(done[0])
        added = run(ensembles, population[networks:], progress, networks)
        return [earlier + later for earlier, later in zip(done, added, strict=True)]
    missing = ensembles[0].replicates[len(done[0][0].final) :]
    added = run([replace(each, replicates=missing) for each in ensembles], population, progress)
    return [[earlier.followed_by(later)] for [earlier], [later] in zip(done, added, strict=True)]


def _wants_more(point: Point, runs: Sequence[Runs]) -> bool:
    precision = point.protocol.precision
    if precision is None or run_count(grown(point)) == run_count(point):
        return False
    return not is_precise(levels_of(point, runs), precision)


def levels_of(point: Point, runs: Sequence[Runs]) -> Floats:
    """Shape (network, replicate, quantity): the frequencies, and cooperation if there is any."""
    levels = np.stack([each.frequency for each in runs])
    if point.game.cooperation is not None:
        levels = np.dstack([levels, np.stack([each.cooperation for each in runs])])
    return levels.clip(0, 1)
