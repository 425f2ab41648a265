"""The equations of an endemic equilibrium, scaled for Newton's method.

The infected compartments' equations are divided by the total infected, which removes the
disease-free root. All transmission is multiplied by a factor, which multiplies R0 alike.
"""

import numpy as np

from epifit.arrays import Array
from epifit.model import roles, sparse
from epifit.model.calculus import derivative
from epifit.model.expressions import ZERO, Expr, Name, total
from epifit.model.reproduction import Reproduction
from epifit.model.system import Flow

_FACTOR = "transmission factor"


class SteadyState:
    """Points have the shape (count, compartments + 1): scaled amounts, then the factor."""

    def __init__(self, reproduction: Reproduction) -> None:
        self.model = model = reproduction.model
        self.names = roles.active(model)
        self.infected = np.array([name in model.infected for name in self.names])
        self._values = model.values()
        rest = reproduction.invaded_state()
        size = {n: sum(rest[m] for m in group) for group in roles.populations(model) for n in group}
        self.scale = np.array([float(size[name]) or 1.0 for name in self.names])
        self.rest = np.array([rest[name] for name in self.names], dtype=float) / self.scale

        passing = tuple(flow for flow in model.flows if self._transmits(flow))
        spread = model.net_change(passing)
        others = model.net_change(tuple(f for f in model.flows if not self._transmits(f)))
        self._equations = {n: others[n] + Name(_FACTOR) * spread[n] for n in self.names}
        self._slopes = sparse.jacobian(self._equations, self.names)
        self._spread = [spread[name] for name in self.names]
        self._traffic = [
            total(f.rate for f in model.flows if n in (f.source, f.target)) for n in self.names
        ]
        self.conserved = self._conservation_laws()

    def jacobian(self, points: Array) -> Array:
        """Of the unscaled equations, in the unscaled amounts."""
        slopes = sparse.evaluated(self._slopes, self._at(points))
        return sparse.dense(slopes, self.names, (len(points),))

    def linearised(self, points: Array) -> tuple[Array, Array, Array]:
        """Residuals, their slopes, and the natural size of a step in each unknown."""
        amounts = points[:, :-1]
        level = amounts[:, self.infected].sum(axis=1, keepdims=True)
        divisor = self.scale * np.where(self.infected, level, 1)
        residuals = self._rates(list(self._equations.values()), points) / divisor
        slopes = self.jacobian(points) * self.scale / divisor[:, :, None]
        slopes -= (residuals * self.infected / level)[:, :, None] * self.infected
        slopes = np.dstack([slopes, self._rates(self._spread, points) / divisor])
        laws = np.pad(self.conserved, ((0, 0), (0, 1)))
        residuals = np.hstack([residuals, (amounts - self.rest) @ self.conserved.T])
        slopes = np.hstack([slopes, np.broadcast_to(laws, (len(points), *laws.shape))])
        sizes = np.hstack([np.where(self.infected, level, amounts + 0.01), points[:, -1:]])
        slopes = slopes * sizes[:, None]
        norms = np.linalg.norm(slopes, axis=2) + 1e-300
        return residuals / norms, slopes / norms[:, :, None], sizes

    def cleaned(self, points: Array) -> Array:
        """With amounts that are on their way to zero set to it."""
        level = points[:, :-1][:, self.infected].sum(axis=1, keepdims=True)
        return np.where(np.abs(points) < 1e-13 * level, 0.0, points)

    def balanced(self, points: Array) -> Array:
        """Which points are endemic equilibria with no negative compartment."""
        amounts = points[:, :-1]
        change = np.abs(self._rates(list(self._equations.values()), points))
        traffic = np.abs(self._rates(self._traffic, points)) * np.maximum(points[:, -1:], 1)
        kept = np.abs((amounts - self.rest) @ self.conserved.T) < 1e-8
        endemic = amounts[:, self.infected].sum(axis=1) > 1e-12
        return np.asarray(
            endemic & ((change <= 1e-8 * traffic) & (amounts >= 0)).all(1) & kept.all(1)
        )

    def _transmits(self, flow: Flow) -> bool:
        """New infections, and reinfection of people who are already infected."""
        infected = self.model.infected
        within = flow.source in infected and flow.target in infected
        return flow.new_infection or (
            within and all(derivative(flow.rate, name, infected) == ZERO for name in infected)
        )

    def _at(self, points: Array) -> dict[str, Array]:
        amounts = dict(zip(self.names, (points[:, :-1] * self.scale).T, strict=True))
        return self._values | amounts | {_FACTOR: points[:, -1]}

    def _rates(self, rates: list[Expr], points: Array) -> Array:
        at = self._at(points)
        return np.column_stack([np.broadcast_to(rate.evaluate(at), len(points)) for rate in rates])

    def _conservation_laws(self) -> Array:
        """Weighted sums of the scaled amounts that never change."""
        size = len(self.names)
        points = np.random.default_rng(1).uniform(0.05, 1, (4 * size + 4, size + 1))
        change = self._rates(list(self._equations.values()), points) / self.scale
        norms = np.linalg.norm(change, axis=0)
        norms[norms == 0] = 1
        _, strengths, directions = np.linalg.svd(change / norms)
        laws = directions[strengths < 1e-11] / norms
        return np.asarray(laws / np.abs(laws).max(axis=1, keepdims=True))
