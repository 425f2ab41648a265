"""The endemic start, against long runs of SciPy."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epifit
from epifit.model.expressions import Name, Num, Steps
from epifit.model.loading import built_in_names, load_model
from epifit.model.parser import parse
from epifit.model.system import Move, Pulse
from epifit.solver.endemic import EndemicSolver
from support import EQUATIONS, model_from, table, write_study

# Values under which the disease persists, and the parameter that each draw varies.
PERSISTING = {
    "sir": ({"mu": 0.01}, "beta"),
    "seir": ({"mu": 0.01}, "beta"),
    "sirs_vaccination": ({"p": 0.001}, "beta"),
    "malaria_seir": ({"rho": 0.2}, "beta"),
    "malaria_sirs_si": ({}, "a"),
    "measles_seir": ({"gamma": 0.01}, "beta"),
    "filariasis_seir_si": (
        {"mu_h": 0.02, "A_h": 90, "A_v": 2e5, "mu_v": 40, "beta": 44, "alpha": 0, "gamma": 2e-5},
        "gamma",
    ),
}


def run(slopes, state, begin, end, **options):
    return solve_ivp(slopes, (begin, end), state, "LSODA", rtol=1e-10, atol=1e-12, **options).y


def endemic(model, varied=(), **options):
    return EndemicSolver(replace(model, endemic=True), varied, **options)


@pytest.mark.parametrize("name", built_in_names())
def test_every_built_in_model_starts_where_a_long_run_ends(name):
    values, driver = PERSISTING[name]
    model = load_model(name).with_values(values)
    draws = {driver: model.values()[driver] * np.array([1, 3, 40, 1e-3])}
    found = np.array(list(endemic(model, draws).initial_state(draws).values()))
    for index, value in enumerate(draws[driver][:-1]):
        p = SimpleNamespace(**model.values({driver: value}))
        start = list(model.initial_state().values())
        settled = run(lambda t, y, p=p: EQUATIONS[name](p, *y), start, 0, 2e6)[:, -1]
        assert found[:, index] == pytest.approx(settled, rel=1e-5, abs=1e-7)
    assert np.isnan(found[:, -1]).all()


def seasonal_sirs(beta):
    def slopes(t, y):
        new = beta(t) * y[0] * y[1] / 1e5
        return [0.05 * (1e5 - y[0] - y[1]) - new, new - 2 * y[1], new]

    return slopes


SIRS = """
time_unit: month
compartments: [S, I, R]
infected: [I]
parameters: {N: 1e5, b: 3, a: 0, p: 0.2, beta: "b * (1 + a * cos(2*pi*t/12))"}
flows:
  infection: {from: S, to: I, rate: beta * S * I / N}
  recovery: {from: I, to: R, per_capita: 2}
  waning: {from: R, to: S, per_capita: 0.05}
initial: {S: N - 1, I: 1}
"""


@pytest.mark.parametrize("amplitude", [0.05, 0.2])
def test_a_seasonal_model_is_on_its_cycle_until_a_step(tmp_path, amplitude):
    step = Steps((30.5,), (Name("first"), Num(2.5)))
    model = model_from(tmp_path, SIRS).with_values({"a": amplitude, "first": 3, "b": step})
    draws, times = {"first": np.array([2.6, 3.0])}, np.arange(0.0, 61)
    solver = endemic(model, draws, integrals={"cases": parse("beta * S * I / N")})
    paths = solver.solve(draws, times)
    for index, first in enumerate(draws["first"]):
        slopes = seasonal_sirs(
            lambda t, b=first: (b if t < 30.5 else 2.5) * (1 + amplitude * np.cos(np.pi * t / 6))
        )
        expected = run(slopes, [7e4, 500, 0], -1200, 60, t_eval=times, max_step=0.5)
        assert paths["I"][:, index] == pytest.approx(expected[1], rel=2e-3)
        assert np.diff(paths["cases"][:, index]) == pytest.approx(np.diff(expected[2]), rel=2e-3)


@pytest.mark.parametrize("first", [-10.0, 2.0])
def test_only_rounds_that_began_before_the_start_shape_it(tmp_path, first):
    rounds = Pulse((Move("S", "R", Name("p")),), tuple(np.arange(first, 40, 12)), Num(12), (first,))
    model = replace(model_from(tmp_path, SIRS).with_values({"beta": 4}), pulses={"x": rounds})
    found = endemic(model).solve({}, np.array([0, 14.0, 26.0]))["S"][:, 0]
    state, slopes, expected = [5e4, 1000, 0], seasonal_sirs(lambda t: 4), []
    for begin in np.arange(-1198, 26, 12):
        state[0] *= 0.8 if first < 0 or begin > 0 else 1
        expected += [run(slopes, state, begin, 0)[0, -1]] if begin == -10 else []
        state = run(slopes, state, begin, begin + 12)[:, -1]
        expected += [state[0]] * bool(begin > 0)
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("flows", "expected"),
    [
        # The stronger strain takes over.
        (
            """
            a: {from: S, to: I, rate: 0.3 * S * I / N}
            b: {from: S, to: J, rate: 0.5 * S * J / N}
            cure: {from: [I, J], to: S, per_capita: 0.1}""",
            {"S": 20, "I": 0, "J": 80},
        ),
        # R0 is 0.6, and of the two endemic states the upper is stable.
        (
            """
            a: {from: S, to: I, rate: (0.06 + I / N) * S * I / N}
            cure: {from: [I, J], to: S, per_capita: 0.1}""",
            {"I": 100 * (0.94 + np.sqrt(0.94**2 - 0.16)) / 2, "J": 0},
        ),
        # R0 is 0, and cases come from outside.
        (
            """
            a: {from: S, to: I, rate: 0.01 * S}
            cure: {from: [I, J], to: S, per_capita: 0.09}""",
            {"S": 90, "I": 10},
        ),
    ],
)
def test_awkward_models(tmp_path, flows, expected):
    head = "compartments: [S, I, J]\ninfected: [I, J]\nparameters: {N: 100}\ninitial: {S: N}\n"
    state = endemic(model_from(tmp_path, f"{head}flows:{flows}")).initial_state({})
    assert {name: float(state[name]) for name in expected} == pytest.approx(expected, abs=1e-4)


def test_a_cycle_that_has_just_given_way_to_a_two_yearly_one(tmp_path):
    model, draws = model_from(tmp_path, SIRS).with_values({"a": 0.3}), {"b": np.array([2.6, 3])}
    for b, unstable in zip(
        draws["b"], endemic(model, draws, tolerance=1e-8).unstable(draws), strict=True
    ):
        slopes = seasonal_sirs(lambda t, b=b: b * (1 + 0.3 * np.cos(np.pi * t / 6)))
        this, following = run(slopes, [7e4, 500, 0], -1200, 12, t_eval=[0, 12], max_step=0.5)[1]
        assert unstable == (abs(following / this - 1) > 0.01) == (b == 3)


ENDEMIC = {
    "model": "malaria_seir",
    "data": {"file": "cases.csv"},
    "observe": {"cases": {"prevalence": "I", "noise": "poisson"}},
    "parameters": {"N": 1000, "beta": "loguniform(0.001, 1)"},
    "initial": "endemic",
    "derived": {"stay": "1 / epsilon", "immune": "R / N", "herd": "1 - 1 / R0"},
    "scenarios": {"vaccine": {"rho": 1}},
    "fit": {"starts": 3},
}


def test_a_survey_of_an_endemic_disease_gives_its_r0(tmp_path):
    counts = np.random.default_rng(1).poisson(150, 40)
    result = epifit.fit(write_study(tmp_path, table(counts, "month,cases"), ENDEMIC))
    most = 1000 * 0.004 * 0.027 / 0.031 / 0.015  # I = most (1 - 1 / R0)
    found = result.estimates
    assert found["median"]["R0"] == pytest.approx(1 / (1 - counts.mean() / most), rel=0.005)
    assert found["median"]["herd"] == pytest.approx(counts.mean() / most, rel=0.005)
    assert found.sd["herd"] == pytest.approx(np.sqrt(counts.mean() / 40) / most, rel=0.06)
    assert found["median"]["immune"] == pytest.approx(counts.mean() * 0.011 / 4, rel=0.005)
    assert found["median"][["stay", "R_start"]].tolist() == pytest.approx([1 / 0.011, 1])
    # The level gives R0 only through the fixed rates.
    assert found.verdict["R0"] == "partly"
    starts = result.scenarios().groupby("scenario").I.first()
    assert starts["vaccine"] == starts["baseline"] == pytest.approx(counts.mean(), rel=0.005)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters": {"beta": "uniform(0, 0.01)"}}, "cannot be endemic.*R0 is at most"),
        ({"parameters": {"mu": 0}}, "burns out"),
        ({"initial": "steady"}, "not an initial state"),
        ({"derived": {"beta": "1"}}, "already has a meaning"),
        ({"derived": {"a": "b", "b": "a"}}, "depend on each other"),
        ({"parameters": {"mu": {"value": 1, "plausible": [2, 3]}}}, "misses the value"),
        ({"parameters": {"mu": {"prior": "uniform(0, 1)", "plausible": [0, 1]}}}, "one fixed"),
    ],
)
def test_refusals(tmp_path, changes, words):
    with pytest.raises(epifit.InputError, match=rf"study.yaml, line \d+.*{words}"):
        epifit.load_study(write_study(tmp_path, table([5] * 5, "month,cases"), ENDEMIC, **changes))


@pytest.mark.parametrize(
    ("counts", "changes", "code"),
    [
        ([900, 700, 400, 300, 120, 60], {}, "endemic"),
        (
            [900, 700, 400, 300, 120, 60],
            {"parameters": {"rho": {"steps": {"start": 0, 2013: 1}}}},
            "",
        ),
        ([500, 700, 400, 800, 300, 600], {}, ""),
        (
            [12, 14, 9],
            {"observe": {"cases": {"prevalence": "I / N", "noise": "normal"}}},
            "looks_like_percent",
        ),
        (
            [0.12, 0.14, 0.09],
            {"observe": {"cases": {"prevalence": "I / N", "noise": "normal"}}},
            "",
        ),
    ],
)
def test_counts_that_an_endemic_state_cannot_explain(tmp_path, counts, changes, code):
    study = epifit.load_study(
        write_study(tmp_path, table(counts, "year,cases", 2011), ENDEMIC, **changes)
    )
    assert [note.code for note in study.region().notices] == [code] * bool(code)
