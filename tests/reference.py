"""Answers computed apart from the package, and the bound for comparing random results."""

import csv
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent / "data"
SIX = ("C", "D", "DGDN", "DGCN", "DGDS", "DGCS")
# The suite makes about a thousand comparisons, and a normal error exceeds this once in 150,000.
SIGMAS = 4.5


def rows(name):
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


def printed_matrix(R, S, T, P, gamma, gamma_s, rounds):
    """The paper's matrix for six strategies. It takes fractions as well as floats."""
    g, both = gamma, gamma + gamma_s

    def then(first, later):
        return (first + later * (rounds - 1)) / rounds

    return np.array(
        [
            [R, S, S, then(S, R), S, then(S, R)],
            [T, P, P, then(P, T), P, P],
            [T - g, P - g, P - g, then(P, T) - g, P - g, then(P, T) - g],
            [then(T - g, R), *(then(P - g, later) for later in (S, S, R, S, R))],
            [T - both, P - gamma_s, P - both, then(P, T) - both, P - both, then(P, T) - both],
            [then(T - both, R), P - gamma_s, *(then(P - both, later) for later in (S, R, S, R))],
        ]
    )
