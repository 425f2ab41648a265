"""Small sparse matrices whose entries are arrays of draws."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from epifit.arrays import Array, Values
from epifit.model.calculus import derivative
from epifit.model.expressions import ZERO, Expr

# row -> column -> entry; an absent entry is zero.
Formulas = Mapping[str, Mapping[str, Expr]]
Matrix = dict[str, dict[str, Any]]


def jacobian(
    rows: Mapping[str, Expr], columns: Sequence[str], small: Sequence[str] = ()
) -> Formulas:
    return {
        row: {c: entry for c in columns if (entry := derivative(expression, c, small)) != ZERO}
        for row, expression in rows.items()
    }


def evaluated(formulas: Formulas, values: Values) -> Matrix:
    return {row: {c: e.evaluate(values) for c, e in line.items()} for row, line in formulas.items()}


def dense(matrix: Matrix, names: Sequence[str], shape: tuple[int, ...] = ()) -> Array:
    """An array of shape (*shape, names, names)."""
    full = np.zeros((*shape, len(names), len(names)))
    for i, row in enumerate(names):
        for j, column in enumerate(names):
            full[..., i, j] = matrix.get(row, {}).get(column, 0.0)
    return full


def solve(matrix: Matrix, right: Matrix) -> tuple[Matrix, Any]:
    """Solve matrix @ X = right for every draw, and say where all the pivots were positive.

    Transition matrices are M-matrices, which need no pivoting. A pivot that is not positive shows
    that the matrix is not one: people never leave, or grow without bound.
    """
    rows = {name: dict(line) for name, line in matrix.items()}
    solution = {name: dict(right.get(name, {})) for name in rows}
    sound: Any = True
    for name, line in rows.items():
        pivot = line.pop(name, np.float64(0))
        sound = sound & (pivot > 0)
        for part in (line, solution[name]):
            for column in part:
                part[column] = part[column] / pivot
        for other, other_line in rows.items():
            if name in other_line:
                factor = other_line.pop(name)
                for part, update in ((other_line, line), (solution[other], solution[name])):
                    for column, entry in update.items():
                        part[column] = part.get(column, 0.0) - factor * entry
    return solution, sound
