import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import signal, stats

from epifit.inference.convergence import diagnose
from epifit.inference.optimise import find_modes
from epifit.inference.sampler import sample


def run(density, size, seed=1, spread=4.0, **options):
    random = np.random.default_rng(seed)
    modes = find_modes(density, lambda count: random.normal(0, spread, (count, size)), 20)
    chains = sample(
        density,
        modes,
        random.normal(0, spread, (1000, size)),
        lambda z: {i: z[..., i] for i in range(size)},
        random,
        **options,
    )
    return chains, np.array([draws.ravel() for draws in chains.draws.values()])


@pytest.mark.parametrize("size", [1, 6, 12])
def test_a_correlated_normal(size):
    scales = np.geomspace(0.01, 2, size)
    covariance = 0.95 ** np.abs(np.subtract.outer(range(size), range(size))) * np.outer(
        scales, scales
    )
    target = stats.multivariate_normal(np.linspace(-1, 1, size), covariance)
    chains, draws = run(lambda z: np.atleast_1d(target.logpdf(z)), size, target_ess=10_000)
    assert chains.converged
    assert min(chains.ess.values()) >= 10_000
    # Four standard errors.
    assert np.all(np.abs(draws.mean(axis=1) - target.mean) < 0.04 * scales)
    assert np.all(np.abs(np.cov(draws) - covariance) < 0.06 * np.outer(scales, scales))


def test_a_banana_with_a_skewed_tail():
    def density(z):
        return (
            -0.5 * z[:, 0] ** 2
            - 0.5 * ((z[:, 1] - z[:, 0] ** 2) / 0.1) ** 2
            + z[:, 2]
            - np.exp(z[:, 2])
        )

    chains, draws = run(density, 3, spread=2, target_ess=10_000)
    assert chains.converged
    for values, exact in ((draws[0], stats.norm), (np.exp(draws[2]), stats.expon)):
        assert stats.kstest(values, exact.cdf).statistic < 0.02
    assert draws[0].var() == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize(("weight", "narrow"), [(0.3, 0.3), (0.9, 0.03), (0.05, 0.1)])
def test_two_far_modes_get_their_weights(weight, narrow):
    first, second = (
        stats.multivariate_normal([-4] * 3, narrow**2),
        stats.multivariate_normal([3] * 3, 0.09),
    )

    def density(z):
        return np.atleast_1d(
            np.logaddexp(np.log(weight) + first.logpdf(z), np.log1p(-weight) + second.logpdf(z))
        )

    chains, draws = run(density, 3)
    assert chains.converged
    assert np.mean(draws[0] < 0) == pytest.approx(
        weight, abs=4 * np.sqrt(weight * (1 - weight) / 4000)
    )


def test_a_seed_fixes_the_draws_and_a_cap_is_reported():
    def density(z):
        return -0.5 * (z**2).sum(axis=1)

    first, again, other = (run(density, 2, seed)[1] for seed in (5, 5, 6))
    assert np.array_equal(first, again)
    assert not np.array_equal(first[:, :100], other[:, :100])
    capped, _ = run(density, 2, target_ess=1_000_000, max_steps=60)
    assert not capped.converged
    assert capped.steps == 60


@pytest.mark.parametrize("memory", [0.0, 0.5, 0.9])
def test_diagnostics_agree_with_arviz(memory):
    draws = signal.lfilter([1], [1, -memory], np.random.default_rng(1).normal(size=(4, 16, 600)))[
        ..., 200:
    ]
    draws[0] += 0.05
    rhat, ess = diagnose(draws)
    assert ess == pytest.approx(array_stats.ess(draws.reshape(64, -1), method="bulk"), rel=0.03)
    step_after_step = draws.transpose(0, 2, 1).reshape(4, -1)
    assert rhat == pytest.approx(array_stats.rhat(step_after_step, method="rank"), abs=1e-6)


def test_diagnostics_see_disagreement_and_stuck_walkers():
    draws = np.random.default_rng(1).normal(size=(4, 64, 40))
    assert diagnose(draws + np.array([0, 0, 0, 0.5])[:, None, None])[0] > 1.01
    draws[:, :16] = draws[:, :16, :1]
    assert diagnose(draws)[1] < 0.25 * draws.size


def test_the_ends_of_a_thin_bent_ridge_are_found():
    """No coordinate leads this ridge. Walkers that only spread from its peak miss its ends."""

    def along(z):
        return 0.8 * z[0] - 0.6 * z[1]

    def density(z):
        across = 0.6 * z[:, 0] + 0.8 * z[:, 1]
        return -0.5 * along(z.T) ** 2 - 0.5 * ((across - along(z.T) ** 2) / 0.1) ** 2

    _, draws = run(density, 2, spread=2)
    assert np.mean(np.abs(along(draws)) < 1.96) == pytest.approx(0.95, abs=0.025)
