"""The periodic R0, against published values, closed forms and plain simulation."""

import json
from dataclasses import replace

import numpy as np
import pytest
import yaml
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import epifit
from epifit.model.expressions import Name
from epifit.model.periodic import reproduction_of
from epifit.model.system import Move, Pulse
from epifit.stages.thresholds import Thresholds
from support import TABLES, model_from, needs_tables

CHIKUNGUNYA = """
compartments: [S, E, I, R, Sv, Ev, Iv]
infected: [E, I, Ev, Iv]
parameters:
  {N: 1e5, g: 1/7, a: 1/7, m: 12/365, d: 1/4, b: 1/4, eps: 0.94/1.06,
   c: "1.2/7 * (1 + eps * cos(2*pi*t/365 - pi/6)) / (1 + eps)"}
flows:
  infection: {from: S, to: E, rate: b * Iv * S / N}
  onset: {from: E, to: I, per_capita: d}
  recovery: {from: I, to: R, per_capita: a}
  emergence: {to: Sv, rate: m * N}
  bite: {from: Sv, to: Ev, rate: c * I * Sv / N}
  maturing: {from: Ev, to: Iv, per_capita: g}
  death: {from: [Sv, Ev, Iv], per_capita: m}
initial: {S: N - 1, I: 1, Sv: N}
"""
VECTORS = """
time_unit: month
compartments: [S, I, R, Sv, Iv]
infected: [I, Iv]
parameters:
  {N: 1000, mu: 0.02, gamma: 2, m: 1.5, b: 3, wet: 0, warm: 0, lag: 0, p: 0, q: 0, T: 12,
   bites: "b * (1 + warm * sin(2*pi*t/12 - lag))", rain: "1 + wet * cos(2*pi*t/12)"}
flows:
  birth: {to: S, rate: mu * N}
  infection: {from: S, to: I, rate: bites * Iv * S / N}
  recovery: {from: I, to: R, per_capita: gamma}
  death: {from: [S, I, R], per_capita: mu}
  emergence: {to: Sv, rate: EMERGENCE}
  bite: {from: Sv, to: Iv, rate: bites * I * Sv / N}
  vector_death: {from: [Sv, Iv], per_capita: m}
initial: {S: N - 1, I: 1, Sv: N}
"""
PULSED = {
    "model": "sir",
    "time_unit": "year",
    "parameters": {"mu": 0.02, "beta": 1800, "gamma": 100, "p": 0.5, "T": 2},
    "pulses": {"round": {"from": "S", "to": "R", "share": "p", "at": 0, "every": "T"}},
    "controls": {"p": {}, "T": {"range": [0.5, 5]}},
    "horizon": 1,
}


def pulsed_r0(p, T, beta=1800, mu=0.02, gamma=100):
    """Shulgin, Stone and Agur's model."""
    grown = np.expm1(mu * T)
    return beta / (mu + gamma) * (1 - p * grown / (mu * T * (grown + p)))


def on_paper(folder, study):
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return epifit.fit(folder)


def test_chikungunya(tmp_path):
    """Bacaër 2007. Averaged rates would give 3.93147."""
    model_from(tmp_path, CHIKUNGUNYA)
    found = epifit.analyse(tmp_path / "model.yaml")
    assert (found["R0"], found["R0_squared"]) == pytest.approx((1.85698, 3.44837), abs=1e-5)
    assert found["periodic"]["period"] == pytest.approx(365)
    assert (found["R0_formula"], found["warnings"]) == (None, [])


def test_a_seasonal_sir_has_the_r0_of_its_mean_rate(tmp_path):
    seasonal = {"beta": "base * (1 + 0.9 * cos(2*pi*t/365))^2", "base": 0.4, "mu": 0.01}
    study = {"model": "sir", "parameters": seasonal, "horizon": 10}
    found, mean = on_paper(tmp_path, study).summary(), 0.4 * (1 + 0.9**2 / 2)
    assert found["estimates"]["R0"]["value"] == pytest.approx(mean / 0.21, rel=1e-9)
    assert found["thresholds"]["gamma"]["value"] == pytest.approx(mean - 0.01, rel=1e-8)
    assert found["elasticities"]["gamma"] == pytest.approx(-0.2 / 0.21, abs=1e-5)
    moment = on_paper(tmp_path, study | {"r0_at": 182.5}).summary()
    assert moment["estimates"]["R0"]["value"] == pytest.approx(0.4 * 0.1**2 / 0.21)
    assert moment["thresholds"]["gamma"]["status"] == "below_for_now"
    assert moment["phases"][0]["R0"]["median"] == pytest.approx(mean / 0.21)


@needs_tables
def test_a_disease_that_spreads_is_not_called_controlled_in_its_low_season(cli):
    path = TABLES.parent / "faults" / "models" / "seasonal.yaml"
    found = json.loads(cli("analyse", path, "--json").out)
    assert found["R0"] == pytest.approx(1.258, abs=5e-4)
    assert found["thresholds"]["u"]["status"] == "reachable"
    assert found["thresholds"]["u"]["value"] == pytest.approx(0.368, abs=5e-4)
    assert [one["stable"] for one in found["equilibria"]] == [False]
    assert "Disease-free cycle: unstable" in cli("analyse", path).out


def test_pulse_vaccination_what_coverage_and_how_often(tmp_path):
    found = on_paper(tmp_path, PULSED).summary()
    assert found["estimates"]["R0"]["value"] == pytest.approx(1.020799, abs=1e-6)
    assert found["thresholds"]["p"]["value"] == pytest.approx(0.508242, abs=1e-6)
    assert found["thresholds"]["T"]["value"] == pytest.approx(1.956945, abs=1e-6)
    assert found["thresholds"]["T"]["direction"] == "below"
    assert [one["every"] for one in found["schedules"]] == [0.5, 1, 2, 3, 4, 5]
    for one in found["schedules"]:
        assert pulsed_r0(one["needed"]["median"], one["every"]) == pytest.approx(1, abs=1e-5)
    assert found["sobol"]["T"]["ST"] > 0.1
    assert found["warnings"] == []


def test_a_scenario_may_change_the_interval_or_end_the_rounds(tmp_path):
    scenarios = {"yearly": {"T": 1}, "later": {"start": 5, "T": 1}}
    calm = PULSED | {"initial": {"S": "N", "I": 0}, "horizon": 8, "scenarios": scenarios}
    result = on_paper(tmp_path, calm)
    outcomes, paths = result.summary()["scenarios"], result.scenarios()
    assert outcomes["yearly"]["R0"]["median"] == pytest.approx(pulsed_r0(0.5, 1), rel=1e-6)
    for name, rounds in (("yearly", range(8)), ("later", [0, 2, 4, 5, 6, 7])):
        path = paths[paths.scenario == name]
        assert path.time[:-1][np.diff(path.S) < 0].tolist() == list(rounds)
    ended = {"round": PULSED["pulses"]["round"] | {"until": 4}}
    found = on_paper(tmp_path, calm | {"pulses": ended, "controls": {}}).summary()
    assert found["estimates"]["R0"]["value"] == pytest.approx(1800 / 100.02)
    assert "time_varying" in [warning["code"] for warning in found["warnings"]]


def test_a_batch_has_each_draws_own_interval(tmp_path):
    model = on_paper(tmp_path, PULSED)._region.model
    p, T = np.random.default_rng(1).uniform([0, 0.2], [1, 6], (500, 2)).T
    assert reproduction_of(model).r0({"p": p, "T": T}) == pytest.approx(pulsed_r0(p, T), rel=3e-3)


def test_each_step_has_its_phase_and_a_quiet_start_is_not_control(tmp_path):
    steps = {"beta": {"steps": {"start": 0.1, "30": 0.6, "60": 0.15}}}
    found = on_paper(tmp_path, {"model": "sir", "parameters": steps}).summary()
    assert [phase["R0"]["median"] for phase in found["phases"]] == pytest.approx([0.5, 3, 0.75])
    assert found["phases"][1]["thresholds"]["gamma"]["median"] == pytest.approx(0.6)
    assert found["thresholds"]["gamma"]["status"] == "below_for_now"
    last = on_paper(tmp_path, {"model": "sir", "parameters": steps, "r0_at": 60}).summary()
    assert last["thresholds"]["gamma"]["status"] == "already_below"


def test_steps_under_seasons_each_have_a_periodic_r0(tmp_path):
    parameters = {
        "beta": "base * (1 + 0.5 * cos(2*pi*t/365))",
        "base": {"steps": {"start": 0.6, "400": 0.1}},
    }
    found = on_paper(tmp_path, {"model": "sir", "parameters": parameters}).summary()
    assert [phase["R0"]["median"] for phase in found["phases"]] == pytest.approx([3, 0.5])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"period": 300}, "does not repeat after 300"),
        ({"period": -1}, "not a length of time"),
        ({"pulses": {"x": {"from": "S", "share": 0.1, "at": 0, "every": "beta"}}}, "not a length"),
    ],
)
def test_a_wrong_rhythm_is_refused(tmp_path, changes, words):
    study = {"model": "sir", "parameters": {"beta": "0.5 + 0.1 * cos(2*pi*t/365)"}}
    with pytest.raises(epifit.InputError, match=words):
        on_paper(tmp_path, study | changes)


def growth(v, logistic):
    """The log of what a trace of infection gains in a cycle, once the rest has settled."""

    def slopes(t, y):
        S, Sv, share, _ = y  # of the trace, the share in people; then the log of its size
        bites, rain = (
            v["b"] * (1 + v["warm"] * np.sin(np.pi * t / 6 - v["lag"])),
            np.cos(np.pi * t / 6),
        )
        born = 1 + v["wet"] * rain
        born *= 3 * Sv / (1 + Sv / 1000) if logistic else v["m"] * 1000
        I = bites * (1 - share) * S / 1000 - (v["gamma"] + v["mu"]) * share
        Iv = bites * share * Sv / 1000 - v["m"] * (1 - share)
        return [v["mu"] * (1000 - S), born - v["m"] * Sv, I - share * (I + Iv), I + Iv]

    state, T = np.array([1000, 1000, 0.5, 0]), v["T"]
    # The susceptible settle too slowly to wait for, so they start where a round leaves them.
    kept = np.exp(-v["mu"] * T)
    state[0] = 1000 * (1 - kept) / (1 - (1 - v["p"]) * kept)
    for begin in np.arange(0, 48, T) + 1:
        state[3] *= begin > 25
        left = 1 - v["q"] * state[2]
        state = np.array(
            [
                state[0] * (1 - v["p"]),
                state[1],
                state[2] * (1 - v["q"]) / left,
                state[3] + np.log(left),
            ]
        )
        state = solve_ivp(slopes, (begin, begin + T), state, rtol=1e-8, atol=1e-9).y[:, -1]
    return state[3]


@pytest.mark.parametrize("seed", range(8))
def test_r0_is_below_1_exactly_when_a_small_infection_dies_out(tmp_path, seed):
    """Seasons in bites and in breeding, with rounds of vaccination and of treatment."""
    random, logistic = np.random.default_rng(seed), seed % 2
    emergence = "rain * 3 * (Sv + Iv) / (1 + (Sv + Iv) / N)" if logistic else "rain * m * N"
    model = model_from(tmp_path, VECTORS.replace("EMERGENCE", emergence))
    v = dict(zip(("wet", "warm", "p", "q"), random.uniform(0, 0.9, 4), strict=True))
    v |= {"lag": random.uniform(0, 6), "T": random.choice([4.0, 6, 8, 12, 24]), "mu": 0.02}
    v |= {"gamma": random.uniform(0.5, 4), "m": random.uniform(1, 2), "b": 3}
    pulses = {
        name: Pulse((Move(source, "R", Name(name)),), (), Name("T"), (1.0,))
        for name, source in (("p", "S"), ("q", "I"))
    }
    model = replace(model.with_values(v), pulses=pulses)
    reproduction = reproduction_of(model)
    critical = 3 / float(reproduction.r0())  # bites multiply R0
    for b in critical * np.array([0.995, 1.005, random.uniform(0.3, 3)]):
        dies_out = growth(v | {"b": b}, logistic) < 0
        assert (reproduction.r0({"b": b}) < 1) == dies_out
        assert (reproduction.excess({"b": np.array([b])}, single=False)[0] < 0) == dies_out


def test_mass_treatment_of_an_sis_model(tmp_path):
    """R0 = beta T / (gamma T - log(1 - p)), and a closed population keeps its size."""
    model_from(
        tmp_path,
        """
        compartments: [S, I]
        infected: [I]
        parameters: {N: 50, beta: 0.5, gamma: 0.2}
        flows:
          infection: {from: S, to: I, rate: beta * S * I / N}
          recovery: {from: I, to: S, per_capita: gamma}
        initial: {S: N - 1, I: 1}
        """,
    )
    pulses = {"treat": {"from": "I", "to": "S", "share": "p", "at": 0, "every": 3}}
    study = {"model": "model.yaml", "parameters": {"p": 0.4}, "pulses": pulses}
    found = on_paper(tmp_path, study | {"controls": {"p": {}}}).summary()
    assert found["estimates"]["R0"]["value"] == pytest.approx(1.5 / (0.6 - np.log(0.6)))
    needed = brentq(lambda p: 1.5 / (0.6 - np.log(1 - p)) - 1, 0, 0.99)
    assert found["thresholds"]["p"]["value"] == pytest.approx(needed)


def test_rounds_in_a_closed_population_do_not_make_r0_zero(tmp_path):
    closed = PULSED | {"parameters": PULSED["parameters"] | {"mu": 0}, "controls": {}}
    found = on_paper(tmp_path, closed).summary()
    assert found["estimates"]["R0"]["value"] == pytest.approx(18)
    assert "closed_population" in [warning["code"] for warning in found["warnings"]]


@pytest.mark.parametrize("interval", [0.3, 0.97, 1, 1.028, 1.08, 1.5, 2.6])
def test_rounds_that_drift_through_the_seasons(tmp_path, interval):
    """R0 is the long mean of beta S over gamma + mu, which is summed here for 500 rounds."""
    parameters = {"mu": 0.2, "beta": "300 * (1 + 0.8 * sin(2*pi*t))", "p": 0.8, "T": interval}
    study = PULSED | {"parameters": PULSED["parameters"] | parameters, "controls": {}}
    since = (np.arange(400) + 0.5) / 400 * interval
    times, kept = interval * np.arange(500)[:, None] + since, np.exp(-0.2 * interval)
    susceptible = 1 - 0.8 * np.exp(-0.2 * since) / (1 - 0.2 * kept)
    expected = np.mean(300 * (1 + 0.8 * np.sin(2 * np.pi * times)) * susceptible) / 100.2
    model = on_paper(tmp_path, study)._region.model
    assert reproduction_of(model).r0() == pytest.approx(expected, rel=2e-3)


def test_a_later_phase_can_be_the_headline(tmp_path):
    steps = {"steps": {"start": 0.6, "400": 0.3}}
    parameters = {"beta": "base * (1 + 0.5 * cos(2*pi*t/365))", "base": steps}
    result = on_paper(tmp_path, {"model": "sir", "parameters": parameters, "r0_phase": 500})
    assert result.estimates.value["R0"] == pytest.approx(1.5)


def test_the_frontier_of_rounds_that_reach_nobody_yet(tmp_path):
    result = on_paper(tmp_path, PULSED | {"parameters": PULSED["parameters"] | {"p": 0}})
    assert not result.figure("frontier_gamma_T").axes[0].get_title()
    pair = result._results[Thresholds].pairs[-1]
    longest = pair.frontier.median
    assert (pair.first, pair.second, longest[0], longest[-1] > 4) == ("p", "T", -np.inf, True)
    within = np.isfinite(longest)
    assert pulsed_r0(pair.x[within], longest[within]) == pytest.approx(1, abs=5e-3)
