"""Optimal control against a published problem and closed forms."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epifit
from epifit.analysis import optimal
from epifit.model.parser import parse
from epifit.stages.optimal import Optimal
from epifit.starter.examples import folders
from support import on_paper, write_study

# I' = -u, or whatever `removal` says.
MODEL = """
compartments: [S, I]
infected: [I]
parameters: {{N: 10, beta: 1e-12, u: 0}}
flows:
  infection: {{from: S, to: I, rate: beta * S * I / N}}
  removal: {{from: I, to: S, rate: {removal} + 1e-9 * I}}
initial: {{S: 9, I: 1}}
controls: {{u: {{range: [0, {high}]}}}}
"""


def solved(folder, horizon, removal="u", high=1, **problem):
    (folder / "model.yaml").write_text(MODEL.format(removal=removal, high=high))
    return on_paper(folder, model="model.yaml", horizon=horizon, optimal=problem)


@pytest.fixture(scope="module")
def tuberculosis():
    return epifit.fit(folders()["tuberculosis-two-strains"])


@pytest.mark.xdist_group("tuberculosis")
def test_tuberculosis(tuberculosis):
    """Jung, Lenhart and Feng (2002), with the cost that Betts gives."""
    found = tuberculosis.summary()["optimal"]
    assert found["cost"] == pytest.approx(5152.0731, abs=0.05)
    assert found["no_control"] == pytest.approx(10410.86, abs=0.01)
    assert found["cost"] < found["best_constant"]["cost"] < 5245.19
    paths = tuberculosis._results[Optimal].paths["optimal"]
    assert paths["L2"].median[-1] + paths["I2"].median[-1] == pytest.approx(1123, abs=1)
    options = tuberculosis.costs()
    assert {*options.index} == {"baseline", "optimal u1", "optimal u2", "optimal u1 + u2"}
    effort = (tuberculosis.optimal() ** 2 - 0.05**2) * np.array([25, 250])
    assert options.cost["optimal u1 + u2"] == pytest.approx(5 * effort.mean().sum(), rel=1e-5)


@pytest.mark.xdist_group("tuberculosis")
def test_the_printed_conditions_give_the_schedule(tuberculosis):
    """The adjoint equations, integrated back by SciPy, and put into the controls' formulas."""
    found, values = tuberculosis._results[Optimal], tuberculosis._region.model.values()
    schedule, printed = tuberculosis.optimal(), found.conditions
    middles = schedule.index + np.diff(schedule.index)[0] / 2
    slopes = {name: parse(text) for name, text in printed.adjoints.items()}

    def point(t, adjoints):
        states = {n: np.interp(t, found.time, b.median) for n, b in found.paths["optimal"].items()}
        levels = {name: np.interp(t, middles, schedule[name]) for name in schedule}
        return values | states | levels | dict(zip(slopes, adjoints, strict=True))

    assert {*printed.ends.values()} == {"0"}
    back = solve_ivp(
        lambda t, y: [slope.evaluate(point(t, y)) for slope in slopes.values()],
        (5, 0),
        np.zeros(6),
        t_eval=middles[::-1],
        rtol=1e-6,
    )
    for name, control in printed.controls.items():
        levels = parse(control.formula).evaluate(point(back.t, back.y))[::-1]
        assert levels == pytest.approx(schedule[name].to_numpy(), abs=0.01)


def test_a_quadratic_problem(tmp_path):
    result = solved(tmp_path, 1, minimise="I^2 + u^2", high=2)
    assert result.summary()["optimal"]["cost"] == pytest.approx(np.tanh(1), rel=1e-5)
    levels = result.optimal().u
    exact = np.sinh(1 - (levels.index + 1 / 400)) / np.cosh(1)
    assert levels.to_numpy() == pytest.approx(exact, abs=1e-3)


def test_a_long_horizon_gets_short_intervals_where_they_matter(tmp_path):
    # All happens within the first of 200 intervals.
    result = solved(tmp_path, 1000, minimise="I^2 + u^2", high=2)
    assert result.summary()["optimal"]["cost"] == pytest.approx(1, rel=3e-3)


def test_the_hamiltonian_defines_what_follows_a_control(tmp_path):
    parameters, problem = (
        {"beta": "0.5 * (1 - u)", "u": 0},
        {"minimise": "I + u^2", "controls": "u"},
    )
    result = on_paper(tmp_path, model="sir", parameters=parameters, optimal=problem, horizon=20)
    assert result._results[Optimal].conditions.where == {"beta": "0.5 * (1 - u)"}


def test_a_cost_at_the_end(tmp_path):
    result = solved(tmp_path, 1, minimise="u^2", final="3 * I^2")
    assert result.summary()["optimal"]["cost"] == pytest.approx(0.75, rel=1e-5)
    assert result.optimal().u.to_numpy() == pytest.approx(0.75, abs=1e-3)


def test_a_linear_problem_switches_once(tmp_path):
    # A unit removed at t saves 2 - t and costs 0.8, so u is full until 1.2.
    result = solved(tmp_path, 2, minimise="I + 0.8 * u", high=0.5)
    levels = result.optimal().u
    assert levels.tolist() == pytest.approx(0.5 * (levels.index < 1.195), abs=1e-6)
    assert result.summary()["optimal"]["cost"] == pytest.approx(2 - 0.5 * 1.2**2 / 2)
    assert result._results[Optimal].conditions.controls["u"].kind == "linear"
    assert "optimal" not in result.warnings.code.tolist()


def test_a_singular_arc_is_found_and_named(tmp_path):
    # I falls as fast as it can to 0.5, at t = 1, and is then held there by u = 0.5.
    result = solved(tmp_path, 3, removal="u - 0.5", minimise="(I - 0.5)^2")
    assert result.summary()["optimal"]["cost"] == pytest.approx(1 / 12, rel=1e-3)
    assert result.optimal().u[1.2:2.5].to_numpy() == pytest.approx(0.5, abs=0.05)
    assert any("singular arc" in text for text in result.warnings.message)


def test_a_concave_cost_is_not_left_at_a_stationary_point(tmp_path):
    # Full effort costs 0.8 and lesser effort more for each unit, so this is the linear problem.
    result = solved(tmp_path, 2, minimise="I + 2.8 * u - 4 * u^2", high=0.5)
    assert result.summary()["optimal"]["cost"] == pytest.approx(2 - 0.5 * 1.2**2 / 2, rel=1e-4)


def test_a_search_that_stops_short_gives_no_schedule(tmp_path, monkeypatch):
    monkeypatch.setattr(optimal, "minimize", lambda f, x, **_: f(x))
    monkeypatch.setattr(optimal, "_ATTEMPTS", 1)
    result = solved(tmp_path, 1, minimise="I^2 + u^2", high=2)
    assert result.summary()["optimal"] == {"cost": None, "converged": False}
    assert result.optimal().empty
    assert any("does not satisfy Pontryagin" in text for text in result.warnings.message)


def test_an_undefined_objective_gives_a_message(tmp_path):
    result = solved(tmp_path, 3, minimise="log(I - 2) + u^2")
    assert any("No optimal schedule is given" in text for text in result.warnings.message)


def test_a_fitted_schedule_is_run_over_the_posterior(tmp_path):
    study = write_study(
        tmp_path,
        parameters={"gamma": "base + u", "base": "normal(0.4, 0.5)", "u": 0},
        controls={"u": {"range": [0, 2]}},
        optimal={"minimise": "I + 100 * u^2", "controls": "u"},
        assumptions=False,
    )
    result = epifit.fit(study)
    found, levels = result.summary()["optimal"], result.optimal().u
    over = found["posterior"]["cost"]["optimal"]
    assert over["q025"] < found["cost"] < over["q975"]

    def cost(draw):
        def slopes(t, y):
            new, u = (
                draw.beta * y[0] * y[1] / 763,
                levels.iloc[levels.index.searchsorted(t, "right") - 1],
            )
            return [-new, new - (draw.base + u) * y[1], y[1] + 100 * u**2]

        return solve_ivp(slopes, (0, 14), [762, 1, 0], max_step=0.1).y[2, -1]

    plain = result.draws.sample(60, random_state=1).apply(cost, axis=1)
    assert 0.3 < np.mean(plain < over["median"]) < 0.7  # three standard errors


@pytest.mark.parametrize(
    ("change", "words"),
    [({"controls": "beta"}, "is fitted"), ({"controls": "phi2"}, "phi2"), ({"minimise": "J"}, "J")],
)
def test_faults(tmp_path, change, words):
    with pytest.raises(epifit.InputError, match=words):
        epifit.load_study(
            write_study(tmp_path, optimal={"minimise": "I", "controls": "mu"} | change)
        )
