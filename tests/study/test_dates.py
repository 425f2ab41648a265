"""A fitted start, and fitted times of steps and pulses."""

import shutil
from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

import epifit
from epifit.errors import InputError
from epifit.solver.engine import Engine
from epifit.solver.trajectories import Solver
from epifit.study.loading import Study
from support import TABLES, daily, model_from, needs_tables, write_study

BASE = {
    "model": "sir",
    "data": "cases.csv",
    "observe": {"cases": {"incidence": "infection", "noise": "poisson"}},
    "parameters": {"N": 5000},
}


def plain(times, start, step=np.inf, pulse=np.inf, beta=lambda t: 0.5):
    """S and I, one draw at a time. Transmission falls to 0.4 of itself; a pulse takes half of S."""
    state, found = [4999.0, 1.0], np.tile([[4999.0], [0]], len(times))
    edges = sorted({start, times[-1], *(t for t in (step, pulse) if start < t < times[-1])})
    for begin, end in pairwise(edges):
        factor = 0.4 if begin >= step else 1

        def slopes(t, y, factor=factor):
            new = factor * beta(t - start) * y[0] * y[1] / 5000
            return [-new, new - 0.2 * y[1]]

        state = [state[0] * (0.5 if begin == pulse else 1), state[1]]
        path = solve_ivp(slopes, (begin, end), state, rtol=1e-10, atol=1e-10, dense_output=True).sol
        if (inside := (begin < times) & (times <= end)).any():
            found[:, inside] = path(times[inside])
        state = path(end)
    return found


@pytest.mark.parametrize("even", [True, False])
def test_a_batch_whose_draws_each_have_their_own_times(tmp_path, monkeypatch, even):
    study = {
        "start": "uniform(2021-05-12, 2021-06-11)",
        "parameters": {
            "b": {"steps": {"start": 0.5, "closed": 0.2}},
            "beta": "b * (1 + 0.3 * cos(t / 5))",
            "closed": "uniform(2021-06-01, 2021-07-21)",
            "round": "uniform(2021-05-20, 2021-07-21)",
        },
        "pulses": {"campaign": {"from": "S", "to": "R", "share": 0.5, "at": "round"}},
    }
    region = Study(write_study(tmp_path, daily([1] * 60), BASE, **study)).ready()
    random = np.random.default_rng(1)
    draws = {name: random.uniform(p.low, p.high, 70) for name, p in region.priors.items()}
    draws["round"][:3], draws["closed"][:2] = 40, 40  # together, and on a reading
    times = np.arange(0.0, 81, 4) if even else np.sort(random.uniform(0, 80, 25))
    solver, calls, run = Solver(region.model, list(draws), tolerance=1e-9), [], Engine.run
    monkeypatch.setattr(Engine, "run", lambda *given: calls.append(1) or run(*given))
    paths = solver.solve(draws, times)
    assert len(calls) <= (9 if even else 24)
    for i in range(70):
        own = (draws[name][i] for name in ("start", "closed", "round"))
        S, I = plain(times, *own, lambda t: 0.5 * (1 + 0.3 * np.cos(t / 5)))
        assert paths["S"][:, i] == pytest.approx(S, rel=1e-5)
        assert paths["I"][:, i] == pytest.approx(I, rel=1e-5, abs=1e-7)


def test_a_fitted_start_has_the_posterior_of_quadrature(tmp_path):
    times = np.arange(31.0)
    counts = np.random.default_rng(1).poisson(-np.diff(plain(times, -9.3)[0]))
    grid = np.linspace(-10.5, -8, 101)
    heights = np.array(
        [stats.poisson.logpmf(counts, -np.diff(plain(times, t)[0])).sum() for t in grid]
    )
    weights = np.exp(heights - heights.max())
    mean = np.average(grid, weights=weights)
    sd = np.sqrt(np.average((grid - mean) ** 2, weights=weights))
    start = {"prior": "uniform(2021-05-01, 2021-05-31)"}
    result = epifit.fit(write_study(tmp_path, daily(counts), BASE, start=start))
    found = result.estimates.loc["start"]
    assert found["mean"] - 31 == pytest.approx(mean, abs=0.1 * sd)
    assert found.sd == pytest.approx(sd, rel=0.06)
    assert result.summary()["dates"]["start"]["median"] == "2021-05-23"
    assert result.figure("posterior").axes


def test_the_date_of_a_step_is_found_with_the_r0_of_each_phase(tmp_path):
    counts = np.random.default_rng(1).poisson(-np.diff(plain(np.arange(51.0), 0, step=19)[0]))
    parameters = {
        "beta": {"steps": {"start": "uniform(0, 1)", "closed": "uniform(0, 1)"}},
        "closed": "normal(2021-06-25, 5)",
    }
    summary = epifit.fit(
        write_study(tmp_path, daily(counts), BASE, parameters=parameters)
    ).summary()
    assert summary["dates"]["closed"]["median"] == "2021-06-20"
    assert summary["estimates"]["closed"]["q025"] < 19 < summary["estimates"]["closed"]["q975"]
    first, second = summary["phases"]
    assert second["label"] == "2021-06-20"
    for phase, level in ((first, "beta_1"), (second, "beta_2")):
        assert phase["R0"]["q975"] == pytest.approx(
            summary["estimates"][level]["q975"] / 0.2, rel=0.01
        )
    assert "closed" not in summary["sobol"]


def test_a_named_time_may_be_fixed_and_a_scenario_may_move_it(tmp_path):
    study = {
        "model": "sir",
        "start": "2021-06-01",
        "horizon": 60,
        "parameters": {
            "N": 5000,
            "beta": {"steps": {"start": 0.5, "closed": 0.2}},
            "closed": "2021-06-21",
        },
        "scenarios": {"sooner": {"closed": "closed - 7"}, "later": {"closed": "2021-07-01"}},
    }
    outcomes = epifit.fit(write_study(tmp_path, base=study)).summary()["scenarios"]
    for name, step in (("baseline", 20), ("sooner", 13), ("later", 30)):
        S = plain(np.array([60.0]), 0, step)[0]
        assert outcomes[name]["cases"]["median"] == pytest.approx(4999 - S[0], rel=1e-6)


@needs_tables
def test_sierra_leone(tmp_path):
    """Althaus (2014): 2.53 (2.41 to 2.67), from 23 April."""
    shutil.copy(TABLES / "ebola_west_africa_2014.csv", tmp_path / "ebola.csv")
    model_from(
        tmp_path,
        """
        compartments: [S, E, I, C, D]
        infected: [E, I]
        parameters: {N: 1e6, sigma: 1/5.3, gamma: 1/5.61, beta0: 0.4, k: 0.01, f: 0.5}
        flows:
          infection: {from: S, to: E, rate: beta0 * exp(-k * t) * S * I / N}
          onset: {from: E, to: I, per_capita: sigma}
          removal: {from: I, per_capita: gamma}
          count: {to: C, rate: sigma * E}
          died: {to: D, rate: f * gamma * I}
        initial: {S: N - 1, I: 1, C: 1}
        """,
    )
    series = {"SierraLeone_Cases": "C", "SierraLeone_Death": "D"}
    study = {
        "model": "model.yaml",
        "data": {"file": "ebola.csv", "time": "Date"},
        "start": {"prior": "uniform(2014-02-01, 2014-05-20)"},
        "observe": {name: {"prevalence": of, "noise": "poisson"} for name, of in series.items()},
        "parameters": {"beta0": "uniform(0, 1)", "k": "uniform(0, 0.05)", "f": "uniform(0, 1)"},
        "assumptions": False,
    }
    summary = epifit.fit(write_study(tmp_path, base=study)).summary()
    r0 = summary["estimates"]["R0"]
    assert r0["value"] == pytest.approx(2.534, abs=0.003)
    assert [r0["q025"], r0["q975"]] == pytest.approx([2.41, 2.67], abs=0.015)
    assert date.fromisoformat(summary["dates"]["start"]["value"]) == date(2014, 4, 23)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"start": "uniform(2021-05-30, 2021-05-01)"}, "start.*reversed"),
        ({"start": "lognormal(2021-05-01, 1)"}, "start.*Use uniform or normal"),
        ({"start": "uniform(2021-06-03, 2021-06-09)"}, "before the start"),
        ({"start": "uniform(2021-05-01, 2021-05-30)", "stochastic": True}, "cannot be fitted with"),
        ({"start": "uniform(2021-05-01, 2021-05-30)", "initial": "endemic"}, "no start to fit"),
        ({"parameters": {"beta": {"steps": {"start": "uniform(0, 1)", "when": 1}}}}, "'when'"),
    ],
)
def test_mistakes_are_named(tmp_path, study, message):
    with pytest.raises(InputError, match=message):
        Study(write_study(tmp_path, daily([1] * 20), BASE, **study)).ready()


def test_a_date_is_never_a_subtraction(tmp_path):
    pulses = {"round": {"from": "S", "to": "R", "share": 0.3, "at": "2020-04-06 + 14"}}
    with pytest.raises(epifit.InputError, match="2020-04-06 cannot stand in an expression"):
        epifit.load_study(
            write_study(tmp_path, base={"model": "sir", "start": "2020-03-01"}, pulses=pulses)
        )


def test_what_moves_along_with_a_date_is_one(tmp_path):
    parameters, derived = (
        {"a": "2020-04-06", "b": "2020-05-01"},
        {"later": "a + 14", "gap": "b - a"},
    )
    base = {"model": "sir", "start": "2020-03-01", "parameters": parameters, "derived": derived}
    result = epifit.fit(write_study(tmp_path, base=base))
    dates = {name: result._region.date(name, result.estimates.value[name]) for name in derived}
    assert dates == {"later": "2020-04-20", "gap": None}
