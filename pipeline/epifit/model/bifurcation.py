"""The endemic branch as transmission varies, by pseudo-arclength continuation."""

from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.model.reproduction import Reproduction
from epifit.model.stability import stability
from epifit.model.steady import SteadyState

_FIRST_LEVEL = 1e-9
_MOST_POINTS = 1200
_LONGEST_STEP = 0.25


@dataclass(frozen=True, eq=False)
class Branch:
    points: Array  # as SteadyState has them
    r0: Array
    stable: Array

    @property
    def lowest_r0(self) -> float:
        return float(self.r0.min(initial=np.inf))

    @property
    def backward(self) -> bool:
        """Whether the disease can persist although R0 is below 1."""
        return self.lowest_r0 < 1 - 1e-5


def endemic_branch(reproduction: Reproduction, system: SteadyState) -> Branch:
    """From R0 = 1 outward; empty for a model in which every epidemic burns out."""
    r0 = float(reproduction.r0())
    found = []
    with np.errstate(all="ignore"):
        if r0 > 0:
            found = _follow(
                system, _first_guess(reproduction, system, r0), max(3, 1.3 * r0) / r0, r0
            )
    points = np.array(found).reshape(-1, len(system.names) + 1)
    jacobians = system.jacobian(points)
    verdicts = [stability(jacobian, len(system.conserved)).verdict for jacobian in jacobians]
    decided = np.array([verdict != "marginal" for verdict in verdicts], dtype=bool)
    stable = np.array([verdict == "stable" for verdict in verdicts], dtype=bool)
    return Branch(points[decided], points[decided, -1] * r0, stable[decided])


def _first_guess(reproduction: Reproduction, system: SteadyState, r0: float) -> Array:
    """A trace of infection, in the mix of stages that neither grows nor shrinks at R0 = 1."""
    f, v = reproduction.matrices()
    rates, mixes = np.linalg.eig(f / r0 - v)
    mix = np.abs(mixes[:, np.argmax(rates.real)]) / system.scale[system.infected]
    point = np.append(system.rest, 1 / r0)
    point[:-1][system.infected] = _FIRST_LEVEL * mix / mix.sum()
    return point


def _follow(system: SteadyState, guess: Array, last_factor: float, r0: float) -> list[Array]:
    heading = np.append(system.infected, 0.0)
    point = _corrected(system, guess, heading)
    found: list[Array] = []
    step = _LONGEST_STEP
    while point is not None and len(found) < _MOST_POINTS:
        found.append(point)
        level = point[:-1][system.infected].sum()
        if not 1e-3 / r0 < point[-1] < last_factor or level < _FIRST_LEVEL / 10:
            break
        _, slopes, sizes = system.linearised(point[None])
        tangent = np.linalg.svd(slopes[0])[2][-1]
        heading = tangent * np.sign(tangent @ heading)
        # Short steps in R0 keep the curve smooth, and its turning point exact.
        step = min(2 * step, _LONGEST_STEP, 0.03 / (abs(heading[-1]) + 1e-12))
        last, point = point, None
        while point is None and step > 1e-5:
            point = _corrected(system, last + step * heading * sizes[0], heading)
            step /= 2 if point is None else 1
    return found


def _corrected(system: SteadyState, point: Array, heading: Array) -> Array | None:
    """The equilibrium next to `point`, sought across the heading."""
    for _ in range(12):
        residuals, slopes, sizes = system.linearised(point[None])
        if not np.isfinite(slopes).all() or not np.isfinite(residuals).all():
            return None
        step = np.linalg.lstsq(np.vstack([slopes[0], heading]), -np.append(residuals[0], 0))[0]
        point = point + step * sizes[0]
        if np.abs(step).max() < 1e-10:
            break
    point = system.cleaned(point[None])[0]
    return point if system.balanced(point[None])[0] else None
