"""The exact Markov chain of every process on a tiny graph, written straight from the rules."""

from functools import cache
from itertools import combinations, product
from types import SimpleNamespace

import igraph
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
        bonus=None,
        zealots=None,
    ):
        """`bonus(agent)` takes what `seen` gives. `zealots` maps nodes to their strategies."""
        self.bonus, self.zealots = bonus, zealots or {}
        self.game, self.beta, self.mutation, self.rule = game, beta, mutation, rule
        self.fitness, self.selection, self.self_play = fitness, selection, self_play
        attribute = "weight" if graph.is_weighted() else None
        self.ties = np.array(graph.get_adjacency(attribute=attribute).data, float)  # from, to
        self.neighbours = [np.flatnonzero(incoming).tolist() for incoming in self.ties.T]
        self._fitness = cache(self._fitness)
        self._payoffs = cache(self._payoffs)
        self.q = len(game.names)
        self.states = list(product(*map(self._options, range(graph.vcount()))))
        row = self._sync_row if schedule == "sync" else self._async_row
        self.transition = np.array([row(state) for state in self.states])
        ordinary = np.delete(self.states, list(self.zealots), axis=1)
        self.frequency = np.array([np.bincount(s, minlength=self.q) / len(s) for s in ordinary])

    def cooperation(self):
        levels = [self.game.cooperation[np.ix_(state, state)] for state in self.states]
        return [np.average(level, weights=self.ties.T) for level in levels]

    def stationary(self):
        start = tuple(self.zealots.get(node, 0) for node in range(len(self.neighbours)))
        return np.linalg.matrix_power(self.transition, 2**16)[self.states.index(start)]

    def seen(self, state, agent):
        """What a formula knows of an agent."""
        around = [state[each] for each in self.neighbours[agent]]
        seen = SimpleNamespace(
            node=agent,
            state=state,
            N=len(state),
            strategy=state[agent],
            count=np.bincount(state, minlength=3),
            degree=len(around),
            near=np.bincount(around, minlength=3),
            payoff=self._payoffs(state)[agent],
        )
        seen.bonus = self.bonus(seen) if self.bonus else 0
        return seen

    def measure(self, formula):
        """In each state, the mean of `formula(agent)`."""
        agents = range(len(self.neighbours))
        return np.array([np.mean([formula(self.seen(s, a)) for a in agents]) for s in self.states])

    def _fitness(self, state):
        bonuses = [self.seen(state, a).bonus for a in range(len(state))] if self.bonus else 0
        return self._payoffs(state) + bonuses

    def _payoffs(self, state):
        met = self.ties.T + self.self_play * np.eye(len(state))
        totals = (met * self.game.payoffs[np.ix_(state, state)]).sum(axis=1)
        return totals if self.fitness == "sum" else totals / self._games().clip(1e-300)

    def _games(self):
        return self.ties.sum(axis=0) + self.self_play

    def _shares(self, fitness, ties=1):
        if self.selection == "exponential":
            return softmax(self.beta * fitness + np.log(ties))
        weights = (1 - self.beta + self.beta * fitness).round(12)
        assert weights.min() >= 0
        weights = ties * (weights if weights.any() else weights + 1)
        return weights / weights.sum()

    def fixation(self, start):
        """The chance that all end with strategy 0, from a distribution over the states."""
        return start @ np.linalg.matrix_power(self.transition, 2**20)[:, 0]

    def _takes(self, state, agent, models):
        """The distribution of an agent's next strategy, given its chance of copying each model."""
        if agent in self.zealots:
            return np.eye(self.q)[state[agent]]
        copied = np.zeros(self.q)
        for model, chance in models:
            copied[state[model]] += chance
        return self._or_mutates(state, agent, copied)

    def _or_mutates(self, state, agent, chances):
        chances[state[agent]] += 1 - chances.sum()
        others = (np.arange(self.q) != state[agent]) / (self.q - 1)
        return (1 - self.mutation) * chances + self.mutation * others

    def _options(self, agent):
        return range(self.q)

    def _thinks(self, state, agent):
        if agent in self.zealots:
            return self._takes(state, agent, [])
        chances, others = np.zeros(self.q), {*self._options(agent)} - {state[agent]}
        for other in others:
            then = self._fitness((*state[:agent], other, *state[agent + 1 :]))
            gain = then[agent] - self._fitness(state)[agent]
            chances[other] = expit(self.beta * gain) / len(others)
        return self._or_mutates(state, agent, chances)

    def _next(self, state, agent):
        fitness, around = self._fitness(state), self.neighbours[agent]
        if self.rule == "introspection":
            return self._thinks(state, agent)
        if not around:
            return self._takes(state, agent, [])
        met = self.ties[around, agent] / self.ties[:, agent].sum()
        if self.rule == "fermi":
            chances = expit(self.beta * (fitness[around] - fitness[agent])) * met
        elif self.rule == "death-birth":
            chances = self._shares(fitness[around], met)
        elif self.rule == "proportional":
            games = self._games()
            most = np.maximum(games[agent], games[around]) if self.fitness == "sum" else 1
            gain = (fitness[around] - fitness[agent]).round(12)
            chances = (gain / (np.ptp(self.game.payoffs) * most)).clip(0, 1) * met
        else:
            fitness = fitness.round(9)
            best = met * (fitness[around] == fitness[around].max())
            chances = best / best.sum() * (fitness[around].max() > fitness[agent])
        return self._takes(state, agent, zip(around, chances, strict=True))

    def _async_row(self, state):
        if self.rule == "birth-death":
            births = self._shares(self._fitness(state))
            events = [
                (a, births[parent] * out[a] / out.sum(), self._takes(state, a, [(parent, 1)]))
                for parent, out in enumerate(self.ties)
                for a in np.flatnonzero(out)
            ]
            events.append((0, births[~self.ties.any(axis=1)].sum(), np.eye(self.q)[state[0]]))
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


class ExactGroupChain(ExactChain):
    """`earns(strategy, counts)` is the game. With a `size`, all groups of that size play."""

    def __init__(self, earns, cooperates, graph, size=None, **process):
        self.earns, self.cooperates, q = earns, np.array(cooperates), len(cooperates)
        nodes = range(graph.vcount())
        hosted = [(host, *graph.neighbors(host)) for host in nodes]
        self.groups = list(combinations(nodes, size)) if size else hosted
        self.size = size
        every = [
            earns(members[0], np.bincount(members, minlength=q))
            for length in {len(group) for group in self.groups}
            for members in product(range(q), repeat=length)
        ]
        super().__init__(SimpleNamespace(names=range(q), payoffs=every), graph, **process)

    def cooperation(self):
        places = [member for group in self.groups for member in group]
        return self.cooperates[np.array(self.states)[:, places]].mean(axis=1)

    def _games(self):
        if self.size:
            return np.full(len(self.neighbours), (len(self.neighbours) - 1) / (self.size - 1))
        return np.array([len(around) + 1 for around in self.neighbours])

    def _payoffs(self, state):
        earned = [[] for _ in state]
        for group in self.groups:
            counts = np.bincount([state[member] for member in group], minlength=self.q)
            for member in group:
                earned[member].append(self.earns(state[member], counts))
        means = np.array([np.mean(each) for each in earned])
        return means * self._games() if self.fitness == "sum" else means


class ExactRoleChain(ExactChain):
    """`earns(strategies)` gives each role's payoff in one game. Strategies are numbered through."""

    def __init__(self, earns, shape, sizes, mutation=0, **process):
        self.earns, self.role_mutation, self.sizes = earns, mutation, sizes
        self.own = np.split(np.arange(sum(shape)), np.cumsum(shape)[:-1])
        self.role = np.repeat(np.arange(len(sizes)), sizes)
        self.members = [np.flatnonzero(self.role == role) for role in range(len(sizes))]
        every = [earns(strategies) for strategies in product(*self.own)]
        game = SimpleNamespace(names=range(sum(shape)), payoffs=every)
        graph = igraph.disjoint_union(list(map(igraph.Graph.Full, sizes)))
        super().__init__(game, graph, fitness="mean", **process)
        ordinary = np.delete(self.role, list(self.zealots))
        self.frequency *= len(ordinary) / np.repeat(np.bincount(ordinary), shape)

    def stationary(self):
        start = tuple(self.zealots.get(a, self.own[role][0]) for a, role in enumerate(self.role))
        return np.linalg.matrix_power(self.transition, 2**16)[self.states.index(start)]

    def _options(self, agent):
        return self.own[self.role[agent]].tolist()

    def _payoffs(self, state):
        earned = [[] for _ in state]
        for players in product(*self.members):
            for player, payoff in zip(
                players, self.earns([state[p] for p in players]), strict=True
            ):
                earned[player].append(payoff)
        return np.array([np.mean(each) for each in earned])

    def _async_row(self, state):
        events, fitness = [], self._fitness(state)
        for members, own in zip(self.members, self.own, strict=True):
            for agent, birth in zip(members, self._shares(fitness[members]), strict=True):
                around = self.neighbours[agent]
                if self.rule == "birth-death" and around:
                    chance = birth * len(members) / len(state) / len(around)
                    updates = [(a, chance, self._takes(state, a, [(agent, 1)])) for a in around]
                else:
                    updates = [(agent, 1 / len(state), self._next(state, agent))]
                events += [(a, (1 - self.role_mutation) * p, new) for a, p, new in updates]
                chance = self.role_mutation / (self.q - len(self.own)) / len(members)
                for new in {*own} - {state[agent]}:
                    taken = state[agent] if agent in self.zealots else new
                    events.append((agent, chance, np.eye(self.q)[taken]))
        row = np.zeros([len(self.own[role]) for role in self.role])
        at = [strategy - self._options(a)[0] for a, strategy in enumerate(state)]
        for agent, chance, new in events:
            row[(*at[:agent], slice(None), *at[agent + 1 :])] += chance * new[self._options(agent)]
        return row.ravel()

    def _sync_row(self, state):
        row = np.ones(1)
        for agent in range(len(state)):
            row = np.kron(row, self._next(state, agent)[self._options(agent)])
        return row
