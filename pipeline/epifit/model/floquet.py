"""Exponentials and products of many small matrices, of the shape (rows, columns, ...)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from epifit.arrays import Array
from epifit.model import sparse
from epifit.model.cycle import Layout

_SAFE_SQUARINGS = 6  # after more, an exponential may overflow unless it is rescaled
_MOST_SQUARINGS = 60


def stacked(matrix: sparse.Matrix, names: Sequence[str], shape: tuple[int, ...]) -> Array:
    full = np.zeros((len(names), len(names), *shape))
    for i, row in enumerate(names):
        for j, column in enumerate(names):
            if column in matrix.get(row, {}):
                full[i, j] = matrix[row][column]
    return full


def times(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("ij...,jk...->ik...", a, b))


def exponential(a: Array, rescaled: bool = False) -> tuple[Array, Any]:
    """By scaling and squaring. With `rescaled`, a factor may be taken out: its log comes second."""
    square = times(a, a)
    cube = times(square, a)
    # Traces bound the eigenvalues whatever the compartments' units, which a norm would not.
    pairs = ((a, a), (square, square), (cube, cube))
    traces = (np.abs(np.einsum("ij...,ji...->...", *pair)) for pair in pairs)
    radius = max(
        np.max(trace, initial=1, where=np.isfinite(trace)) ** (1 / power)
        for trace, power in zip(traces, (2, 4, 6), strict=True)
    )
    squarings = min(int(np.ceil(np.log2(radius))), _MOST_SQUARINGS)
    h = 0.5**squarings
    # Taylor's series to the sixth power. The identity comes last, so slow rates keep their digits.
    change = times(cube, h**4 / 24 * a + h**5 / 120 * square + h**6 / 720 * cube)
    change += h * a + h**2 / 2 * square + h**3 / 6 * cube
    if not rescaled or squarings <= _SAFE_SQUARINGS:
        for _ in range(squarings):
            change = 2 * change + times(change, change)
        squarings = 0
    np.einsum("ii...->i...", change)[...] += 1
    taken: Any = 0.0
    for _ in range(squarings):
        change, taken = _rescaled(times(change, change), 2 * taken)
    return change, taken


def jumps(layout: Layout, names: Sequence[str]) -> Array:
    """What the pulses do to these compartments at the beginning of each segment."""
    found = stacked({name: {name: 1.0} for name in names}, names, layout.begin.shape)
    for move, share in layout.shares:
        if move.source in names:
            source = names.index(move.source)
            found[source, source] -= share
            if move.target in names:
                found[names.index(move.target), source] += share
    return found


def product(steps: Array, rescaled: bool = False) -> tuple[Array, Any]:
    """Of matrices in order along the third axis, and the log of what was taken out."""
    taken: Any = 0.0
    while steps.shape[2] > 1:
        if rescaled:
            steps, logs = _rescaled(steps, 0.0)
            taken = taken + logs.sum(axis=0)
        even = steps.shape[2] // 2 * 2
        paired = times(steps[:, :, 1:even:2], steps[:, :, 0:even:2])
        steps = np.concatenate([paired, steps[:, :, even:]], axis=2)
    return steps[:, :, 0], taken


def log_radius(matrix: Array) -> Array:
    """The log of a non-negative matrix's largest eigenvalue, from the traces of its powers."""
    matrix, found = _rescaled(matrix, 0.0)
    estimate = found + np.log(np.trace(matrix))
    for power in 0.5 ** np.arange(1, 40):
        before = np.log(np.trace(matrix))
        matrix, taken = _rescaled(times(matrix, matrix), 0.0)
        last, estimate = estimate, found + 2 * power * (taken + np.log(np.trace(matrix)) - before)
        found = found + power * taken
        if not np.any(np.abs(estimate - last) > 1e-13):
            break
    return np.asarray(estimate)


def _rescaled(matrix: Array, taken: Any) -> tuple[Array, Any]:
    size = np.maximum(np.abs(matrix.sum(axis=(0, 1))), 1e-300)
    return matrix / size, taken + np.log(size)
