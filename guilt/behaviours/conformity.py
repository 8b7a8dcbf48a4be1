"""Conformity: some agents follow the majority around them, and the rest follow success."""

import math

import guilt


class Conformity(guilt.Behaviour):
    share: float = 0.5  # each agent's chance of being a conformist, for the whole run
    conformist = guilt.Trait(0)

    absorbs = True  # everybody copies, so a strategy that is gone stays gone

    def start(self, world: guilt.World) -> None:
        for i in range(world.size):
            self.conformist[i] = world.random() < self.share

    def update(self, world: guilt.World, i: int) -> None:
        j = world.random_neighbour(i)
        if j < 0 or world.strategy(j) == world.strategy(i):
            return
        if self.conformist[i]:
            lead = self.around(world, i, world.strategy(j)) - world.degree(i) / 2
        else:
            lead = world.fitness(j) - world.fitness(i)
        # Fermi's function of the lead, in a form that cannot overflow.
        if world.random() < (1 + math.tanh(world.beta * lead / 2)) / 2:
            world.switch(i, world.strategy(j))

    def around(self, world: guilt.World, i: int, strategy: int) -> int:
        """How many of agent i's neighbours have this strategy."""
        count = 0
        for k in range(world.degree(i)):
            count += world.strategy(world.neighbour(i, k)) == strategy
        return count
