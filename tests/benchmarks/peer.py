"""EGTtools, for timing only."""

import egttools
from egttools.behaviors.NormalForm import AbstractNFGStrategy
from egttools.numerical.structure import Network


class Always(AbstractNFGStrategy):
    def __init__(self, action):
        super().__init__()
        self.action = action

    def get_action(self, time_step, action_prev):
        return self.action

    def type(self):
        return f"Always{self.action}"

    def is_stochastic(self):
        return False


def prepare_network(payoffs, network, steps):
    """A function that runs one replicate. Building it is not timed."""
    q, offsets = len(payoffs), network.offsets
    strategies = [Always(action) for action in range(q)]
    game = egttools.games.NormalFormNetworkGame(1, payoffs, strategies)
    adjacency = {
        node: network.neighbours[offsets[node] : offsets[node + 1]].tolist()
        for node in range(network.nodes)
    }
    structure = Network(q, 1.0, 0.0, adjacency, game, 100_000)

    def evolve(_alive=(strategies, game)):
        egttools.numerical.NetworkEvolver.evolve(steps, structure)

    return evolve


def stationary_distribution(payoffs, size, beta):
    game = egttools.games.Matrix2PlayerGameHolder(len(payoffs), payoffs)
    model = egttools.analytical.PairwiseComparison(size, game)
    transitions, _ = model.calculate_transition_and_fixation_matrix_sml(beta)
    return egttools.utils.calculate_stationary_distribution(transitions.T)
