"""The exact Markov chain of every process on a tiny graph, written straight from the rules."""

from itertools import product

import numpy as np
from scipy.special import expit, softmax


class ExactChain:
    def __init__(
        self,
        game,
        graph,
        beta=1,
        mutation=0,
        rule="fermi",
        schedule="async",
        fitness="sum",
        selection="exponential",
        self_play=False,
    ):
        self.game, self.beta, self.mutation, self.rule = game, beta, mutation, rule
        self.fitness, self.selection, self.self_play = fitness, selection, self_play
        self.neighbours = graph.get_adjlist()
        self.combine = np.sum if fitness == "sum" else np.mean
        self.q = len(game.names)
        self.states = list(product(range(self.q), repeat=graph.vcount()))
        row = self._sync_row if schedule == "sync" else self._async_row
        self.transition = np.array([row(state) for state in self.states])
        self.frequency = np.array([np.bincount(s, minlength=self.q) / len(s) for s in self.states])

    def cooperation(self):
        arcs = [(a, b) for a, around in enumerate(self.neighbours) for b in around]
        return [np.mean([self.game.cooperation[s[a], s[b]] for a, b in arcs]) for s in self.states]

    def stationary(self):
        return np.linalg.matrix_power(self.transition, 2**16)[0]

    def _fitness(self, state):
        payoffs = self.game.payoffs
        return np.array(
            [
                self.combine([payoffs[state[a], state[b]] for b in around + [a] * self.self_play])
                for a, around in enumerate(self.neighbours)
            ]
        )

    def _shares(self, fitness):
        if self.selection == "exponential":
            return softmax(self.beta * fitness)
        weights = (1 - self.beta + self.beta * fitness).round(12)
        assert weights.min() >= 0
        return weights / weights.sum() if weights.any() else np.full(len(weights), 1 / len(weights))

    def fixation(self, start):
        """The chance that all end with strategy 0, from a distribution over the states."""
        return start @ np.linalg.matrix_power(self.transition, 2**20)[:, 0]

    def _takes(self, state, agent, models):
        """The distribution of an agent's next strategy, given its chance of copying each model."""
        copied = np.zeros(self.q)
        for model, chance in models:
            copied[state[model]] += chance
        copied[state[agent]] += 1 - copied.sum()
        others = (np.arange(self.q) != state[agent]) / (self.q - 1)
        return (1 - self.mutation) * copied + self.mutation * others

    def _next(self, state, agent):
        fitness, around = self._fitness(state), self.neighbours[agent]
        if self.rule == "fermi":
            chances = expit(self.beta * (fitness[around] - fitness[agent])) / len(around)
        elif self.rule == "death-birth":
            chances = self._shares(fitness[around])
        elif self.rule == "proportional":
            games = np.array([len(each) + self.self_play for each in self.neighbours])
            most = np.maximum(games[agent], games[around]) if self.fitness == "sum" else 1
            gain = (fitness[around] - fitness[agent]).round(12)
            chances = (gain / (np.ptp(self.game.payoffs) * most)).clip(0, 1) / len(around)
        else:
            fitness = fitness.round(9)
            best = fitness[around] == fitness[around].max()
            chances = best / best.sum() * (fitness[around].max() > fitness[agent])
        return self._takes(state, agent, zip(around, chances, strict=True))

    def _async_row(self, state):
        if self.rule == "birth-death":
            births = self._shares(self._fitness(state))
            events = [
                (agent, births[parent] / len(around), self._takes(state, agent, [(parent, 1)]))
                for parent, around in enumerate(self.neighbours)
                for agent in around
            ]
        else:
            events = [(a, 1 / len(state), self._next(state, a)) for a in range(len(state))]
        row = np.zeros((self.q,) * len(state))
        for agent, chance, strategies in events:
            row[(*state[:agent], slice(None), *state[agent + 1 :])] += chance * strategies
        return row.ravel()

    def _sync_row(self, state):
        row = np.ones(1)
        for agent in range(len(state)):
            row = np.kron(row, self._next(state, agent))
        return row
