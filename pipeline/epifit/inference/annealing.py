"""Starting points from the outside in, by sequential Monte Carlo (Del Moral et al. 2006).

Walkers that spread outward from a peak are slow to find the far ends of a bent ridge or a funnel.
All ensembles then agree on too narrow a posterior, and no diagnostic notices. Particles that
contract from the prior reach those ends first.
"""

import numpy as np

from epifit.arrays import Array
from epifit.inference.mixture import Mixture
from epifit.inference.optimise import LogDensity

_PARTICLES = 384
_KEPT = 0.5  # the effective share of the particles that survives each cooling
_MOST_COOLINGS = 60
_MOVES = (3, 12)  # the fewest and the most, after each cooling


def anneal(density: LogDensity, wide: Mixture, random: np.random.RandomState) -> Array | None:
    """Points spread as `density` is, reached through densities between `wide` and it."""
    points = wide.draw(random, _PARTICLES)
    heights = density(points)
    power = 0.0
    for _ in range(_MOST_COOLINGS):
        gains = heights - wide.log_density(points)
        if np.isfinite(gains).sum() < _PARTICLES / 8:
            return None
        step = _largest_step(gains, 1 - power)
        power = 1.0 if step == 1 - power else power + step
        weights = np.exp(step * (gains - gains.max()))
        # Systematic resampling, which loses the fewest particles.
        chosen = np.searchsorted(
            np.cumsum(weights), (np.arange(_PARTICLES) + random.rand()) * weights.mean()
        )
        points, heights = _moved(density, wide, power, points[chosen], heights[chosen], random)
        order = random.permutation(_PARTICLES)
        points, heights = points[order], heights[order]
        if power == 1:
            return points
    return None


def _largest_step(gains: Array, most: float) -> float:
    finite = gains[np.isfinite(gains)] - gains.max()
    step = most
    while (weights := np.exp(step * finite)).sum() ** 2 < _KEPT * len(finite) * (weights @ weights):
        step *= 0.8
    return step


def _moved(
    density: LogDensity,
    wide: Mixture,
    power: float,
    points: Array,
    heights: Array,
    random: np.random.RandomState,
) -> tuple[Array, Array]:
    """Metropolis steps until most particles have left their copies."""
    count, size = points.shape

    def tempered(at: Array, height: Array) -> Array:
        return np.asarray(power * height + (1 - power) * wide.log_density(at))

    # Each half is served by a proposal fitted to the other. One fitted to a particle itself would
    # draw it in from the tails. Copies of a particle stand together, so they share a half.
    halves = np.split(np.arange(count), 2)
    components = max(count // (20 * size + 30), 1)
    proposals = [Mixture.around(points[h]).fitted(points[h], components) for h in halves[::-1]]
    current, still = tempered(points, heights), np.ones(count, dtype=bool)
    for move in range(_MOVES[1]):
        if move >= _MOVES[0] and still.mean() < 0.2:
            break
        if move % 2:
            # Differences between particles, at every scale down to the width of a thin ridge.
            reach = 10 ** random.uniform(-1.7, 0, (count, 1)) / np.sqrt(size / 2)
            first, second = random.randint(count, size=(2, count))
            tried, correction = points + reach * (points[first] - points[second]), np.zeros(count)
        else:
            tried = np.concatenate([proposal.draw(random, count // 2) for proposal in proposals])
            correction = np.concatenate(
                [
                    q.log_density(points[h]) - q.log_density(tried[h])
                    for q, h in zip(proposals, halves, strict=True)
                ]
            )
        tried_heights = density(tried)
        offered = tempered(tried, tried_heights)
        accepted = np.log(random.rand(count)) < offered - current + correction
        points[accepted], heights[accepted] = tried[accepted], tried_heights[accepted]
        current[accepted] = offered[accepted]
        still &= ~accepted
    return points, heights
