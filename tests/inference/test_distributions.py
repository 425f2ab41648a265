"""Priors and likelihoods against scipy.stats."""

import numpy as np
import pytest
from scipy import integrate, stats

from epifit.inference.noise import NOISES
from epifit.inference.priors import Prior
from epifit.study.distributions import read_distribution
from epifit.study.schema import ValueEntry

PRIORS = [
    ({"value": "uniform(1, 4)"}, stats.uniform(1, 3)),
    ({"value": "uniform(-1, 4)"}, stats.uniform(-1, 5)),
    ({"value": "loguniform(1e-12, 1)"}, stats.loguniform(1e-12, 1)),
    ({"value": "normal(0.4, 0.5)"}, stats.truncnorm(-0.8, np.inf, 0.4, 0.5)),
    ({"prior": "normal(0, 1)", "min": "-5", "max": "2"}, stats.truncnorm(-5, 2)),
    ({"prior": "normal(1, 2)", "min": "-inf"}, stats.norm(1, 2)),
    ({"prior": "normal(1, 2)", "min": "-inf", "max": "3"}, stats.truncnorm(-np.inf, 1, 1, 2)),
    ({"value": "lognormal(44, 0.5)"}, stats.lognorm(0.5, scale=44)),
    ({"value": "exponential(5)"}, stats.expon(scale=0.2)),
    ({"prior": "exponential(2)", "max": "3"}, stats.truncexpon(6, scale=0.5)),
    ({"value": "beta(2, 5)"}, stats.beta(2, 5)),
    ({"value": "gamma(3, 1/2)"}, stats.gamma(3, scale=2)),
]


@pytest.mark.parametrize(("entry", "expected"), PRIORS, ids=[str(entry) for entry, _ in PRIORS])
def test_priors(entry, expected):
    prior = Prior(read_distribution(ValueEntry(**entry)))
    shares = np.array([0.001, 0.2, 0.5, 0.9, 0.999])
    x = expected.ppf(shares)
    np.testing.assert_allclose(prior.quantile(shares), x, rtol=1e-8, atol=1e-14)
    np.testing.assert_allclose(prior.log_density(x), expected.logpdf(x), rtol=1e-9)
    np.testing.assert_allclose(prior.natural(prior.free(x))[0], x, rtol=1e-8, atol=1e-14)
    assert prior.low < prior.distribution.typical < prior.high

    def on_the_free_scale(z):
        value, slope = prior.natural(np.array(z))
        return np.exp(prior.log_density(value) + slope)

    assert integrate.quad(on_the_free_scale, *prior.free(x[[1, 3]]))[0] == pytest.approx(0.7)


MEAN, Y = np.array([0.01, 3.5, 240, 1e6]), np.array([1.0, 2, 298, 1_001_000])
LIKELIHOODS = {
    "poisson": stats.poisson(MEAN),
    "negative_binomial": stats.nbinom(1 / 0.2, 1 / (1 + 0.2 * MEAN)),
    "normal": stats.norm(MEAN, 0.2),
    "lognormal": stats.lognorm(0.2, scale=MEAN),
}


@pytest.mark.parametrize("name", NOISES)
def test_likelihoods(name):
    noise, expected = NOISES[name], LIKELIHOODS[name]
    log_density = expected.logpmf if noise.counts else expected.logpdf
    np.testing.assert_allclose(noise.log_density(Y, MEAN, 0.2), log_density(Y), rtol=1e-8)
    drawn = noise.draw(np.random.default_rng(1), np.tile(MEAN, (40_000, 1)), 0.2)
    assert np.all(np.abs(drawn.mean(axis=0) - expected.mean()) < 4 * expected.std() / 200)
    np.testing.assert_allclose(drawn.std(axis=0), expected.std(), rtol=0.1)


def test_the_negative_binomial_becomes_poisson():
    found = NOISES["negative_binomial"].log_density(Y[:3], MEAN[:3], 0.0)
    np.testing.assert_allclose(found, stats.poisson.logpmf(Y[:3], MEAN[:3]), atol=1e-4)
