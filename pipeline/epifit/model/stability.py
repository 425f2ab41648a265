"""Local stability of an equilibrium, from its Jacobian."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from epifit.arrays import Array

_ZERO = 1e-10  # relative to the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Stability:
    eigenvalues: Array  # all of them, by rising real part
    neutral: int  # zeros that only say that a total is conserved, or that a compartment counts
    polynomial: Array  # characteristic, without those zeros; highest power first
    routh: list[float]  # first column of the Routh array: stable exactly if all are positive
    verdict: str  # stable, unstable or marginal


def stability(jacobian: Array, neutral: int) -> Stability:
    eigenvalues = np.linalg.eigvals(jacobian).astype(complex)
    tiny = _ZERO * np.abs(eigenvalues).max()
    by_size = np.argsort(np.abs(eigenvalues))
    eigenvalues[by_size[:neutral]] = 0
    deciding = eigenvalues[by_size[neutral:]]
    growth = deciding.real.max(initial=-np.inf)
    verdict = "stable" if growth < -tiny else "unstable" if growth > tiny else "marginal"
    polynomial = np.atleast_1d(np.poly(deciding).real)
    return Stability(
        np.sort_complex(eigenvalues), neutral, polynomial, routh_column(polynomial), verdict
    )


def routh_column(polynomial: Array) -> list[float]:
    """In exact fractions, since the entries are small differences of large products."""
    exact = [Fraction(float(coefficient)) for coefficient in polynomial]
    upper, lower = exact[::2], exact[1::2]
    column = [upper[0]]
    while lower:
        column.append(lower[0])
        if lower[0] == 0:
            break
        padded = [*lower[1:], Fraction(0)]
        upper, lower = (
            lower,
            [a - upper[0] / lower[0] * b for a, b in zip(upper[1:], padded, strict=False)],
        )
    return [float(entry) for entry in column]
