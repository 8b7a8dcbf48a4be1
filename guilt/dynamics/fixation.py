"""The fate of a single mutant, by simulation on any population."""

import numpy as np
import xarray as xr
from scipy import special

from guilt.dynamics.datasets import dataset
from guilt.dynamics.ensemble import Ensemble, Population, Progress, run
from guilt.dynamics.kernel.state import Floats
from guilt.dynamics.process import Process, Protocol
from guilt.game.game import Game

_TAIL = 0.025  # on each side of a 95% interval


def estimate_fixation(
    game: Game,
    pair: tuple[int, int],
    population: Population,
    process: Process,
    protocol: Protocol,
    trials: int,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Put one mutant at a random node among residents, `trials` times on each network.

    `pair` is (resident, mutant). A trial that hits the step limit counts as lost in the estimate
    and in the interval's lower end, and as fixed in its upper end.
    """
    ensemble = Ensemble(
        Game(game.payoffs[np.ix_(pair, pair)]),
        process,
        protocol,
        start=np.zeros(2),
        replicates=range(trials),
        window=0,
        samples=np.array([0, protocol.steps]),
        frames=np.zeros(0, np.int64),
    )
    outcomes = run(ensemble, population, progress)
    fixed = np.array([each.record.final[:, 0] == 0 for each in outcomes])
    lost = np.array([each.record.final[:, 1] == 0 for each in outcomes])
    steps = [each.record.duration / protocol.updates_per_step(each.agents) for each in outcomes]
    times = np.array(steps)[fixed]
    values = {
        "fixation": fixed.mean(),
        "fixation_low": _lower_bound(fixed.mean(axis=1), trials),
        "fixation_high": 1 - _lower_bound(lost.mean(axis=1), trials),
        "fixation_time": times.mean() if len(times) else np.nan,
        "fixation_time_sem": times.std(ddof=1) / len(times) ** 0.5 if len(times) > 1 else np.nan,
        "trials_fixed": fixed.sum(),
        "trials_lost": lost.sum(),
        "trials_unfinished": (~fixed & ~lost).sum(),
    }
    labels = {"resident": [game.names[pair[0]]], "mutant": [game.names[pair[1]]]}
    return dataset(game, {name: [[value]] for name, value in values.items()}, labels)


def _lower_bound(shares: Floats, trials: int) -> float:
    """Clopper and Pearson's bound, or Student's over the networks' `shares` if that is lower."""
    total = trials * len(shares)
    successes = round(shares.mean() * total)
    bound = special.betaincinv(successes, total - successes + 1, _TAIL) if successes else 0.0
    if len(shares) > 1:
        error = shares.std(ddof=1) / len(shares) ** 0.5
        bound = min(bound, shares.mean() + special.stdtrit(len(shares) - 1, _TAIL) * error)
    return max(float(bound), 0.0)
