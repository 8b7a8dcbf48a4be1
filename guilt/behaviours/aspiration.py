"""Aspiration: an agent looks at nobody, and changes when it earns less than it hopes for."""

import math

import guilt


class Aspiration(guilt.Behaviour):
    level: float = 1.0  # α, the fitness with which an agent is content half of the time

    def update(self, world: guilt.World, i: int) -> None:
        shortfall = self.level - world.fitness(i)
        # Fermi's function of the shortfall, in a form that cannot overflow.
        if world.random() < (1 + math.tanh(world.beta * shortfall / 2)) / 2:
            # Any other strategy: a step of 1 to q − 1 round the circle of all.
            step = 1 + world.integer(world.strategies - 1)
            world.switch(i, (world.strategy(i) + step) % world.strategies)
