"""Every rest point of the replicator dynamics, by enumerating supports.

On a support S, the rest points solve one linear system: all of S earn the same. Its non-negative
solutions are a convex polytope, which is a single point unless the system is singular. A polytope
that lies in no larger one is a component, and is reported by its corners. In a group game the
equations are polynomials, which `roots` solves and `continua` sorts into components.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from guilt.exact.continua import Component, components_of
from guilt.exact.roots import roots_on_edge, search_face
from guilt.fitness.polynomial import Polynomial
from guilt.kernel.state import Floats
from guilt.process.process import ROUNDING

# With payoffs scaled to at most 1, rounding leaves about 1e-16.
_SINGULAR = 1e-11
_ZERO = 1e-10
_ZERO_EIGENVALUE = 1e-9


def rest_points(game: Polynomial) -> dict[str, Any]:
    """Isolated rest points and the corners of continua, each with its linear stability.

    "curved" lists the components that are no polytopes.
    """
    # Adding a constant to what all earn changes nothing, except that it leaves its rounding behind.
    differences = game.payoffs - game.payoffs[:, :1]
    scale = max(np.abs(differences).max(), 1e-3 * np.abs(game.payoffs).max()) or 1.0
    scaled = Polynomial(game.others, differences / scale)
    if game.degree == 1:
        components = _components(scaled.payoffs.T)
    else:
        components = _group_components(scaled, np.abs(game.payoffs).max() / scale)
    return described(components, partial(_eigenvalues, scaled), scale)


def described(
    components: list[Component], eigenvalues: Callable[[Floats], Floats], scale: float
) -> dict[str, Any]:
    """As a dataset lists them. `eigenvalues` gives a point's, for the payoffs over `scale`."""
    components.sort(key=lambda component: (len(component.support), component.support))
    points = np.concatenate([component.corners for component in components])
    every = np.array([eigenvalues(point) for point in points])
    every[abs(every) < _ZERO_EIGENVALUE] = 0
    leading = every.max(axis=1)
    sizes = [len(component.corners) for component in components]
    return {
        "equilibrium": points,
        "stability": np.array(["stable", "neutral", "unstable"])[np.sign(leading).astype(int) + 1],
        "leading_eigenvalue": leading * scale,
        "eigenvalues": every * scale,
        "component": np.repeat(np.arange(len(components)), sizes),
        "curved": [number for number, each in enumerate(components) if not each.is_flat],
    }


def _group_components(game: Polynomial, scale: float) -> list[Component]:
    q = game.others.shape[1]
    found: list[Component] = []
    continua: list[Component] = []
    for size in range(q, 0, -1):
        for support in map(list, combinations(range(q), size)):
            face = Component(support, np.eye(q)[support])
            if any(larger.holds(face) for larger in continua):
                continue
            for corners, is_flat in _on_face(game.among(support), scale or 1.0):
                component = Component(support, corners @ face.corners, is_flat)
                if not any(larger.holds(component) for larger in continua):
                    found.append(component)
                    if len(corners) > 1:
                        continua.append(component)
    return found


def _on_face(face: Polynomial, scale: float) -> list[tuple[Floats, bool]]:
    """The sets of rest points at which all are present: their corners, and if they are flat."""
    size = face.others.shape[1]
    leads = (face.payoffs[:, 1:] - face.payoffs[:, :1]) / scale
    leads[np.abs(leads) < ROUNDING] = 0
    if not leads.any():
        return [(np.eye(size), True)]
    if size == 2:
        return [(point[None], True) for point in roots_on_edge(face, scale)]
    return searched(Polynomial(face.others, leads))


def searched(equations: Polynomial) -> list[tuple[Floats, bool]]:
    """The sets of roots that a search finds within a face: their corners, and if they are flat."""
    regular, singular = search_face(equations)
    isolated = [(point[None], True) for point in regular]
    return isolated + (components_of(equations, singular) if len(singular) else [])


def _components(payoffs: Floats) -> list[Component]:
    q = len(payoffs)
    found: list[Component] = []
    for size in range(q, 0, -1):
        for support in map(list, combinations(range(q), size)):
            corners = polytope(payoffs[support], support)
            fills_support = (corners[:, support] > 0).any(axis=0).all()
            if fills_support and not any(
                _contains(payoffs, larger, support, corners) for larger in found
            ):
                found.append(Component(support, corners))
    return found


def polytope(payoffs: Floats, support: list[int]) -> Floats:
    """The corners of {x ≥ 0 on the support, Σx = 1, all rows of `payoffs` earn the same}."""
    size, q = len(support), payoffs.shape[1]
    block = payoffs[:, support]
    system = np.vstack([np.ones(size), block[1:] - block[0]])
    left, singular_values, right = np.linalg.svd(system)
    rank = int((singular_values > _SINGULAR).sum())
    if np.abs(left[0, rank:]).max(initial=0) > _ZERO:  # the right-hand side, e_0, is out of reach
        return np.zeros((0, q))
    # At a corner, all but `rank` frequencies are zero.
    equations, targets = right[:rank], left[0, :rank] / singular_values[:rank]
    bases = np.array(list(combinations(range(size), rank)))
    blocks = equations[:, bases].transpose(1, 0, 2)
    regular = np.linalg.svd(blocks, compute_uv=False)[:, -1] > _ZERO
    solutions = np.linalg.solve(blocks[regular], targets)
    corners = np.zeros((len(solutions), q))
    np.put_along_axis(corners, np.array(support)[bases[regular]], solutions, axis=1)
    corners = corners[corners.min(axis=1) > -_ZERO]
    corners[corners < _ZERO] = 0
    # A corner is fixed by which frequencies are positive.
    _, distinct = np.unique(corners == 0, axis=0, return_index=True)
    return np.asarray(corners[distinct] / corners[distinct].sum(axis=1, keepdims=True))


def _contains(payoffs: Floats, larger: Component, support: list[int], corners: Floats) -> bool:
    if len(larger.corners) == 1 or not set(support) <= set(larger.support):
        return False
    earnings = corners @ payoffs[larger.support].T
    return bool(np.ptp(earnings, axis=1).max() < _ZERO)


def _eigenvalues(game: Polynomial, x: Floats) -> Floats:
    """The real parts of the Jacobian's eigenvalues on the simplex's tangent space.

    The Jacobian is block triangular: each absent strategy adds its growth rate as an eigenvalue.
    """
    fitness = game.fitness(x)
    rates = list(fitness[x == 0] - x @ fitness)
    inside = x[x > 0]
    if len(inside) > 1:
        block = game.among(x > 0).slopes(inside)
        jacobian = inside[:, None] * (block - inside @ block)
        rates += sorted(real_parts(jacobian[:-1, :-1] - jacobian[:-1, -1:]), reverse=True)
    return np.array(rates)


def real_parts(matrix: Floats) -> Floats:
    """Real parts of the eigenvalues. Zero ones are split off first, by rank, and are exact.

    An eigen-solver would turn rounding of 1e-16 in a repeated zero into 1e-8 or more.
    """
    _, singular_values, right = np.linalg.svd(matrix)
    rank = int((singular_values > _SINGULAR).sum())
    if rank == len(matrix):
        return np.asarray(np.linalg.eigvals(matrix).real)
    rest = real_parts(right[:rank] @ matrix @ right[:rank].T) if rank else np.zeros(0)
    return np.append(rest, 0.0)
