import numpy as np
import pytest
from scipy import optimize, stats

import epifit
from epifit.analysis.inputs import variance_share
from epifit.analysis.sobol import prcc, sobol
from epifit.inference.priors import Prior
from epifit.study.distributions import Distribution
from support import write_study

ON_PAPER = {"model": "sir", "parameters": {"N": 1e6}, "horizon": 400}


def uniform(low, high):
    return Prior(Distribution("uniform", (low, high), low, high))


def test_ishigami_at_every_order():
    def ishigami(v):
        return np.sin(v["x"]) * (1 + 0.1 * v["z"] ** 4) + 7 * np.sin(v["y"]) ** 2

    found = sobol(
        ishigami, {name: uniform(-np.pi, np.pi) for name in ("x", "y", "z", "idle")}, seed=1
    )
    x, y, xz = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    whole = x + y + xz
    assert [entry.S1 for entry in found.indices.values()] == pytest.approx(
        np.array([x, y, 0, 0]) / whole, abs=0.01
    )
    assert [entry.ST for entry in found.indices.values()] == pytest.approx(
        np.array([x + xz, y, xz, 0]) / whole, abs=0.01
    )
    assert [pair.S2 for pair in found.pairs] == pytest.approx([0, xz / whole, 0], abs=0.01)
    assert found.samples > 1024
    assert found.narrow


def test_prcc_of_a_gaussian_copula():
    x = np.random.default_rng(1).normal(size=(40_000, 4))
    y = x @ [1, -0.5, 0, 0.7]
    correlations = np.eye(4)
    correlations[3, :3] = correlations[:3, 3] = (
        6 / np.pi * np.arcsin(np.array([1, -0.5, 0]) / np.sqrt(1.74) / 2)
    )
    precision = np.linalg.inv(correlations)
    exact = -precision[3, :3] / np.sqrt(precision[3, 3] * np.diag(precision)[:3])
    found = prcc(np.exp(x[:, :3]), y**3)
    assert [entry.prcc for entry in found] == pytest.approx(exact, abs=0.015)
    assert prcc(x[:, :1], y)[0].prcc == pytest.approx(stats.spearmanr(x[:, 0], y).statistic)


def test_variance_shares_hold_for_correlated_draws():
    a, b = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 20_000).T
    assert variance_share(a, a - b) == pytest.approx(0.1, abs=0.015)
    assert variance_share(b, a) == pytest.approx(0.64, abs=0.015)
    assert variance_share(a, a**2) == pytest.approx(1, abs=0.015)


def test_other_outputs(tmp_path):
    ranges = {"beta": "uniform(0.4, 0.8)", "gamma": "uniform(0.1, 0.2)"}
    outputs = ["threshold_gamma", "peak", "total_cases"]
    result = epifit.fit(
        write_study(tmp_path, base=ON_PAPER, sensitivity=ranges, sensitivity_outputs=outputs)
    )
    assert list(result.sensitivity("threshold_gamma").ST) == pytest.approx([1, 0], abs=0.01)
    middles = (np.arange(60) + 0.5) / 60
    r0 = np.divide.outer(0.4 + 0.4 * middles, 0.1 + 0.1 * middles)
    final = optimize.fixed_point(
        lambda z: 1 - np.exp(-r0 * z), np.ones_like(r0), method="iteration"
    )
    for name, exact in (("peak", 1 - (1 + np.log(r0)) / r0), ("total_cases", final)):
        first_order = [exact.mean(axis=axis).var() / exact.var() for axis in (1, 0)]
        assert list(result.sensitivity(name).S1) == pytest.approx(first_order, abs=0.02)


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        ({"N": "uniform(10, 20)"}, "constant"),
        ({"gamma": {"prior": "uniform(-1, 1)", "min": -1}}, "undefined or infinite at 50"),
    ],
)
def test_an_output_without_indices_is_explained(tmp_path, ranges, words):
    result = epifit.fit(write_study(tmp_path, base=ON_PAPER, sensitivity=ranges))
    assert result.summary()["sobol"] == {}
    assert words in result.warnings.message[0]
    assert words in result.figure("sobol").axes[0].texts[0].get_text()


def test_default_ranges(shipped):
    result = shipped("measles-consett")
    ranges = {
        name: entry["arguments"]
        for name, entry in result.summary()["sensitivity"]["R0"]["ranges"].items()
    }
    assert set(ranges) == {"N", "mu", "beta", "sigma", "delta"}
    assert ranges["beta"] == pytest.approx(list(result.estimates.loc["beta", ["q025", "q975"]]))
    assert ranges["delta"] == pytest.approx([1.05, 1.75])
