"""Surveys against SciPy and a conjugate posterior, and pulses with several moves."""

import json

import numpy as np
import pytest
import yaml
from scipy import stats

import epifit
from support import integrate, table, write_study

FOUND, TESTED = np.array([12, 0, 31, 7]), np.array([100, 20, 250, 90])
ROWS = table([f"{k},{n}" for k, n in zip(FOUND, TESTED, strict=True)], "day,positive,examined")
# Nothing moves, so the prevalence is p throughout.
STILL = {
    "model": "sir",
    "data": "cases.csv",
    "parameters": {"N": 1000, "beta": 0, "gamma": 1e-12, "p": 0.1},
    "initial": {"S": "N - I", "I": "p * N"},
    "assumptions": False,
}
SURVEY = {"prevalence": "I / N", "noise": "binomial", "tested": "examined"}


def survey(folder, rows=ROWS, study=None, **entry):
    return write_study(folder, rows, STILL, observe={"positive": SURVEY | entry}, **study or {})


def likelihood(cli, study):
    run = cli("likelihood", study, "--json")
    assert run.status == 0, run.err
    return json.loads(run.out)["log_likelihood"]


CLUSTERED = {"noise": "beta_binomial", "dispersion": 0.05}
IMPERFECT = {"sensitivity": 0.8, "specificity": 0.97}


@pytest.mark.parametrize("chance", [{}, {"stochastic": {"step": 1}}], ids=["solved", "filtered"])
@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ({}, stats.binom(TESTED, 0.1)),
        ({"tested": 300}, stats.binom(300, 0.1)),
        (CLUSTERED, stats.betabinom(TESTED, 0.1 * 19, 0.9 * 19)),
        (IMPERFECT, stats.binom(TESTED, 0.107)),
        (CLUSTERED | IMPERFECT, stats.betabinom(TESTED, 0.107 * 19, 0.893 * 19)),
    ],
)
def test_the_likelihood_is_scipys(cli, tmp_path, entry, expected, chance):
    found = likelihood(cli, survey(tmp_path, study=chance, **entry))
    assert found == pytest.approx(expected.logpmf(FOUND).sum(), abs=1e-6)


def test_the_posterior_is_the_conjugate_one(tmp_path):
    study = survey(tmp_path, study={"parameters": {"p": "beta(20, 30)", "beta": 1e-12}})
    result = epifit.fit(study)
    exact = stats.beta(20 + FOUND.sum(), 30 + (TESTED - FOUND).sum())
    found = result.estimates.loc["p", ["q025", "median", "q975"]].to_numpy(float)
    # At 4000 effective samples, a tail quantile's standard error is 0.04 sd.
    assert found == pytest.approx(exact.ppf([0.025, 0.5, 0.975]), abs=0.15 * exact.std())
    predicted = result.predictions()
    assert predicted.observed.tolist() == pytest.approx(FOUND / TESTED)
    widths = predicted.predictive_q975 - predicted.predictive_q025
    assert widths.idxmax() == TESTED.argmin()


@pytest.mark.parametrize("apart", [False, True])
def test_surveys_and_counts_are_fitted_together(cli, tmp_path, apart):
    counts = [90, 104, 111, 98]
    rows = "".join(f"{a},{b}\n" for a, b in zip(ROWS.split(), ["ill", *counts], strict=True))
    (tmp_path / "surveys.csv").write_text(ROWS)
    observe = {
        "ill": {"prevalence": "I", "noise": "poisson"},
        "positive": SURVEY | ({"data": "surveys.csv"} if apart else {}),
    }
    study = write_study(
        tmp_path, table(counts, "day,ill") if apart else rows, STILL, observe=observe
    )
    expected = stats.binom.logpmf(FOUND, TESTED, 0.1) + stats.poisson.logpmf(counts, 100)
    assert likelihood(cli, study) == pytest.approx(expected.sum(), abs=1e-6)


def test_a_year_without_tests_is_missing(cli, tmp_path):
    found = likelihood(cli, survey(tmp_path, ROWS + "5,0,0\n6,,\n"))
    assert found == pytest.approx(stats.binom.logpmf(FOUND, TESTED, 0.1).sum(), abs=1e-6)


@pytest.mark.parametrize(
    ("row", "entry", "words"),
    [
        ("5,30,20", {}, "number tested is only 20"),
        ("5,3,", {}, "number tested is blank"),
        ("5,3.5,100", {}, "whole numbers"),
        ("", {"prevalence": "I"}, "Divide it by the population"),
        ("", {"sensitivity": 95}, "Write 0.95"),
        ("", {"noise": "poisson"}, "noise: binomial"),
    ],
)
def test_faults_in_a_survey(cli, tmp_path, row, entry, words):
    run = cli("check", survey(tmp_path, ROWS + row, **entry))
    assert run.status != 0
    assert words in run.out + run.err


def test_a_pulse_moves_several_at_once_with_coverage_from_the_table(cli, tmp_path):
    coverage, counts = [80, 50, 0, 90], [100, 50, 40, 60]
    rows = table([f"{k},{c}" for k, c in zip(counts, coverage, strict=True)], "day,ill,covered")
    moves = yaml.safe_load("[{from: I, to: R, share: 0.5}, {from: [S, I], to: E, share: 0.1}]")
    study = write_study(
        tmp_path,
        rows,
        {"model": "seir", "data": "cases.csv", "initial": {"S": 900, "I": 100}},
        parameters={"N": 1000, "beta": 0.5, "sigma": 0.3, "gamma": 0.2},
        observe={"ill": {"prevalence": "I", "noise": "poisson"}},
        pulses={"dose": {"moves": moves, "coverage": {"column": "covered", "scale": 0.01}}},
    )

    def slopes(_, y):
        new = 0.5 * y[0] * y[2] / 1000
        return [-new, new - 0.3 * y[1], 0.3 * y[1] - 0.2 * y[2]]

    (S, E, I), seen = (900, 0, 100), []
    for c in np.array(coverage) / 100:
        seen.append(I)
        dosed = [S * (1 - 0.1 * c), E + 0.1 * c * (S + I), I * (1 - 0.6 * c)]
        S, E, I = integrate(slopes, dosed, [1.0])[:, 0]
    assert likelihood(cli, study) == pytest.approx(
        stats.poisson.logpmf(counts, seen).sum(), abs=1e-3
    )


YEARS = "year,positive,examined,covered\n2015,120,1000,{}\n2016,80,1000,{}\n2017,50,900,\n"


def dosed(folder, cells, **coverage):
    pulse = {"from": "I", "to": "R", "share": 0.5, "coverage": {"column": "covered"} | coverage}
    return survey(folder, YEARS.format(*cells), {"time_unit": "year", "pulses": {"dose": pulse}})


def test_a_round_after_its_rows_survey(cli, tmp_path):
    expected = stats.binom.logpmf([120, 80, 50], [1000, 1000, 900], [0.1, 0.06, 0.045]).sum()
    assert likelihood(cli, dosed(tmp_path, ("80%", "50%"), when="end")) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cells", "coverage", "words"),
    [
        ((0.8, 0.5), {}, "1 round(s) before the start"),
        (("", "50%"), {"scale": 0.01}, "Remove `scale`"),
        (("", 50), {}, "Add `scale: 0.01`"),
        (("", 103), {"scale": 0.01}, "103%. Keep it"),
    ],
)
def test_no_round_is_lost_or_misread(cli, tmp_path, cells, coverage, words):
    assert words in cli("check", dosed(tmp_path, cells, **coverage)).err


def test_init_points_out_a_survey(init):
    rows = "Tahun,Diperiksa,Positif\n2014,600,54\n2015,610,50\n2016,620,52\n2017,590,48\n"
    done = init(rows, "--disease", "filariasis", "--value", "Positif", "--population", 200000)
    assert "tested: Diperiksa" in done.out + done.err
