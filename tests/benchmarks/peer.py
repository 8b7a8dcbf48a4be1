"""EGTtools, for timing."""

import egttools
from egttools.behaviors.NormalForm import AbstractNFGStrategy
from egttools.numerical.structure import Network, NetworkGroup
from scipy.sparse.linalg import eigs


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
    q = len(payoffs)
    strategies = [Always(action) for action in range(q)]
    game = egttools.games.NormalFormNetworkGame(1, payoffs, strategies)
    structure = Network(q, 1.0, 0.0, adjacency_of(network), game, 100_000)

    def evolve(_alive=(strategies, game)):
        egttools.numerical.NetworkEvolver.evolve(steps, structure)

    return evolve


def stationary_distribution(payoffs, size, beta):
    game = egttools.games.Matrix2PlayerGameHolder(len(payoffs), payoffs)
    model = egttools.analytical.PairwiseComparison(size, game)
    transitions, _ = model.calculate_transition_and_fixation_matrix_sml(beta)
    return egttools.utils.calculate_stationary_distribution(transitions.T)


def full_chain(payoffs, size, beta, mutation):
    """Its own solver is dense, and takes a minute. This is the quickest way with its matrix."""
    game = egttools.games.Matrix2PlayerGameHolder(len(payoffs), payoffs)
    model = egttools.analytical.PairwiseComparison(size, game)
    _, vectors = eigs(
        model.calculate_transition_matrix(beta, mutation).T.tocsc(), k=1, sigma=1 + 1e-9
    )
    return vectors[:, 0].real / vectors[:, 0].real.sum()


def group_distribution(table, group_size, size, beta):
    game = egttools.games.MatrixNPlayerGameHolder(len(table), group_size, table)
    model = egttools.analytical.PairwiseComparison(size, game)
    transitions, _ = model.calculate_transition_and_fixation_matrix_sml(beta)
    return egttools.utils.calculate_stationary_distribution(transitions.T)


def prepare_collective_risk(network, steps, beta, mutation):
    """A function that runs one replicate, and returns the share of cooperators."""
    game = egttools.games.OneShotCRDNetworkGame(1.0, 0.1, 0.9, 3)
    structure = NetworkGroup(2, beta, mutation, adjacency_of(network), game, 100_000)

    def evolve(_alive=game):
        return egttools.numerical.NetworkEvolver.evolve(steps, structure)[1] / network.nodes

    return evolve


def adjacency_of(network):
    ends = zip(network.offsets[:-1], network.offsets[1:], strict=True)
    return {node: network.neighbours[a:b].tolist() for node, (a, b) in enumerate(ends)}
