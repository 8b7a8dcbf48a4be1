"""Partner switching: an agent may leave a defector, where otherwise it would imitate."""

import math

import guilt


class PartnerSwitching(guilt.Behaviour):
    chance: float = 0.5  # that an update is about a tie, and not about a strategy

    rewires = True
    absorbs = True

    def update(self, world: guilt.World, i: int) -> None:
        j = world.random_neighbour(i)
        if j < 0:
            return
        if world.random() < self.chance:
            if world.cooperation(world.strategy(j), world.strategy(i)) < 0.5:
                self.leave(world, i, j)
            return
        lead = world.fitness(j) - world.fitness(i)
        # Fermi's function of the lead, in a form that cannot overflow.
        if world.random() < (1 + math.tanh(world.beta * lead / 2)) / 2:
            world.switch(i, world.strategy(j))

    def leave(self, world: guilt.World, i: int, j: int) -> None:
        """Agent i moves its tie from j to one of j's neighbours. So nobody is ever left alone."""
        k = world.random_neighbour(j)
        if k != i and not world.linked(i, k):
            world.unlink(i, j)
            world.link(i, k)
