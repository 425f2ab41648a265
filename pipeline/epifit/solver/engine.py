"""Runs compiled systems so that no draw can hang the solver or spoil another draw."""

from functools import lru_cache
from typing import Any

import numpy as np
import pydiffsol

from epifit.arrays import Array
from epifit.solver.diffsl import CEILING, Program

WIDTH = 64
# The fastest rate times the duration. Tsit5 needs about a third as many steps; BDF hardly cares.
_STIFF = 3000.0
_HOPELESS = 1e14
_MOST_EXPLICIT_STEPS = 1e5


@lru_cache(maxsize=32)
def compiled(source: str, stacked: bool) -> Any:
    matrices = pydiffsol.faer_sparse if stacked else pydiffsol.nalgebra_dense
    return pydiffsol.Ode(source, matrix_type=matrices)


class Engine:
    def __init__(self, program: Program, states: int, tolerance: float) -> None:
        self._sources = {width: program.source(width) for width in (1, WIDTH)}
        self._states = states
        self._tolerance = tolerance

    def run(self, inputs: Array, times: Array, stiffness: Array, scale: Array) -> Array:
        """States x times x draws, from inputs x draws. A draw that cannot be solved is NaN.

        `scale` is the smallest amount in each draw that matters, which sets the absolute tolerance.
        """
        result = np.full((self._states, len(times), inputs.shape[1]), np.nan)
        fit = (np.abs(inputs) < CEILING**0.5).all(axis=0) & (stiffness < _HOPELESS)
        # A block steps at the pace of its fastest draw, so like goes with like.
        order = np.flatnonzero(fit)[np.argsort(stiffness[fit], kind="stable")]
        mild = int(np.sum(stiffness[order] < _STIFF))
        for group, explicit in ((order[:mild], True), (order[mild:], False)):
            for begin in range(0, len(group), WIDTH):
                draws = group[begin : begin + WIDTH]
                few = inputs.shape[1] == 1 or (not explicit and len(draws) <= WIDTH // 8)
                attempts = [(WIDTH, True)] * (explicit and not few) + [(WIDTH, False)] * (not few)
                solved = None
                for width, method in attempts:
                    solved = self._block(inputs[:, draws], times, scale[draws].min(), width, method)
                    if solved is not None:
                        result[:, :, draws] = solved
                        break
                for draw in draws if solved is None else ():
                    result[:, :, [draw]] = self._alone(
                        inputs[:, [draw]], times, scale[draw], explicit
                    )
        return np.where(np.abs(result) < CEILING**0.5, result, np.nan)

    def _alone(self, inputs: Array, times: Array, scale: float, explicit: bool) -> Array | float:
        for method in (True, False) if explicit else (False,):
            if (solved := self._block(inputs, times, scale, 1, method)) is not None:
                return solved
        return np.nan

    def _block(
        self, inputs: Array, times: Array, scale: float, width: int, explicit: bool
    ) -> Array | None:
        count = inputs.shape[1]
        if count < width:
            inputs = inputs[:, np.arange(width) % count]
        ode = compiled(self._sources[width], width > 1)
        ode.ode_solver = pydiffsol.tsit45 if explicit else pydiffsol.bdf
        # BDF's errors build up faster than Tsit5's at the same tolerance.
        ode.rtol = self._tolerance * (1 if explicit else 0.03)
        ode.atol = self._tolerance * 1e-5 * scale
        # Tsit5 has no limit on its steps, but gives up when one must be shorter than this.
        ode.options.min_timestep = times[-1] / (_MOST_EXPLICIT_STEPS if explicit else 1e25)
        try:
            solution = ode.solve_dense(np.ascontiguousarray(inputs).ravel(), times).ys
        except RuntimeError:
            return None
        if solution.shape[1] != len(times) or np.isnan(solution).any():
            return None
        return np.asarray(solution.reshape(self._states, width, -1)[:, :count].transpose(0, 2, 1))
