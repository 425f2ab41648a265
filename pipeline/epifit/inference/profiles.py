"""Profile likelihoods (Raue et al. 2009): what the data say with the priors' shapes left out."""

from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array
from epifit.inference.optimise import LogDensity, Mode, climb
from epifit.inference.posterior import Posterior

CUTOFF = 1.9207  # half the 95% quantile of chi-squared with one degree of freedom

_MOST_POINTS = 60  # on each side


@dataclass(frozen=True, eq=False)
class Profile:
    values: Array
    drops: Array  # of the log likelihood, from its maximum
    low: float  # NaN where the data set no limit within the prior's range
    high: float

    @property
    def shape(self) -> str:
        limits = (np.isfinite(self.low), np.isfinite(self.high))
        return {(1, 1): "closed", (1, 0): "lower_only", (0, 1): "upper_only", (0, 0): "flat"}[
            limits
        ]


def maximum_likelihood(posterior: Posterior, modes: list[Mode]) -> tuple[Array, float]:
    """Within the priors' bounds."""
    return max((climb(_likelihood(posterior), mode.point) for mode in modes), key=lambda p: p[1])


def profiles(posterior: Posterior, modes: list[Mode]) -> dict[str, Profile]:
    best, top = maximum_likelihood(posterior, modes)
    found = {}
    for index, (name, prior) in enumerate(posterior.priors.items()):
        width = np.sqrt(modes[0].covariance[index, index])
        centre = modes[0].point[index]
        ends = prior.free(prior.quantile([0.001, 0.999]))
        ends = np.array([min(ends[0], centre - 4 * width), max(ends[1], centre + 4 * width)])
        start = best if ends[0] < best[index] < ends[1] else modes[0].point
        path = [point for end in ends for point in _walk(posterior, index, start, end, width, top)]
        at, heights = np.array(sorted(dict(path).items())).T
        drops = max(top, heights.max()) - heights
        limits = [_limit(at[order], drops[order]) for order in (slice(None), slice(None, None, -1))]
        low, high = prior.natural(np.array(limits))[0]
        found[name] = Profile(prior.natural(at)[0], drops, float(low), float(high))
    return found


def _likelihood(posterior: Posterior) -> LogDensity:
    return lambda points: posterior.log_likelihood(posterior.natural(points))


def _walk(
    posterior: Posterior, index: int, start: Array, end: float, width: float, top: float
) -> list[tuple[float, float]]:
    """Hold one parameter at ever further values, and refit the others from where they were."""
    likelihood = _likelihood(posterior)
    at, others, trend = float(start[index]), np.delete(start, index), 0.0 * np.delete(start, index)
    step = float(np.sign(end - at)) * width / 3
    path: list[tuple[float, float]] = []
    for _ in range(_MOST_POINTS):

        def held(points: Array, at: float = at) -> Array:
            return likelihood(np.insert(points, index, at, axis=1))

        # A logit far out has no slope, so the others are drawn back to where they can move.
        guesses = np.array([others, others + trend * step, np.clip(others, -6, 6)])
        moved, height = climb(held, guesses[np.argmax(held(guesses) + np.array([0, 0, 0.5]))])
        if path and path[-1][1] - height > 1 and abs(step) > width / 1000:
            at, step = (
                (at + path[-1][0]) / 2,
                (at - path[-1][0]) / 2,
            )  # too long a stride to interpolate
            continue
        trend = (moved - others) / step if path else trend
        others = moved
        path.append((at, max(height, top - 1e3)))
        if at == end or height < top - 2.5 * CUTOFF:
            break
        if len(path) > 1 and abs(height - path[-2][1]) < 0.25:
            step *= 1.6
        at = min(at + step, end) if step > 0 else max(at + step, end)
    return path


def _limit(at: Array, drops: Array) -> float:
    """Coming from outside, where the profile first rises within the cutoff."""
    inside = int(np.argmax(drops <= CUTOFF))
    if inside == 0:
        return np.nan
    pair = [inside, inside - 1]
    return float(np.interp(np.sqrt(CUTOFF), np.sqrt(drops[pair]), at[pair]))
