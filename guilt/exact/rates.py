"""One asynchronous update of a well-mixed population, as the kernel runs it, in probabilities."""

import numpy as np

from guilt.fitness import well_mixed
from guilt.fitness.bounds import payoff_bounds
from guilt.game.counts import Counts
from guilt.process.placement import zealot_counts
from guilt.process.process import ROUNDING
from guilt.process.rules import Chances, States
from guilt.process.scenario import Scenario


def update(scenario: Scenario, counts: Counts) -> Chances:
    """Its chances of a change, in the states `counts` of shape (states, q), zealots included."""
    size, q, process = scenario.extent.nodes, counts.shape[1], scenario.process
    fitness, games = well_mixed.payoffs(scenario, counts), well_mixed.games_counted(scenario)
    if scenario.bonus:
        fitness += well_mixed.MixedFormulas(scenario).bonuses(counts)
    lowest, highest = payoff_bounds(scenario.game, size, process)
    others = (counts[:, None, :] - np.eye(q)).clip(0)  # as an agent of `old` sees them
    states = States(
        counts=counts.astype(float),
        fitness=fitness,
        models=others,
        beta=process.beta,
        linear=process.selection == "linear",
        tie=ROUNDING * max(-lowest, highest) * games,
        relative_tie=ROUNDING if scenario.bonus else 0,
        largest_advantage=(highest - lowest) * games,
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        log_chosen, log_copies = process.update_rule.chances(states)
        log_ordinary = np.log1p(-zealot_counts(scenario, size) / counts.clip(1))
    is_change = (counts[:, :, None] > 0) & (others > 0) & ~np.eye(q, dtype=bool)
    log_copies = np.where(is_change, log_copies, -np.inf)
    return Chances(log_chosen + log_ordinary, log_copies + log_ordinary[:, :, None])
