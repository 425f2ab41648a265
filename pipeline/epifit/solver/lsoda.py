"""Blocks of draws, solved as one system by SciPy, for machines without pydiffsol."""

import warnings

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epifit.arrays import Array
from epifit.model.expressions import TIME
from epifit.solver.program import CEILING, Program

_MOST_STEPS = 20_000  # between two of the times asked for


class Interpreted:
    # Wider than a compiled block, since here each step costs a call into Python.
    width = 512

    def __init__(self, program: Program) -> None:
        self._slopes = program.slopes
        self._states = [f"x{i}" for i in range(len(program.slopes))]
        self._inputs = [f"p{i}" for i in range(len(program.inputs))]

    def solve(
        self, inputs: Array, times: Array, rtol: float, atol: float, explicit: bool, alone: bool
    ) -> Array | None:
        """LSODA changes method by itself. Draw follows draw, which makes its Jacobian banded."""
        size, count = len(self._states), inputs.shape[1]
        values = dict(zip(self._inputs, inputs, strict=False))
        band = None if alone else size - 1  # the banded solver gives up sooner on very stiff draws
        slopes = np.empty((count, size))

        def change(state: Array, time: float) -> Array:
            point = values | dict(zip(self._states, state.reshape(count, size).T, strict=True))
            point[TIME] = np.asarray(time)
            for index, slope in enumerate(self._slopes):
                slopes[:, index] = slope.evaluate(point)
            return np.asarray(np.fmax(np.fmin(slopes, CEILING), -CEILING).ravel())

        with warnings.catch_warnings(action="error", category=ODEintWarning):
            try:
                solution = odeint(
                    change,
                    inputs[-size:].T.ravel(),
                    np.append(0.0, times),
                    rtol=0.03 * rtol,  # its errors build up faster than Tsit5's
                    atol=atol,
                    ml=band,
                    mu=band,
                    mxstep=_MOST_STEPS,
                    tcrit=times[-1:],
                )
            except ODEintWarning:
                return None
        if np.isnan(solution).any():
            return None
        return np.asarray(solution[1:].reshape(len(times), count, size).transpose(2, 0, 1))
