"""Scores of how well a fit predicts."""

import numpy as np
from scipy.special import logsumexp

from epifit.arrays import Array

# The central intervals of the forecast hubs, by the share that each leaves out.
_ALPHAS = np.array([0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
_LEVELS = np.concatenate([_ALPHAS / 2, [0.5], 1 - _ALPHAS / 2])


def weighted_interval_score(observed: Array, forecasts: Array) -> Array:
    """For each period, from periods x draws (Bracher et al. 2021). Lower is better."""
    errors = observed - np.nanquantile(forecasts, _LEVELS, axis=1)
    pinball = errors * (_LEVELS[:, None] - (errors < 0))
    return np.asarray(2 * pinball.mean(axis=0))


def covered(observed: Array, forecasts: Array, level: float) -> Array:
    low, high = np.nanquantile(forecasts, [(1 - level) / 2, (1 + level) / 2], axis=1)
    return np.asarray((low <= observed) & (observed <= high))


def last_value_forecast(past: Array, ahead: int, random: np.random.Generator, draws: int) -> Array:
    """The last value, blurred by a random walk of past changes in either direction."""
    changes = np.diff(past) if len(past) > 1 else np.zeros(1)
    steps = random.choice(np.concatenate([changes, -changes]), (ahead, draws))
    return np.asarray(np.maximum(past[-1] + steps.cumsum(axis=0), min(past.min(), 0)))


def aicc(log_likelihood: float, parameters: int, observations: int) -> float:
    """NaN where there are too few observations for its correction."""
    spare = observations - parameters - 1
    return -2 * log_likelihood + 2 * parameters * observations / spare if spare > 0 else np.nan


def leave_one_out(pointwise: Array) -> tuple[Array, Array]:
    """Each observation's elpd and Pareto k, by PSIS (Vehtari, Gelman and Gabry 2017).

    `pointwise` is the log likelihood, observations x draws.
    """
    from arviz_stats.base import array_stats

    elpd, shapes = pointwise[:, 0].copy(), np.zeros(len(pointwise))
    # An observation that every draw predicts alike, such as a certain zero, has no tail to fit.
    for row in np.flatnonzero(np.ptp(pointwise, axis=1) > 1e-6):
        weights, shapes[row] = array_stats.psislw(pointwise[row])
        elpd[row] = logsumexp(weights - logsumexp(weights) + pointwise[row])
    return elpd, shapes
