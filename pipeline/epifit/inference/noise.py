"""How observations scatter round the model's value. `spread` is the dispersion, or the sd.

The values of a survey are shares of the number tested.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaln, gammaln, xlog1py, xlogy

from epifit.arrays import Array
from epifit.study.region import Observed

# A model value of zero would make one stray case impossible, and leave the optimiser no slope.
_LEAST_MEAN = 1e-30
# Below this the negative binomial is Poisson, and its formula only loses digits.
_LEAST_DISPERSION = 1e-8
_LARGEST_POISSON = 1e15
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


@dataclass(frozen=True)
class Noise:
    log_density: Callable[[Array, Array, Any], Array]  # of (observed, mean, spread)
    draw: Callable[[np.random.Generator, Array, Any], Array]
    sd: Callable[[Array, Any], Array]
    counts: bool


def _positive(mean: Array) -> Array:
    return np.asarray(np.maximum(mean, _LEAST_MEAN))


def _size(dispersion: Any) -> Any:
    return 1 / np.where(dispersion >= 0, np.maximum(dispersion, _LEAST_DISPERSION), np.nan)


def _poisson(y: Array, mean: Array, _: Any) -> Array:
    mean = _positive(mean)
    return np.asarray(y * np.log(mean) - mean - gammaln(y + 1))


def _negative_binomial(y: Array, mean: Array, dispersion: Any) -> Array:
    size = _size(dispersion)
    odds = _positive(mean) / size
    ways = gammaln(y + size) - gammaln(size) - gammaln(y + 1)
    return np.asarray(ways + y * np.log(odds) - (y + size) * np.log1p(odds))


def _normal(y: Array, mean: Array, sd: Any) -> Array:
    return np.asarray(-0.5 * ((y - mean) / sd) ** 2 - np.log(sd) - _LOG_ROOT_TWO_PI)


def _lognormal(y: Array, median: Array, sd: Any) -> Array:
    return np.asarray(_normal(np.log(y), np.log(_positive(median)), sd) - np.log(y))


def _draw_poisson(random: np.random.Generator, mean: Array, _: Any = None) -> Array:
    usual = mean < _LARGEST_POISSON
    return np.where(usual, random.poisson(np.where(usual, _positive(mean), 0)), mean)


def _draw_negative_binomial(random: np.random.Generator, mean: Array, dispersion: Any) -> Array:
    size = _size(dispersion)
    return _draw_poisson(random, mean * random.gamma(np.nan_to_num(size), size=mean.shape) / size)


def survey(tested: Array) -> Noise:
    """Beta-binomial, whose dispersion is the correlation between those tested; binomial at 0."""

    def parts(mean: Array, dispersion: Any) -> tuple[Array, Any]:
        inside = (mean < 1 + 1e-6) & (dispersion >= 0) & (dispersion < 1)
        share = np.where(inside, np.clip(mean, _LEAST_MEAN, 1 - 1e-15), np.nan)
        return share, _size(dispersion) - 1

    def log_density(y: Array, mean: Array, dispersion: Any) -> Array:
        (share, size), found = parts(mean, dispersion), np.round(y * tested)
        ways = gammaln(tested + 1) - gammaln(found + 1) - gammaln(tested - found + 1)
        plain = xlogy(found, share) + xlog1py(tested - found, -share)
        if not np.any(clustered := dispersion > _LEAST_DISPERSION):
            return np.asarray(ways + plain)
        a, b = share * size, (1 - share) * size
        mixed = betaln(found + a, tested - found + b) - betaln(a, b)
        return np.asarray(ways + np.where(clustered, mixed, plain))

    def draw(random: np.random.Generator, mean: Array, dispersion: Any) -> Array:
        share, size = parts(mean, dispersion)
        usable, size = np.nan_to_num(share, nan=0.5), np.where(size > 0, size, 1)
        found = random.binomial(tested.astype(int), random.beta(usable * size, (1 - usable) * size))
        return np.where(np.isnan(share), np.nan, found / tested)

    def sd(mean: Array, dispersion: Any) -> Array:
        share = parts(mean, dispersion)[0]
        return np.asarray(np.sqrt(share * (1 - share) * (1 + (tested - 1) * dispersion) / tested))

    return Noise(log_density, draw, sd, True)


def noise_of(series: Observed) -> Noise:
    return NOISES[series.measure.noise] if series.tested is None else survey(series.tested[:, None])


NOISES = {
    "poisson": Noise(_poisson, _draw_poisson, lambda mean, _: np.sqrt(_positive(mean)), True),
    "negative_binomial": Noise(
        _negative_binomial,
        _draw_negative_binomial,
        lambda mean, dispersion: np.sqrt(_positive(mean) + dispersion * mean**2),
        True,
    ),
    "normal": Noise(
        _normal,
        lambda random, mean, sd: mean + sd * random.standard_normal(mean.shape),
        lambda mean, sd: sd * np.ones_like(mean),
        False,
    ),
    "lognormal": Noise(
        _lognormal,
        lambda random, median, sd: median * np.exp(sd * random.standard_normal(median.shape)),
        lambda median, sd: _positive(median) * sd,
        False,
    ),
}
