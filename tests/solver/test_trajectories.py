import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from epifit import software
from epifit.model.expressions import Name, Num, Steps
from epifit.model.loading import built_in_names, load_model
from epifit.model.parser import parse
from epifit.model.system import Move, Pulse
from epifit.solver.trajectories import Solver
from support import EQUATIONS, integrate, model_from


@pytest.fixture(autouse=True, params=["pydiffsol", "scipy"])
def backend(request, monkeypatch):
    if request.param == "scipy":
        monkeypatch.setattr(software, "has_compiled_solver", lambda: False)
    else:
        pytest.importorskip("pydiffsol")
    return request.param


def reference(name, model, draw, times):
    values = SimpleNamespace(**model.values(draw))
    return integrate(
        lambda t, y: EQUATIONS[name](values, *y), list(model.initial_state(draw).values()), times
    )


@pytest.mark.parametrize("name", built_in_names())
def test_every_draw_matches_scipy(name):
    model = load_model(name)
    random = np.random.default_rng(1)
    draws = {
        key: (model.values()[key] or 0.01) * random.uniform(0.6, 1, 70) for key in model.parameters
    }
    times = np.linspace(0, 10 if name.startswith("fil") else 100, 11)
    paths = np.array(list(Solver(model, draws).solve(draws, times).values()))
    for index in (0, 33, 69):
        expected = reference(
            name, model, {key: value[index] for key, value in draws.items()}, times
        )
        np.testing.assert_allclose(
            paths[..., index], expected, rtol=2e-4, atol=1e-9 * expected.max()
        )


@pytest.mark.parametrize("rate", [40, 1e4, 1e9])
def test_one_fast_draw_is_accurate_and_leaves_the_rest_alone(rate):
    model, times = load_model("seir"), np.linspace(0, 60, 7)
    draws = {"sigma": np.array([0.25] * 63 + [rate])}
    paths = Solver(model, draws).solve(draws, times)["I"]
    for index in (0, 63):
        expected = reference("seir", model, {"sigma": draws["sigma"][index]}, times)[2]
        np.testing.assert_allclose(paths[:, index], expected, rtol=2e-4)


def test_incidence_keeps_its_tail_behind_a_large_total():
    model = load_model("sir").with_values({"N": 1e8, "beta": 2, "gamma": 1})
    times = np.arange(61.0)
    total = Solver(model, integrals={"cases": parse("beta * S * I / N")}).solve({}, times)["cases"][
        :, 0
    ]
    slopes = lambda t, y: [-2 * y[0] * np.exp(y[1]) / 1e8, 2 * y[0] / 1e8 - 1]  # noqa: E731
    fine = np.linspace(0, 60, 6001)
    left, log_ill = integrate(slopes, [1e8 - 1, 0], fine)
    last = np.trapezoid((2 * left * np.exp(log_ill) / 1e8)[-101:], fine[-101:])
    assert last < 0.01
    assert total[-1] - total[-2] == pytest.approx(last, rel=2e-3)


HOSTILE = """
import numpy as np
from epifit.model.loading import built_in_names, load_model
from epifit.model.reproduction import Reproduction
from epifit.solver.trajectories import Solver

for name in built_in_names():
    model = load_model(name)
    solver, times = Solver(model, model.parameters), np.linspace(0, 50, 6)
    usual = {key: np.full(20, model.values()[key]) for key in model.parameters}
    clean = solver.solve(usual, times)
    for key in model.parameters:
        draws = usual | {key: usual[key].copy()}
        draws[key][:8] = [np.nan, np.inf, 1e300, -1e300, 1e9, -1e9, 1e30, 0]
        for compartment, path in solver.solve(draws, times).items():
            assert np.allclose(path[:, 8:], clean[compartment][:, 8:], rtol=1e-3, atol=1e-6), key
            assert np.isnan(path[-1, 0])
        Reproduction(model).r0(draws)
"""


def test_no_draw_hangs_crashes_or_spoils_its_block(backend):
    # In a process of its own, since a hang in compiled code cannot be interrupted.
    script = "import sys; sys.modules['pydiffsol'] = None" * (backend == "scipy") + HOSTILE
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script], check=True, timeout=300
    )


DECAY = """
compartments: [S, I, R]
infected: [I]
parameters: {v: 0, w: 0.001}
flows:
  infection: {from: S, to: I, rate: 0 * S * I}
  vaccination: {from: S, to: R, per_capita: v}
  waning: {from: R, to: S, per_capita: w}
initial: {S: 1000}
"""


def protected(model, time=3650.0):
    return Solver(model).solve({}, np.array([time]))["R"][0, 0]


def test_a_one_day_pulse_in_ten_years_matches_its_exact_solution(tmp_path):
    model = model_from(tmp_path, DECAY)
    after_the_day = 1000 * 0.9 / 0.901 * (1 - np.exp(-0.901))
    stepped = model.with_values({"v": Steps((2000, 2001), (Num(0), Num(0.9), Num(0)))})
    assert protected(stepped) == pytest.approx(after_the_day * np.exp(-1.649), rel=1e-5)

    at_once = replace(model, pulses={"round": Pulse((Move("S", "R", Num(0.65)),), (2000.0,))})
    assert protected(at_once) == pytest.approx(650 * np.exp(-1.65), rel=1e-5)
    assert protected(at_once, 2000.0) == 0

    tent = model.with_values({"w": 0, "v": parse("max(0, 1 - 2 * abs(t - 2000.5))")})
    assert protected(tent) == pytest.approx(1000 * (1 - np.exp(-0.5)), rel=1e-5)


def test_time_runs_on_across_a_restart(tmp_path):
    rate = Steps((3.0,), (parse("0.1 * t"), Name("w") * parse("1 + sin(t)")))
    model = model_from(tmp_path, DECAY.replace("per_capita: w", "per_capita: 0")).with_values(
        {"v": rate, "w": 0.2}
    )
    exposure = 0.45 + 0.2 * (4 + np.cos(3) - np.cos(7))
    assert protected(model, 7.0) == pytest.approx(1000 * (1 - np.exp(-exposure)), rel=1e-5)


def test_a_draw_that_blows_up_or_starts_negative_is_nan(tmp_path):
    model = model_from(
        tmp_path, DECAY.replace("0 * S * I", "v * I * I").replace("{S: 1000}", "{S: 1 - w, I: 1}")
    )
    draws = {"v": np.array([0.01, 5, 0.01]), "w": np.array([0, 0, 2.0])}
    ill = Solver(model, draws).solve(draws, np.array([1.0]))["I"][0]
    assert ill[0] == pytest.approx(1 / 0.99, rel=1e-5)
    assert np.isnan(ill[1:]).all()
