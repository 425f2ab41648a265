"""Normalised sensitivity indices: the percentage change in R0 for one percent in a parameter."""

import numpy as np

from epifit.arrays import Array, Values
from epifit.model.reproduction import Reproduction

_STEP = 1e-6


def elasticities(reproduction: Reproduction, draws: Values) -> dict[str, Array]:
    values = reproduction.model.values(draws)
    found = {}
    for name in reproduction.inputs():
        with np.errstate(all="ignore"):
            far_left, left, here, right, far_right = (
                np.log(reproduction.r0({**draws, name: values[name] * np.exp(i * _STEP)}))
                for i in range(-2, 3)
            )
            # A share that stands at 1 has no R0 on its far side.
            slope = np.where(np.isnan(right), 3 * here - 4 * left + far_left, right - left)
            slope = np.where(np.isnan(left), 4 * right - 3 * here - far_right, slope) / (2 * _STEP)
        found[name] = np.round(slope, 8) + 0.0
    return found
