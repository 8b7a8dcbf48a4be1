"""The textbook numba loop that the kernel is measured against."""

import numba
import numpy as np


@numba.njit
def plain_loop(payoffs, offsets, neighbours, steps):
    """np.random, both fitnesses summed afresh and one exp at every step, no early stop."""
    agents = len(offsets) - 1
    strategy = np.random.randint(0, len(payoffs), agents)  # noqa: NPY002
    for _ in range(steps):
        a = np.random.randint(agents)  # noqa: NPY002
        b = neighbours[np.random.randint(offsets[a], offsets[a + 1])]  # noqa: NPY002
        fitness_a = fitness_b = 0.0
        for arc in range(offsets[a], offsets[a + 1]):
            fitness_a += payoffs[strategy[a], strategy[neighbours[arc]]]
        for arc in range(offsets[b], offsets[b + 1]):
            fitness_b += payoffs[strategy[b], strategy[neighbours[arc]]]
        if np.random.random() < 1 / (1 + np.exp(fitness_a - fitness_b)):  # noqa: NPY002
            strategy[a] = strategy[b]
    return strategy


@numba.njit
def _earned(agent, cooperates, r, offsets, neighbours):
    total = 0.0
    for place in range(offsets[agent], offsets[agent + 1] + 1):
        host = agent if place == offsets[agent + 1] else neighbours[place]
        cooperators = cooperates[host]
        for arc in range(offsets[host], offsets[host + 1]):
            cooperators += cooperates[neighbours[arc]]
        total += r * cooperators / (offsets[host + 1] - offsets[host] + 1) - cooperates[agent]
    return total


@numba.njit
def plain_public_goods(r, beta, offsets, neighbours, steps):
    """The same, with every group counted afresh."""
    agents = len(offsets) - 1
    cooperates = np.random.randint(0, 2, agents)  # noqa: NPY002
    for _ in range(steps):
        a = np.random.randint(agents)  # noqa: NPY002
        b = neighbours[np.random.randint(offsets[a], offsets[a + 1])]  # noqa: NPY002
        lead = _earned(a, cooperates, r, offsets, neighbours) - _earned(
            b, cooperates, r, offsets, neighbours
        )
        if np.random.random() < 1 / (1 + np.exp(beta * lead)):  # noqa: NPY002
            cooperates[a] = cooperates[b]
    return cooperates


@numba.njit
def _payoff_and_bonus(agent, payoffs, strategy, cooperators, offsets, neighbours):
    payoff, near = 0.0, 0
    for arc in range(offsets[agent], offsets[agent + 1]):
        payoff += payoffs[strategy[agent], strategy[neighbours[arc]]]
        near += strategy[neighbours[arc]] == 0
    is_paid = strategy[agent] == 0 and cooperators / len(strategy) < 0.9 and near <= 3
    return payoff, 4.0 * is_paid


@numba.njit
def plain_institution(payoffs, zealots, offsets, neighbours, steps):
    """The same, with a reward for strategy 0, zealots of it, and cost and welfare summed up."""
    agents = len(offsets) - 1
    strategy = np.random.randint(0, 2, agents)  # noqa: NPY002
    is_zealot = np.random.permutation(agents) < zealots  # noqa: NPY002
    strategy[is_zealot] = 0
    cooperators, cost, welfare = (strategy == 0).sum(), 0.0, 0.0
    for step in range(steps):
        state = payoffs, strategy, cooperators, offsets, neighbours
        if step % agents == 0:
            for agent in range(agents):
                payoff, bonus = _payoff_and_bonus(agent, *state)
                cost, welfare = cost + bonus, welfare + payoff
        a = np.random.randint(agents)  # noqa: NPY002
        if is_zealot[a]:
            continue
        b = neighbours[np.random.randint(offsets[a], offsets[a + 1])]  # noqa: NPY002
        lead = sum(_payoff_and_bonus(a, *state)) - sum(_payoff_and_bonus(b, *state))
        if np.random.random() < 1 / (1 + np.exp(lead)):  # noqa: NPY002
            cooperators += strategy[a] - strategy[b]
            strategy[a] = strategy[b]
    return cost, welfare


@numba.njit
def plain_weighted(payoffs, offsets, neighbours, weights, mutation, steps):
    """The plain loop, with payoffs and models by weight, and with mutation."""
    agents, q = len(offsets) - 1, len(payoffs)
    strategy = np.random.randint(0, q, agents)  # noqa: NPY002
    for _ in range(steps):
        a = np.random.randint(agents)  # noqa: NPY002
        if np.random.random() < mutation:  # noqa: NPY002
            strategy[a] = (strategy[a] + np.random.randint(1, q)) % q  # noqa: NPY002
            continue
        strength = fitness_a = fitness_b = 0.0
        for arc in range(offsets[a], offsets[a + 1]):
            strength += weights[arc]
            fitness_a += weights[arc] * payoffs[strategy[a], strategy[neighbours[arc]]]
        rest, chosen = np.random.random() * strength, offsets[a]  # noqa: NPY002
        while chosen < offsets[a + 1] - 1 and rest >= weights[chosen]:
            rest, chosen = rest - weights[chosen], chosen + 1
        b = neighbours[chosen]
        for arc in range(offsets[b], offsets[b + 1]):
            fitness_b += weights[arc] * payoffs[strategy[b], strategy[neighbours[arc]]]
        if np.random.random() < 1 / (1 + np.exp(fitness_a - fitness_b)):  # noqa: NPY002
            strategy[a] = strategy[b]
    return strategy
