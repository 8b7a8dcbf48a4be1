"""The stochastic game of Kleshnina et al. 2023, as a payoff function. See experiment=kleshnina."""

from itertools import product

import numpy as np

import guilt

# For each state, the chance that the next is the first, after the moves CC, CD, DC and DD.
TO_FIRST = np.array([[1, 0, 0, 0], [1, 1, 1, 0]])
OWN_MOVE, OTHER_MOVE = np.array([1, 1, 0, 0]), np.array([1, 0, 1, 0])  # 1 for C
SWAPPED = [0, 2, 1, 3]  # the outcomes as the other player sees them


def donations(informed: bool, b1: float = 1.8, b2: float = 1.3, error: float = 0.01) -> guilt.Game:
    """Pure memory-one strategies in an endless game. If `informed`, they see the present state."""
    moves = np.array(list(product((1, 0), repeat=8 if informed else 4)))
    names = ["".join("DC"[move] for move in row) for row in moves]
    # By strategy, last outcome and present state: the chance of C.
    plans = error + (1 - 2 * error) * np.resize(moves.T, (8, len(moves))).T.reshape(-1, 2, 4)
    own, other = plans.transpose(0, 2, 1)[:, None], plans[..., SWAPPED].transpose(0, 2, 1)[None]
    outcomes = np.where(OWN_MOVE, own[..., None], 1 - own[..., None])
    outcomes = outcomes * np.where(OTHER_MOVE, other[..., None], 1 - other[..., None])
    # Each pair's chain, from a state and its outcome to the next state and its outcome.
    states = np.stack([TO_FIRST, 1 - TO_FIRST], axis=-1)
    chains = (states[..., None] * outcomes[:, :, None]).reshape(len(moves), len(moves), 8, 8)
    shares = np.linalg.solve(np.eye(8) - chains.swapaxes(2, 3) + 1, np.ones(8))
    payoffs = np.concatenate([b * OTHER_MOVE - OWN_MOVE for b in (b1, b2)])
    return guilt.Game(shares @ payoffs, names, (shares @ np.tile(OWN_MOVE, 2)).clip(0, 1))
