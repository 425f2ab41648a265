"""A model's feasible equilibria at its stated values, with their stability."""

from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.model.bifurcation import Branch
from epifit.model.reproduction import Reproduction
from epifit.model.stability import Stability, stability
from epifit.model.steady import SteadyState

_STARTS = 96
_MOST_CELLS = 2**15  # starts times the size of the Jacobian
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Equilibrium:
    kind: str  # disease_free or endemic
    state: dict[str, float]  # NaN for a counting compartment that keeps growing
    jacobian: Array  # over the compartments that affect the dynamics
    stability: Stability


def equilibria(
    reproduction: Reproduction, system: SteadyState, branch: Branch
) -> list[Equilibrium]:
    """The disease-free equilibrium, then the endemic ones by rising level."""
    rest = reproduction.disease_free.state()
    point = np.append([rest[name] for name in system.names] / system.scale, 1.0)
    found = []
    with np.errstate(all="ignore"):
        jacobian = system.jacobian(point[None])[0]
        if not np.isfinite(jacobian).all():
            point = np.append(system.rest, 1.0)  # the population dies out, and rates divide by it
            jacobian = system.jacobian(point[None])[0]
        # Without the disease, a closed population can rest at any size and in any mix.
        healthy = jacobian[np.ix_(~system.infected, ~system.infected)]
        rates = np.abs(np.linalg.eigvals(healthy))
        neutral = int(np.sum(rates <= 1e-12 * np.abs(jacobian.diagonal()).max()))
        found.append(_equilibrium("disease_free", system, point, neutral))
        for endemic in _endemic_points(system, branch):
            found.append(_equilibrium("endemic", system, endemic, len(system.conserved)))
    return found


def _equilibrium(kind: str, system: SteadyState, point: Array, neutral: int) -> Equilibrium:
    model = system.model
    amounts = dict(zip(system.names, (point[:-1] * system.scale).tolist(), strict=True))
    at = model.values() | amounts
    state = {
        name: amounts.get(name, np.nan if name not in amounts and change.evaluate(at) else 0.0)
        for name, change in model.equations.items()
    }
    jacobian = system.jacobian(point[None])[0]
    counting = len(state) - len(amounts)
    return Equilibrium(
        kind, state, jacobian, stability(np.pad(jacobian, (0, counting)), neutral + counting)
    )


def _endemic_points(system: SteadyState, branch: Branch) -> list[Array]:
    """Newton's method from where the branch meets the stated values, and from random points."""
    random = np.random.default_rng(1)
    shape = (max(min(_STARTS, _MOST_CELLS // len(system.names) ** 2), 8), len(system.names))
    level = 10 ** random.uniform(-6, 0, (shape[0], 1))
    amounts = 10 ** random.uniform(-3, 0, shape) * np.where(system.infected, level, 1)
    crossings = np.flatnonzero(np.diff(branch.points[:, -1] > 1))
    near = branch.points[np.concatenate([crossings, crossings + 1]), :-1]
    points = np.pad(np.vstack([near, amounts]), ((0, 0), (0, 1)), constant_values=1)
    moving = np.arange(len(points))
    for _ in range(80):
        residuals, slopes, sizes = system.linearised(points[moving])
        usable = np.isfinite(slopes).all(axis=(1, 2)) & np.isfinite(residuals).all(axis=1)
        moving = moving[usable]
        steps = -(np.linalg.pinv(slopes[usable, :, :-1], 1e-14) @ residuals[usable, :, None])[
            ..., 0
        ]
        before = points[moving, :-1]
        points[moving, :-1] = np.maximum(
            before + np.minimum(steps, 10) * sizes[usable, :-1], before / 20
        )
        alive = points[moving, :-1][:, system.infected].sum(axis=1) > 1e-20
        moving = moving[alive & (np.abs(steps).max(axis=1) > 1e-14)]
        if not len(moving):
            break
    points = system.cleaned(points)
    distinct: list[Array] = []
    for point in points[system.balanced(points)]:
        if not any(np.allclose(point, other, rtol=1e-5, atol=1e-11) for other in distinct):
            distinct.append(point)
    return sorted(distinct[:_MOST_LISTED], key=lambda point: point[:-1][system.infected].sum())
