"""Fermi's rule as a user's behaviour, against the plain loop and the same model in Mesa."""

import math

import mesa
import numpy as np

import guilt
from tests.benchmarks.dynamics import STEPS, arrays, lattice, ours
from tests.benchmarks.measuring import Figure, one_core, seconds
from tests.benchmarks.plain import plain_loop

SNOWDRIFT = np.array([[1, 0.5], [1.5, 0]])  # both survive, so nobody has an easy time


class Fermi(guilt.Behaviour):
    def update(self, world, i):
        j = world.random_neighbour(i)
        if world.strategy(i) != world.strategy(j):
            lead = world.fitness(i) - world.fitness(j)
            if world.random() < 1 / (1 + math.exp(world.beta * lead)):
                world.switch(i, world.strategy(j))


class Player(mesa.Agent):
    def __init__(self, model):
        super().__init__(model)
        self.strategy, self.payoffs = self.random.randrange(2), SNOWDRIFT.tolist()

    def fitness(self):
        return sum(self.payoffs[self.strategy][other.strategy] for other in self.neighbours)

    def step(self):
        other = self.random.choice(self.neighbours)
        if other.strategy != self.strategy:
            lead = self.fitness() - other.fitness()
            if self.random.random() < 1 / (1 + math.exp(lead)):
                self.strategy = other.strategy


def in_mesa(offsets, neighbours, steps):
    model = mesa.Model(rng=0)
    players = [Player(model) for _ in offsets[1:]]
    for player, around in zip(players, np.split(neighbours, offsets[1:-1]), strict=True):
        player.neighbours = [players[each] for each in around]
    for _ in range(steps):
        model.random.choice(players).step()


def behaviours():
    graph, line = arrays(lattice(30)), f"behaviour=own behaviour._target_={__name__}.Fermi"
    plain_loop(SNOWDRIFT, *graph, 1)
    with one_core():
        own = ours(line, matrix=SNOWDRIFT)[1] / 30
        plain = seconds(plain_loop, SNOWDRIFT, *graph, 30 * STEPS) / 30
        other = seconds(in_mesa, *graph, STEPS)
    yield Figure("Fermi's rule as a behaviour: times the plain loop", plain / own, 1.5)
    yield Figure("that: times Mesa", other / own)
