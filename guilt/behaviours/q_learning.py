"""Q-learning: each agent learns what each action brings, after each of its own last actions."""

import guilt


class QLearning(guilt.Behaviour):
    rate: float = 0.1  # of learning
    discount: float = 0.9  # of later rewards
    exploration: float = 0.02  # ε, the chance of a random action
    # Q, by agent, last action and next action. An agent's last action is its strategy.
    values = guilt.Trait(0.0, shape=("strategies", "strategies"))
    expectation = guilt.Trait(0.0)  # the best value in an agent's present state

    def update(self, world: guilt.World, i: int) -> None:
        last = world.strategy(i)
        if world.random() < self.exploration:
            action = world.integer(world.strategies)
        else:
            action = self.best(world, i, last)
        self.expectation[i] = self.values[i, action].max()
        target = self.reward(world, i, action) + self.discount * self.expectation[i]
        self.values[i, last, action] += self.rate * (target - self.values[i, last, action])
        world.switch(i, action)

    def best(self, world: guilt.World, i: int, last: int) -> int:
        """The action of the highest value. Of several, each is as likely."""
        top, chosen, equals = self.values[i, last].max(), 0, 0
        for action in range(world.strategies):
            if self.values[i, last, action] == top:
                equals += 1
                if world.integer(equals) == 0:
                    chosen = action
        return chosen

    def reward(self, world: guilt.World, i: int, action: int) -> float:
        """The action's mean payoff against the neighbours' last actions."""
        total, weights = 0.0, 0.0
        for k in range(world.degree(i)):
            theirs = world.strategy(world.neighbour(i, k))
            total += world.weight(i, k) * world.payoff(action, theirs)
            weights += world.weight(i, k)
        return total / weights if weights else 0.0
