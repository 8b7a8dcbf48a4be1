"""Weak selection on an undirected graph, from the times at which two ancestral lines meet.

To first order in β, one mutant of A does better among B than the reverse, for the payoffs
(a, b; c, d), by ρ_A − ρ_B = βK(σa + b − c − σd) (Allen et al. 2017; McAvoy and Allen 2021).

Under neutral drift, node j copies node i at the rate E_ji, and has the reproductive value π_j.
Selection changes Σ π_j x_j, where x marks the mutants, at the rate β f·Dx for a matrix D. Fitness f
is linear in x, so summed over time this needs only how long two nodes differ: their meeting time τ.
"""

from typing import Any, NamedTuple

import numpy as np

from guilt.errors import InputError
from guilt.kernel.state import Floats
from guilt.population.network import Network
from guilt.process.process import Process
from guilt.progress import Progress

RULES = ("fermi", "death-birth", "birth-death")
BYTES_PER_PAIR = 100  # of nodes
_AIM, _ENOUGH = 1e-10, 1e-7  # the meeting times' relative error
_CANCELLED = 1e-9  # a sum this small beside its terms is zero


class Effects(NamedTuple):
    """The derivatives in β of ρ_A − ρ_B, where A ..."""

    of_paying: float  # loses 1 in each of its games: −K(σ + 1)
    of_giving: float  # gives 1 to its partner in each: K(σ − 1)
    of_bonus: float  # has a bonus of 1


def effects_when_mixed(size: int, process: Process) -> Effects:
    """On the complete graph, any two lines meet after (N − 1)/2 generations."""
    spread = (size - 2) / (size - 1) if process.rule == "death-birth" else 1
    of_bonus, games = spread * (size - 1) / size, size - 1 + process.self_play
    per_game = of_bonus / (games if process.averages_payoffs(well_mixed=True) else 1)
    return Effects(-per_game * games, per_game * (process.self_play - 1), of_bonus)


def effects(network: Network, process: Process, progress: Progress) -> Effects:
    from scipy.sparse import diags_array, eye_array

    weights, strengths, size = network.matrix(), network.strengths, network.nodes
    steps = diags_array(1 / strengths) @ weights
    # Fermi's rule copies at half the rate of death-birth, and selects half as strongly.
    is_birth_first = process.rule == "birth-death"
    values = 1 / strengths if is_birth_first else strengths
    values = values / values.sum()
    flows = diags_array(values) @ (steps.T if is_birth_first else steps)
    drift = diags_array(flows.sum(axis=1)) - flows
    selection = drift
    if process.rule == "death-birth":
        selection = diags_array(values) - steps.T @ diags_array(values) @ steps
    games = weights + process.self_play * eye_array(size)
    if process.averages_payoffs(well_mixed=False):
        games = diags_array(1 / games.sum(axis=1)) @ games
    gains = selection @ _meeting_times(drift, values, progress) * (-2 / size)
    own = gains.diagonal()
    found = Effects(-games.sum(axis=1) @ own, games.multiply(gains).sum(), own.sum())
    is_nothing = abs(found.of_giving) < _CANCELLED * abs(found.of_paying)
    return found._replace(of_giving=0.0) if is_nothing else found


def _meeting_times(drift: Any, values: Floats, progress: Progress) -> Floats:
    """τ, with zeros on its diagonal, and Lτ + τLᵀ = 1 off it, where L = `drift` over `values`.

    That operator's inverse has no negative entry, so a residual within ε of 1 everywhere proves
    each time right within ε of itself.
    """
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import LinearOperator, cg

    size, roots = len(values), np.sqrt(values)
    symmetric = (diags_array(1 / roots) @ drift @ diags_array(1 / roots)).tocsr()
    rates, scales = symmetric.diagonal(), np.outer(roots, roots)
    np.fill_diagonal(scales, 0)
    wanted, slowness = scales.ravel(), 1 / np.add.outer(rates, rates).ravel()

    def apply(times: Floats) -> Floats:
        half = symmetric @ times.reshape(size, size)
        whole = half + half.T
        np.fill_diagonal(whole, 0)
        return np.asarray(whole.ravel())

    def precondition(residual: Floats) -> Floats:
        progress(
            float(np.clip(np.log(np.linalg.norm(residual) + 1e-300) / np.log(_AIM / 100), 0, 1))
        )
        return np.asarray(residual * slowness)

    operator, inverse = (
        LinearOperator((size**2,) * 2, f, dtype=float) for f in (apply, precondition)
    )
    times, residual, error = np.zeros(size**2), wanted, 1.0
    while error > _AIM:
        closer = min(_AIM / 100 / error, 1e-4)
        times += cg(operator, residual, rtol=closer, maxiter=20 * size + 1000, M=inverse)[0]
        residual = wanted - apply(times)
        before, error = error, np.max(abs(residual) / np.where(wanted, wanted, 1))
        if not error < before / 10:  # rounding allows no more
            break
    if not error < _ENOUGH:
        raise InputError(
            "method=weak-selection cannot resolve this graph, which is too close to falling apart. "
            "Drop its lightest edges and take one component, or use method=fixation."
        )
    return np.asarray(times.reshape(size, size) / roots / roots[:, None])
