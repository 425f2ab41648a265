import numpy as np
import pytest
from scipy import optimize

import epifit
from support import integrate, write_study


def test_a_later_change_against_scipy(tmp_path):
    scenarios = {
        "halved": {"start": 10, "beta": "beta / 5"},
        "round": {"start": 10, "pulses": {"jab": {"from": "S", "to": "R", "share": 1, "at": 10}}},
    }
    found = epifit.fit(
        write_study(tmp_path, base={"model": "sir"}, scenarios=scenarios, horizon=100, target=2)
    ).summary()["scenarios"]

    def run(beta, start, days):
        return integrate(
            lambda t, y: [-beta * y[0] * y[1] / 1000, (beta * y[0] / 1000 - 0.2) * y[1]],
            start,
            days,
        )

    then, baseline = run(0.5, [999, 1], [10, 100]).T
    days = np.linspace(0, 90, 9001)
    left, ill = run(0.1, then, days)
    assert found["halved"]["cases_averted"]["median"] == pytest.approx(
        left[-1] - baseline[0], rel=1e-6
    )
    assert found["halved"]["time_to_target"]["median"] == pytest.approx(
        np.interp(-2, -ill, days), abs=0.01
    )
    assert found["halved"]["R0"]["median"] == pytest.approx(0.5)
    assert found["round"]["time_to_target"]["median"] == pytest.approx(
        np.log(then[1] / 2) / 0.2, abs=0.01
    )


def test_scenarios_are_paired_with_the_baseline_draw_by_draw(tmp_path):
    scenarios = {"same": {"start": 3, "gamma": "gamma"}, "slower": {"beta": "0.6 * beta"}}
    result = epifit.fit(write_study(tmp_path, scenarios=scenarios, horizon=200))
    found = result.summary()["scenarios"]
    assert list(found["same"]["cases_averted"].values()) == pytest.approx([0, 0, 0], abs=1e-3)

    def escaped(r0):
        return optimize.fixed_point(
            lambda s: 762 * np.exp(-r0 * (763 - s) / 763), 0 * r0, method="iteration"
        )

    r0 = result.draws.R0.to_numpy()
    exact = np.quantile(escaped(0.6 * r0) - escaped(r0), [0.5, 0.025, 0.975])
    assert list(found["slower"]["cases_averted"].values()) == pytest.approx(exact, rel=0.04)


def test_mosquitoes_are_not_cases(shipped):
    first = shipped("filariasis-as-published").scenarios().iloc[0]
    assert first["all infected"] == 157 + 187
