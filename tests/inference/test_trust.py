"""Warnings, verdicts, profiles, forecasts and comparisons."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

import epifit
from epifit.inference import scores
from support import IN_BED, integrate, sir_incidence, table, write_study

OUTBREAK = {
    "model": "sir",
    "data": {"file": "cases.csv"},
    "observe": {"cases": {"incidence": "infection"}},
    "parameters": {
        "N": 1e5,
        "gamma": 0.5,
        "beta": "loguniform(0.1, 5)",
        "I0": "loguniform(1, 1000)",
    },
    "initial": {"S": "N - I0", "I": "I0"},
    "fit": {"starts": 6},
}


def two_waves():
    mean = sir_incidence(lambda t: 0.9 if t < 15 else 0.3 if t < 30 else 1.0, 0.5, 1e5, 10, 70)
    return table(np.random.default_rng(1).poisson(mean))


def codes(result):
    return set(result.warnings.code)


def test_filariasis_says_what_the_data_fix(shipped):
    result = shipped("filariasis-north-sumatra")
    verdicts = result.estimates.verdict
    assert set(verdicts[verdicts == "prior_driven"].index) == {"beta", "delta", "mu_v"}
    assert verdicts["gamma"] == "partly"
    assert codes(result) == {"prior_driven", "few_observations"}
    (combination,) = result.summary()["fixed_combinations"]
    assert combination["formula"].startswith("gamma * beta")
    assert combination["formula"].endswith("/ mu_v")


def test_consett_takes_r0_from_its_prior(shipped):
    result = shipped("measles-consett")
    assert list(result.estimates.verdict[["R0", "R_start"]]) == ["prior_driven", "determined"]
    assert result.thresholds().verdict["p"] == "prior_driven"


def test_the_boarding_school_raises_no_warning(shipped):
    result = shipped("influenza-boarding-school")
    assert list(result.estimates.verdict[["beta", "gamma"]]) == ["determined"] * 2
    assert codes(result) == set()


def test_two_waves_defeat_a_constant_rate(tmp_path):
    assert "poor_fit" in codes(epifit.fit(write_study(tmp_path, two_waves(), OUTBREAK)))


def test_fitted_steps_recover_two_waves(tmp_path):
    steps = dict.fromkeys(["start", "15", "30"], "loguniform(0.1, 5)")
    result = epifit.fit(
        write_study(
            tmp_path, two_waves(), OUTBREAK, parameters={"beta": {"steps": steps}}, r0_at=40
        )
    )
    assert list(result.estimates["median"][["beta_1", "beta_2", "beta_3", "R0"]]) == pytest.approx(
        [0.9, 0.3, 1, 2], rel=0.04
    )
    assert codes(result) == {"time_varying"}
    assert result.estimates["median"]["R_start"] == pytest.approx(1.8, rel=0.04)
    curve = result.figure("reproduction").axes[0].lines[0]
    left = 1 - sir_incidence(lambda t: 0.9 if t < 15 else 0.3, 0.5, 1e5, 10, 21).sum() / 1e5
    assert np.interp(21, *curve.get_data()) == pytest.approx(0.6 * left, rel=0.05)


def test_overdispersion_under_poisson(tmp_path):
    result = epifit.fit(
        write_study(
            tmp_path,
            parameters={"phi": None},
            observe={"cases": {"prevalence": "I", "noise": "poisson"}},
        )
    )
    assert result.warnings.message.str.contains("overdispersed").any()


@pytest.mark.parametrize(
    ("prior", "code"), [("uniform(0.5, 1.5)", "at_bound"), ("normal(1, 0.02)", "prior_conflict")]
)
def test_a_prior_that_excludes_the_truth(tmp_path, prior, code):
    warnings = epifit.fit(write_study(tmp_path, parameters={"beta": prior, "phi": 0.001})).warnings
    assert "beta" in " ".join(warnings.message[warnings.code == code])


def test_mirror_modes_are_weighed_by_their_priors(tmp_path):
    parameters = {"x": {"prior": "normal(0.3, 1)", "min": -5, "max": 5}, "beta": "x^2"}
    result = epifit.fit(write_study(tmp_path, parameters=parameters, fit=None))
    assert result.converged
    assert "several_optima" in codes(result)
    assert (result.draws.x > 0).mean() == pytest.approx(
        1 / (1 + np.exp(-0.6 * 1.735**0.5)), abs=0.03
    )


def test_two_series_with_their_own_noise_and_gaps(tmp_path):
    random, days = np.random.default_rng(1), np.arange(31.0)
    left, ill = integrate(
        lambda t, y: [-1e-5 * y[0] * y[1], 1e-5 * y[0] * y[1] - 0.4 * y[1]], [1e5 - 10, 10], days
    )
    cases, beds = random.poisson(-np.diff(left)), ill[1:] * random.lognormal(0, 0.1, 30)
    rows = [
        f"{c if day % 4 else ''},{b if day > 9 else 'NA'}"
        for day, (c, b) in enumerate(zip(cases, beds.round(4), strict=True))
    ]
    observe = {
        "cases": {"incidence": "infection", "noise": "poisson"},
        "beds": {"prevalence": "I", "noise": "lognormal"},
    }
    result = epifit.fit(
        write_study(
            tmp_path,
            table(rows, "day,cases,beds"),
            OUTBREAK,
            observe=observe,
            parameters={"gamma": "uniform(0, 2)"},
        )
    )
    found = result.estimates["median"]
    assert list(found[["beta", "gamma"]]) == pytest.approx([1, 0.4], rel=0.02)
    assert found["sd_beds"] == pytest.approx(0.1, abs=0.04)
    assert result.summary()["observations"] == 22 + 20
    assert result.predictions()["median"].notna().all()


def test_profiles_are_closed_one_sided_or_flat(tmp_path):
    counts = np.array([4, 7, 3, 6])
    parameters = {
        "beta": 1e-9,
        "gamma": "loguniform(1e-9, 1e-7)",
        "phi": None,
        "seen": "loguniform(0.1, 100)",
        "none": "loguniform(1e-6, 100)",
    }
    observe = {
        "cases": {"prevalence": "I", "noise": "poisson", "reporting": "seen"},
        "zeros": {"prevalence": "I", "noise": "poisson", "reporting": "none"},
    }
    study = write_study(
        tmp_path,
        table([f"{c},0" for c in counts], "day,cases,zeros"),
        parameters=parameters,
        observe=observe,
        profiles=True,
    )
    found = epifit.fit(study).summary()["profiles"]

    def drop(rate):
        return (
            stats.poisson.logpmf(counts, 5).sum()
            - stats.poisson.logpmf(counts, rate).sum()
            - 1.9207
        )

    exact = [optimize.brentq(drop, *ends) for ends in ((1, 5), (5, 20))]
    assert [found["seen"]["low"], found["seen"]["high"]] == pytest.approx(exact, rel=0.01)
    assert [found[name]["shape"] for name in ("seen", "none", "gamma")] == [
        "closed",
        "upper_only",
        "flat",
    ]
    assert found["none"]["high"] == pytest.approx(1.9207 / 4, rel=0.05)


def test_a_forecast_and_a_holdout(tmp_path):
    mean = sir_incidence(1, 0.5, 1e5, 10, 26)
    cases = table(np.random.default_rng(1).poisson(mean[:20]))
    result = epifit.fit(write_study(tmp_path, cases, OUTBREAK, forecast=6, holdout=5))
    ahead = result.predictions().query("forecast")
    assert list(ahead.period) == [str(day) for day in range(21, 27)]
    assert np.all((ahead.predictive_q025 < mean[20:]) & (mean[20:] < ahead.predictive_q975))
    scored = result.summary()["holdout"]["cases"]
    assert scored["model"]["wis"] < scored["baseline"]["wis"] / 5
    assert scored["model"]["coverage_95"] >= 0.8


def test_the_weighted_interval_score_follows_its_definition():
    forecast, y = stats.norm(10, 2), 14.5
    alphas = np.array([0.02, 0.05, *np.arange(1, 10) / 10])
    low, high = forecast.ppf(alphas / 2), forecast.ppf(1 - alphas / 2)
    intervals = high - low + 2 / alphas * (np.maximum(low - y, 0) + np.maximum(y - high, 0))
    expected = (abs(y - 10) / 2 + np.sum(alphas / 2 * intervals)) / 11.5
    draws = forecast.ppf((np.arange(100_000) + 0.5) / 100_000)
    assert scores.weighted_interval_score(np.array([y]), draws[None])[0] == pytest.approx(
        expected, rel=1e-3
    )


def test_psis_loo_matches_exact_leave_one_out():
    random = np.random.default_rng(1)
    y = np.append(random.normal(size=11), 3)
    elpd, shapes = scores.leave_one_out(
        stats.norm.logpdf(y[:, None], random.normal(y.mean(), 12**-0.5, 20_000))
    )
    assert elpd == pytest.approx(
        stats.norm.logpdf(y, (y.sum() - y) / 11, np.sqrt(12 / 11)), abs=0.03
    )
    assert shapes.max() < 0.7
    assert scores.aicc(-10, 3, 14) == pytest.approx(26 + 24 / 10)
    assert np.isnan(scores.aicc(-10, 5, 4))


def test_compare(tmp_path, cli):
    free = write_study(tmp_path / "free")
    alike = write_study(tmp_path / "alike", parameters={"gamma": 0.55})
    wrong = write_study(tmp_path / "wrong", parameters={"gamma": 0.05})
    rows = {
        row["study"]: row for row in json.loads(cli("compare", wrong, free, alike, "--json").out)
    }
    assert list(rows)[-1] == "wrong"
    assert [name for name, row in rows.items() if row["distinguishable"]] == ["wrong"]
    assert rows["wrong"]["delta_aicc"] > 10
    assert "cannot be told apart" in cli("compare", free, alike).out
    refused = cli("compare", free, write_study(tmp_path / "other", table([*IN_BED[:-1], 5])))
    assert refused.status == 2
    assert "different data" in refused.err
