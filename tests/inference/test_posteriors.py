"""The shipped fits against posteriors computed apart from epifit."""

import numpy as np
import pytest
import yaml
from scipy.stats import chi2, norm

import calibration
import epifit
import plain
from epifit.inference.posterior import Posterior
from support import DATA, MODELS, TABLES, needs_tables, table, write_study

QUANTILES = ["q025", "median", "q975"]


def variant(tmp_path, name, **changes):
    base = yaml.safe_load((DATA / name / "study.yaml").read_text(encoding="utf-8"))
    return epifit.fit(
        write_study(tmp_path, (DATA / name / "cases.csv").read_text(), base, **changes)
    )


@pytest.mark.parametrize(
    "name", ["influenza-boarding-school", "filariasis-north-sumatra", "measles-consett"]
)
def test_the_density_is_that_of_the_plain_script(shipped, name):
    result = shipped(name)
    assert result.converged
    assert result.estimates.rhat.max() <= 1.01
    assert result.estimates.ess.min() >= 4000
    posterior = Posterior(epifit.load_study(DATA / name).region())
    points = posterior.free(result.draws[::2000])
    gap = posterior.log_density(points) - [
        plain.PROBLEMS[name].log_density(point) for point in points
    ]
    assert np.ptp(gap) < 0.01


def test_boarding_school(shipped):
    found = shipped("influenza-boarding-school").estimates
    by_quadrature = {
        "beta": (1.7349, 0.0528),
        "gamma": (0.5420, 0.0454),
        "phi_inv": (0.1375, 0.0748),
        "R0": (3.2224, 0.2758),
    }
    for name, (mean, sd) in by_quadrature.items():
        assert found["mean"][name] == pytest.approx(mean, abs=0.1 * sd)
        assert found["sd"][name] == pytest.approx(sd, rel=0.1)


def test_filariasis(shipped, tmp_path):
    result = shipped("filariasis-north-sumatra")
    assert list(result.estimates.loc["R0", QUANTILES]) == pytest.approx(
        [2.94, 3.51, 4.06], abs=0.08
    )
    assert list(result.estimates.loc["I0", QUANTILES]) == pytest.approx([48.7, 62.0, 77.8], abs=1.5)
    assert list(result.thresholds().loc["alpha", QUANTILES]) == pytest.approx(
        [0.097, 0.138, 0.179], abs=0.006
    )
    shorter = variant(tmp_path, "filariasis-north-sumatra", parameters={"theta": "1/7"})
    assert list(shorter.estimates.loc["R0", QUANTILES]) == pytest.approx(
        [1.37, 1.50, 1.64], abs=0.03
    )


def test_consett(shipped):
    result = shipped("measles-consett")
    assert list(result.estimates.loc["R0", QUANTILES]) == pytest.approx([12.2, 15.1, 17.9], abs=0.2)
    assert list(result.thresholds().loc["p", QUANTILES]) == pytest.approx(
        [0.918, 0.934, 0.944], abs=0.002
    )
    assert list(result.estimates.loc["R_start", QUANTILES]) == pytest.approx(
        [1.72, 1.89, 2.07], abs=0.015
    )


def test_priors_that_span_twelve_orders_of_magnitude(tmp_path):
    wide = {"beta": "loguniform(1e-3, 1e9)", "gamma": "loguniform(1e-6, 1e6)"}
    result = epifit.fit(write_study(tmp_path, parameters=wide, fit=None))
    assert result.converged
    assert result.estimates["median"]["R0"] == pytest.approx(3.2, abs=0.1)
    assert np.isfinite(result.predictions()["median"]).all()


def test_a_fit_with_a_conjugate_answer(tmp_path):
    """With I constant, Poisson counts and a gamma prior on reporting give a gamma posterior."""
    counts = [4, 7, "", 3, 6]
    parameters = {"beta": 1e-9, "gamma": 1e-9, "phi": None, "seen": "gamma(2, 1)"}
    observe = {"cases": {"prevalence": "I", "noise": "poisson", "reporting": "seen"}}
    seen = epifit.fit(
        write_study(tmp_path, table(counts), parameters=parameters, observe=observe)
    ).estimates.loc["seen"]
    assert (seen["mean"], seen["sd"]) == pytest.approx((22 / 5, 22**0.5 / 5), abs=0.04)


@needs_tables
def test_the_guinea_ebola_fit(tmp_path):
    study = {
        "model": str(MODELS / "ebola.yaml"),
        "data": {"file": str(TABLES / "ebola_west_africa_2014.csv")},
        "start": "2013-12-02",
        "observe": {
            name: {"prevalence": of, "noise": "poisson"}
            for name, of in (("Guinea_Cases", "C"), ("Guinea_Death", "D"))
        },
        "parameters": {"beta0": "uniform(0.1, 1)", "k": "uniform(0, 0.05)", "f": "uniform(0, 1)"},
    }
    result = epifit.fit(write_study(tmp_path, base=study))
    assert list(result.estimates.loc["R0", QUANTILES]) == pytest.approx(
        [1.50, 1.51, 1.52], abs=0.005
    )
    assert {"running_totals", "time_varying"} <= set(result.warnings.code)


def is_calibrated(ranks):
    """The truth's normal scores have variance 1 if the intervals are right, 4 if they are half as
    wide, and 1/4 if twice.

    With 30 trials, the first passes 99% of the time and the others under 1%.
    """
    squares = np.sum(norm.ppf(np.clip(ranks, 1e-4, 1 - 1e-4)) ** 2)
    least, most = chi2.interval(0.99, len(ranks))
    return least < squares < most


def test_intervals_are_as_wide_as_they_should_be():
    trials = [calibration.trial(name, index) for name in calibration.STUDIES for index in range(10)]
    assert all(trial.converged for trial in trials)
    assert is_calibrated([trial.r0 for trial in trials])
    assert is_calibrated([trial.threshold for trial in trials])

    def rank_if_stretched(trial, factor):
        middle = np.median(trial.r0_draws)
        return np.mean(middle + factor * (trial.r0_draws - middle) < trial.true_r0)

    for factor in (0.5, 2):
        assert not is_calibrated([rank_if_stretched(trial, factor) for trial in trials])
