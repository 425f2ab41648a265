"""Solves blocks of draws so that no draw can hang the solver or spoil another draw."""

from typing import Protocol

import numpy as np

from epifit import software
from epifit.arrays import Array
from epifit.solver.program import CEILING, Program

# The fastest rate times the duration. Tsit5 needs about a third as many steps; BDF hardly cares.
_STIFF = 3000.0
_HOPELESS = 1e14
_SLOW_TO_COMPILE = 40  # states, from which compiling takes longer than one batch does in SciPy
_FEW = 8  # stiff draws, up to which solving each alone is quicker than solving a padded block


class Backend(Protocol):
    width: int  # the most draws in a block

    def solve(
        self, inputs: Array, times: Array, rtol: float, atol: float, explicit: bool, alone: bool
    ) -> Array | None:
        """States x times x draws, or None if any draw fails."""


def _backend(program: Program, once: bool) -> Backend:
    if software.has_compiled_solver() and not (once and len(program.slopes) > _SLOW_TO_COMPILE):
        from epifit.solver.diffsl import Compiled

        return Compiled(program)
    from epifit.solver.lsoda import Interpreted

    return Interpreted(program)


class Engine:
    def __init__(self, program: Program, tolerance: float, once: bool = False) -> None:
        """`once` says that it will solve one batch only."""
        self._backend = _backend(program, once)
        self._states = len(program.slopes)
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
            for begin in range(0, len(group), self._backend.width):
                draws = group[begin : begin + self._backend.width]
                few = inputs.shape[1] == 1 or (not explicit and len(draws) <= _FEW)
                block = (
                    None if few else self._solve(inputs[:, draws], times, scale[draws], explicit)
                )
                if block is not None:
                    result[:, :, draws] = block
                for draw in draws[:, None] if block is None else ():
                    one = self._solve(inputs[:, draw], times, scale[draw], explicit, alone=True)
                    result[:, :, draw] = np.nan if one is None else one
        return np.where(np.abs(result) < CEILING**0.5, result, np.nan)

    def _solve(
        self, inputs: Array, times: Array, scale: Array, explicit: bool, alone: bool = False
    ) -> Array | None:
        """What the explicit method fails on, the implicit one tries."""
        rtol, atol = self._tolerance, self._tolerance * 1e-5 * scale.min()
        for method in (True, False) if explicit else (False,):
            if (
                solved := self._backend.solve(inputs, times, rtol, atol, method, alone)
            ) is not None:
                return solved
        return None
