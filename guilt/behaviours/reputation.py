"""Reputations: donors give or refuse by the other's public name, which a norm assigns.

The game's strategies are the four ways to give, in the order of `payoff=giving`. Its matrix holds
the payoffs between agents of good name, from which the benefit and the cost follow.
"""

import math

import guilt

NEVER, TO_BAD, TO_GOOD, ALWAYS = range(4)


class Reputation(guilt.Behaviour):
    # The norm: whether a donor is then good. Giving to the good always is, and refusing them never.
    giving_to_bad: bool = False  # this and the next are stern judging
    refusing_bad: bool = True
    slip: float = 0.08  # the chance that a gift fails
    misjudgement: float = 0.01  # that a donor gets the wrong name
    exploration: float = 0.002  # that an update gives a random strategy
    games: int = 50  # that each of two agents plays before they are compared

    good = guilt.Trait(1)

    def start(self, world: guilt.World) -> None:
        if world.strategies != 4:
            raise ValueError("the game must have four strategies. Use payoff=giving")

    def update(self, world: guilt.World, i: int) -> None:
        j = world.random_neighbour(i)
        if world.random() < self.exploration:
            world.switch(i, world.integer(world.strategies))
        elif j >= 0 and world.strategy(j) != world.strategy(i):
            lead = self.earnings(world, j) - self.earnings(world, i)
            # Fermi's function of the lead, in a form that cannot overflow.
            if world.random() < (1 + math.tanh(world.beta * lead / 2)) / 2:
                world.switch(i, world.strategy(j))
        elif j >= 0:
            self.gives(world, i, j)  # names move on while nobody is compared

    def earnings(self, world: guilt.World, i: int) -> float:
        """Agent i's mean over games in which it and a neighbour are each the donor once."""
        benefit, cost, total = world.payoff(NEVER, ALWAYS), -world.payoff(ALWAYS, NEVER), 0.0
        for _ in range(self.games):
            j = world.random_neighbour(i)
            if j >= 0:
                total += benefit * self.gives(world, j, i) - cost * self.gives(world, i, j)
        return total / self.games

    def gives(self, world: guilt.World, donor: int, recipient: int) -> bool:
        """Play one donation, and judge the donor."""
        gift = self.intends(world, donor, recipient) and world.random() >= self.slip
        is_good = gift
        if not self.good[recipient]:
            is_good = self.giving_to_bad if gift else self.refusing_bad
        self.good[donor] = is_good != (world.random() < self.misjudgement)
        return gift

    def intends(self, world: guilt.World, donor: int, recipient: int) -> bool:
        strategy = world.strategy(donor)
        return strategy == ALWAYS or strategy == (TO_GOOD if self.good[recipient] else TO_BAD)

    def cooperation(self, world: guilt.World, i: int) -> float:
        """The chance that agent i gives to a random neighbour."""
        j = world.random_neighbour(i)
        return 1 - self.slip if j >= 0 and self.intends(world, i, j) else 0.0
