"""The built-in models against values computed apart from epifit, with SciPy, to 5 figures."""

import numpy as np
import pytest

import epifit
from epifit.model.lint import lint
from epifit.model.loading import built_in_names, load_model
from epifit.model.parser import parse
from epifit.solver.trajectories import Solver
from support import MODELS


def close(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-12)


def state(record, index):
    return list(record["equilibria"][index]["state"].values())


def at(model, time):
    return [
        path[0, 0] for path in Solver(model, tolerance=1e-9).solve({}, np.array([time])).values()
    ]


@pytest.mark.parametrize(
    ("scenario", "r0", "month_100", "month_400"),
    [
        ("low_transmission", 0.812903, 18711.63, 3280.90),
        ("high_transmission", 4.819355, 38171.77, 22765.52),
        ("vaccinate_21", 3.807290, 35794.26, 16353.52),
        ("vaccinate_80", 0.963871, 29468.59, 2384.41),
    ],
)
def test_papua_scenarios(shipped, scenario, r0, month_100, month_400):
    result = shipped("malaria-papua")
    infectious = result.scenarios().set_index(["scenario", "time"])["I"][scenario]
    assert [infectious[100], infectious[400]] == close([month_100, month_400])
    assert result.summary()["scenarios"][scenario]["R0"]["median"] == close(r0)


def test_papua_sobol(shipped):
    indices = shipped("malaria-papua").sensitivity()
    assert list(indices.index) == ["mu", "beta", "delta", "epsilon", "rho"]
    assert list(indices.S1) == pytest.approx([0.0358, 0.3845, 0.0040, 0.1190, 0.3377], abs=0.01)
    assert list(indices.ST) == pytest.approx([0.0555, 0.4733, 0.0058, 0.1673, 0.4232], abs=0.01)


def test_malaria_seir():
    record = epifit.analyse("malaria_seir")
    assert record["thresholds"]["rho"]["value"] == close(0.792503)
    assert np.array(state(record, 1)) / 127720 == close([0.207497, 0.102258, 0.184065, 0.506180])
    assert [one["stable"] for one in record["equilibria"]] == [False, True]
    assert record["R0_formula"] == "beta * delta * (1 - rho) / ((delta + mu) * (epsilon + mu))"
    elasticities = {"beta": 1, "delta": 0.004 / 0.031, "epsilon": -0.011 / 0.015, "N": 0, "rho": 0}
    assert {name: record["elasticities"][name] for name in elasticities} == close(elasticities)


def test_filariasis():
    record, model = epifit.analyse("filariasis_seir_si"), load_model("filariasis_seir_si")
    assert record["R0"] == close(2.23607e-6)
    assert record["R0_squared"] == close(5e-12)
    assert record["equilibria"][0]["eigenvalues"] == close(
        [-0.85, -0.14, -0.05, -0.05, -0.008, -0.008]
    )
    assert at(model, 4) == close([479149.2, 11112.85, 3464.392, 20750234, 2905.318, 1453.355])
    assert at(model, 10)[2] == close(6151.314)


def test_malaria_sirs_si():
    record = epifit.analyse("malaria_sirs_si")
    assert record["R0"] == close(2.099366)
    assert record["R0_squared"] is None
    found = {
        name: (entry["direction"], entry["value"]) for name, entry in record["thresholds"].items()
    }
    assert found == {
        "theta": ("below", close(0.995302)),
        "gamma": ("above", close(0.043660)),
        "rho": ("above", close(0.112798)),
    }
    assert at(load_model("malaria_sirs_si"), 365) == close(
        [12670.47, 23523.12, 63806.40, 849692.2, 150307.8]
    )
    assert state(record, 1) == close([24499.24, 9329.274, 66171.49, 937057.1, 62942.85])


def test_measles_with_the_vaccine():
    record = epifit.analyse("measles_seir")
    assert record["R0"] == close(0.0267857)
    (only,) = record["equilibria"]
    assert state(record, 0) == close([0.15, 0, 0, 0.85])
    assert only["stable"]
    assert only["eigenvalues"] == close([-0.783578, -0.6, -0.556422, -0.1])
    assert record["thresholds"]["gamma"]["value"] == close(0.0506585)
    printed, whole = (
        at(load_model(MODELS / "measles_as_printed.yaml"), 50),
        at(load_model("measles_seir"), 50),
    )
    assert (round(printed[3], 4), whole[3]) == (0.1012, close(0.85))
    assert printed[:3] == close(whole[:3])


def test_measles_without_the_vaccine():
    record = epifit.analyse("measles_seir", {"gamma": 0})
    assert record["R0"] == close(2.571429)
    assert not record["equilibria"][0]["stable"]
    assert state(record, 1) == close([0.35, 0.275, 0.196429, 0.178571])
    assert record["thresholds"]["p"]["value"] == close(0.65)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("sir", "beta / (gamma + mu)"),
        ("seir", "beta * sigma / ((sigma + mu) * (gamma + mu))"),
        ("sirs_vaccination", "beta * b * (gamma + d) / (d * (d + gamma + p) * (d + mu))"),
        ("measles_seir", "beta*sigma*(1-p)*mu / ((mu+gamma)*(mu+gamma+sigma)*(mu+delta+gamma))"),
        (
            "filariasis_seir_si",
            "sqrt((1-alpha)*gamma*A_h*delta*beta*A_v"
            "/ ((mu_h+alpha)*(mu_h+delta)*(mu_h+theta)*N*mu_v^2))",
        ),
    ],
)
def test_formulas_hold_at_other_values(name, formula):
    random = np.random.default_rng(1)
    values = {key: random.uniform(0.1, 0.9) for key in load_model(name).parameters}
    if "N" in values:
        values["N"] = 100.0
    values |= {"b": 50.0} if "b" in values else {}
    record = epifit.analyse(name, values)
    assert record["R0"] == close(parse(formula).evaluate(values))
    assert parse(record["R0_formula"]).evaluate(values) == close(record["R0"])


@pytest.mark.parametrize("name", built_in_names())
def test_no_false_alarm(name):
    assert lint(load_model(name)) == []
