"""Local stability of an equilibrium, from its Jacobian."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from epifit.arrays import Array

_HIGHEST = 24  # degree; beyond it the coefficients have no digits left
_ZERO = 1e-10  # relative to the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Stability:
    eigenvalues: Array  # all of them, by rising real part
    neutral: int  # zeros that only say that a total is conserved, or that a compartment counts
    verdict: str  # stable, unstable or marginal

    @property
    def polynomial(self) -> Array:
        """Characteristic, without those zeros; highest power first. Empty if it is too long."""
        deciding = self.eigenvalues[np.argsort(np.abs(self.eigenvalues))[self.neutral :]]
        return np.atleast_1d(np.poly(deciding).real) if len(deciding) <= _HIGHEST else np.zeros(0)

    @property
    def routh(self) -> list[float]:
        """The first column of the Routh array: stable exactly if all are positive."""
        return routh_column(polynomial) if len(polynomial := self.polynomial) else []


def stability(jacobian: Array, neutral: int) -> Stability:
    eigenvalues = np.linalg.eigvals(jacobian).astype(complex)
    tiny = _ZERO * np.abs(eigenvalues).max()
    by_size = np.argsort(np.abs(eigenvalues))
    eigenvalues[by_size[:neutral]] = 0
    deciding = eigenvalues[by_size[neutral:]]
    growth = deciding.real.max(initial=-np.inf)
    verdict = "stable" if growth < -tiny else "unstable" if growth > tiny else "marginal"
    return Stability(np.sort_complex(eigenvalues), neutral, verdict)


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
