"""Rounds against SIS with pulses, whose course between them is logistic."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

import epifit
from epifit.language import Language
from epifit.report.answer import answer
from epifit.starter.examples import folders
from support import MODELS, integrate, on_paper, table, write_study

DOSE = {"from": "I", "to": "S", "share": 0.5, "at": 0, "every": 1}
GOAL = {"pulse": "treat", "coverage": [0.2, 0.5, 0.65, 0.8], "prevalence": "I / N", "below": 0.01}
SIS = {"model": str(MODELS / "sis.yaml"), "pulses": {"treat": DOSE}, "rounds": GOAL}


def after(rounds, coverage, beta=0.6, start=0.3):
    """One year on: 1 / prevalence follows a linear map."""
    growth = np.exp(-(beta - 0.3))
    factor, added = growth / (1 - coverage), (1 - growth) * beta / (beta - 0.3)
    return 1 / (factor**rounds / start + added * (factor**rounds - 1) / (factor - 1))


def fewest(coverage, **more):
    return next((n for n in range(1, 31) if after(n, coverage, **more) < 0.01), None)


def opening(result, code="en"):
    return answer(result._region, result._results, Language(code))[0]


def test_on_paper(tmp_path):
    result = on_paper(tmp_path, **SIS)
    found = result.rounds()
    assert list(found) == ["coverage", "rounds", "probability"]
    assert found.probability.tolist() == (after(found.rounds, found.coverage) < 0.01).tolist()
    low, *others = result.summary()["rounds"]["baseline"]["needed"]
    assert low["rounds"] is None
    for one in others:
        assert one["rounds"] == fewest(one["coverage"])
        left = after(one["rounds"], one["coverage"])
        back = 1 + np.log((0.5 / left - 1) / (0.5 / 0.01 - 1)) / 0.3
        assert one["resurgence"]["median"] == pytest.approx(back, rel=1e-3)
    counts = [fewest(c) for c in (0.5, 0.65, 0.8)]
    assert "It takes {} rounds at 50%, {} at 65%, or {} at 80%.".format(*counts) in opening(result)
    assert f"{counts[0]} putaran dengan cakupan 50%" in opening(result, "id")


def test_over_a_posterior(tmp_path):
    # The counts say nothing, so beta keeps its prior, and the goal is met below some value of it.
    blind = {"cases": {"prevalence": "I", "noise": "normal", "sd": 1e9}}
    more = {"data": "cases.csv", "start": 0, "observe": blind, "assumptions": False}
    study = write_study(
        tmp_path, table([1, 1, 1]), SIS | more, parameters={"beta": "normal(0.6, 0.06)"}
    )
    result = epifit.fit(study)
    found = result.rounds().set_index(["coverage", "rounds"]).probability
    for coverage, rounds in [(0.5, 7), (0.5, 8), (0.5, 9), (0.5, 10), (0.65, 4), (0.65, 5)]:
        edge = brentq(lambda b, n=rounds, c=coverage: after(n, c, b) - 0.01, 0.31, 2)
        # Three standard errors of a share among 1000 draws.
        assert found[coverage, rounds] == pytest.approx(stats.norm.cdf(edge, 0.6, 0.06), abs=0.048)
    sure = fewest(0.8, beta=stats.norm.ppf(0.95, 0.6, 0.06))
    assert f"or {sure} at 80%, with 95% certainty." in opening(result)
    assert "rests on the study's assumptions" in opening(result)


def test_a_share_that_is_never_reached(tmp_path):
    def slopes(_, y):
        return 0.6 * (1 - y) * (0.95 * y[0] + 0.05 * y[1]) - 0.3 * y

    state, levels = np.array([0.3, 0.3]), []
    for _ in range(30):
        state = integrate(slopes, state * [1 - 0.65 / 0.95, 1], [1.0])[:, 0]
        levels.append(state @ [0.95, 0.05])
    result = on_paper(tmp_path, **SIS | {"rounds": GOAL | {"never": 0.05, "coverage": 0.65}})
    assert result.figure("rounds").axes[0].lines[0].get_ydata()[1:6] / 100 == pytest.approx(
        levels[:5], 1e-5
    )
    assert result.rounds().probability.tolist() == [level < 0.01 for level in levels]
    assert result.rounds().probability.argmax() + 1 > fewest(0.65)


def test_earlier_rounds_missed_the_same_people(tmp_path):
    def needed(**more):
        goal = GOAL | {"never": 0.05, "coverage": 0.65} | more
        study = SIS | {"rounds": goal, "pulses": {"treat": DOSE | {"share": 0.65}}}
        return on_paper(tmp_path, **study).summary()["rounds"]["baseline"]["needed"][0]["rounds"]

    assert needed(**{"from": 3}) == needed() - 3


def test_a_scenario_inherits_the_pulse(tmp_path):
    scenarios = {"nets": {"beta": 0.4}, "same": {"pulses": {"treat": DOSE | {"share": 0.9}}}}
    plans = on_paper(tmp_path, **SIS, scenarios=scenarios).summary()["rounds"]
    assert list(plans) == ["baseline", "nets"]
    assert [one["rounds"] for one in plans["nets"]["needed"]] == [
        fewest(c, beta=0.4) for c in GOAL["coverage"]
    ]


def test_a_goal_that_is_met_takes_no_round(tmp_path):
    result = on_paper(tmp_path, **SIS | {"rounds": GOAL | {"below": 0.4}})
    assert {one["rounds"] for one in result.summary()["rounds"]["baseline"]["needed"]} == {0}
    assert opening(result).endswith("is met before any round: it is 30%.")


def test_the_lowest_r0_under_rounds_is_the_lowest(tmp_path):
    study = SIS | {"controls": {"gamma": {"range": [0.01, 5]}}, "rounds": None}
    entry = on_paper(tmp_path, **study, parameters={"beta": 0.5}).thresholds().loc["gamma"]
    assert (entry.direction, entry.lowest_R0 < 0.5 / 5) == ("above", True)


def test_a_scenarios_rounds_begin_where_the_past_has_led(tmp_path):
    dose = DOSE | {"coverage": 0.1, "share": 0.9, "at": 4}
    scenarios = {"plan": {"start": 4, "pulses": {"treat": dose}}}
    result = on_paper(tmp_path, **SIS | {"pulses": None, "scenarios": scenarios})
    plan, start = result.summary()["rounds"]["plan"], after(4, 0)
    assert plan["before"]["median"] == pytest.approx(start)
    expected = [fewest(0.9 * c, start=start) for c in GOAL["coverage"]]
    assert [one["rounds"] for one in plan["needed"]] == expected


def test_no_resurgence_below_1(tmp_path):
    result = on_paper(tmp_path, **SIS, parameters={"beta": 0.2})
    assert all(
        one["resurgence"] is None for one in result.summary()["rounds"]["baseline"]["needed"]
    )
    assert "R0 is below 1" in opening(result)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"pulse": "traet"}, "treat"),
        ({"coverage": [65]}, "coverage"),
        ({"never": 0.3}, "only 0.7 can be reached"),
        ({"prevalence": "beta"}, "I / N"),
        ({"below": 1}, "below: 0.01"),
        ({"below": "1%"}, "0.01 for 1%"),
    ],
)
def test_faults(tmp_path, change, words):
    with pytest.raises(epifit.InputError, match=words):
        on_paper(tmp_path, **SIS | {"rounds": GOAL | change})


def test_the_giza_example():
    result = epifit.fit(folders()["filariasis-giza"])
    predicted = result.predictions()
    assert result.converged
    assert (
        predicted.observed.between(predicted.predictive_q025, predicted.predictive_q975).sum() >= 5
    )
    at_65 = {
        n: plan["needed"][1]["median_rounds"] for n, plan in result.summary()["rounds"].items()
    }
    assert at_65["IDA"] < at_65["DA"] < at_65["IA"]
    assert 5 <= at_65["DA"] <= 9  # Sharma et al. 2023
    # Five yearly rounds at 65% of 100,000 people, at 0.5 each.
    assert result.costs().cost["DA"] == pytest.approx(32_500 * sum(1.03 ** -np.arange(5)), rel=1e-5)
