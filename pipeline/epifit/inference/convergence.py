"""Rank-normalised R-hat and bulk effective sample size (Vehtari et al. 2021).

Draws have the shape (ensembles, walkers, steps).
"""

import numpy as np
from scipy.special import ndtri

from epifit.arrays import Array


def diagnose(draws: Array) -> tuple[float, float]:
    """R-hat and bulk ESS.

    Walkers of one ensemble depend on each other, so R-hat compares whole ensembles, each split
    into its earlier and later half. ESS follows each walker, so one that is stuck lowers it. It is
    the lesser of two estimates: with walkers as chains, and with them end to end, as stored.
    """
    if np.all(draws == draws.flat[0]) or draws.shape[-1] < 4:
        return np.nan, np.nan
    bulk = _normal_scores(draws)
    tails = _normal_scores(np.abs(draws - np.median(draws)))
    rhat = max(_rhat(_halves(scores).reshape(2 * len(draws), -1)) for scores in (bulk, tails))
    walkers, end_to_end = _halves(bulk), _halves(bulk.reshape(len(draws), -1))
    return rhat, min(_ess(walkers.reshape(-1, walkers.shape[-1])), _ess(end_to_end))


def _normal_scores(draws: Array) -> Array:
    _, index, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[index].reshape(draws.shape))


def _halves(draws: Array) -> Array:
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]])


def _rhat(chains: Array) -> float:
    length = chains.shape[1]
    within = chains.var(axis=1, ddof=1).mean()
    with np.errstate(all="ignore"):
        return float(np.sqrt((length - 1) / length + chains.mean(axis=1).var(ddof=1) / within))


def _ess(chains: Array) -> float:
    length = chains.shape[1]
    means = chains.mean(axis=1, keepdims=True)
    padded = 2 ** int(np.ceil(np.log2(2 * length)))
    power = (np.abs(np.fft.rfft(chains - means, padded)) ** 2).mean(axis=0)
    covariance = np.fft.irfft(power)[:length] / length
    within = covariance[0] * length / (length - 1)
    correlation = 1 - (within - covariance) / (covariance[0] + means.var(ddof=1))
    correlation[0] = 1
    # Geyer's initial monotone sequence.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    pairs = np.minimum.accumulate(pairs)
    time = max(2 * pairs[pairs > 0].sum() - 1, 1 / np.log10(chains.size))
    return float(chains.size / time)
