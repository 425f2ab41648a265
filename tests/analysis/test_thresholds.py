"""With beta normal, R0 = (1 - p) beta / gamma has thresholds and probabilities in closed form."""

import numpy as np
import pytest
from scipy import optimize, stats

from epifit.analysis.frontiers import cheapest_mix, frontier
from epifit.analysis.thresholds import response, threshold, uncertain_threshold
from epifit.model.loading import load_model
from epifit.model.reproduction import Reproduction
from support import model_from

BETA = stats.norm(3, 0.3)
DRAWS = {"beta": BETA.ppf((np.arange(4000) + 0.5) / 4000)}
MODEL = """
compartments: [S, I]
infected: [I]
parameters: {beta: 3, gamma: 1, p: 0}
flows:
  infection: {from: S, to: I, rate: (1 - p) * beta * S * I}
  recovery: {from: I, to: S, per_capita: gamma}
initial: {S: 1}
controls: {p: {range: [0, MOST], cost: 6}, gamma: {range: [0, inf], cost: 1}}
"""


def reproduction(tmp_path, most=1.0, **values):
    return Reproduction(model_from(tmp_path, MODEL.replace("MOST", str(most))).with_values(values))


def test_quantiles_and_certainty(tmp_path):
    entry = uncertain_threshold(reproduction(tmp_path), "p", {}, DRAWS)
    assert (entry.status, entry.direction) == ("reachable", "above")
    found = [entry.q025, entry.median, entry.q975, entry.level_95]
    assert found == pytest.approx(1 - 1 / BETA.ppf([0.025, 0.5, 0.975, 0.95]), abs=2e-4)
    levels = np.linspace(0.5, 0.8, 7)
    curve = response(reproduction(tmp_path), "p", levels, DRAWS)
    assert curve.probability_below_1 == pytest.approx(BETA.cdf(1 / (1 - levels)), abs=3e-4)
    assert threshold(reproduction(tmp_path, beta=5000), "gamma", {}).value == pytest.approx(5000)


def test_draws_without_a_crossing_are_counted(tmp_path):
    entry = uncertain_threshold(reproduction(tmp_path, most=0.7), "p", {}, DRAWS)
    assert entry.draws_unreachable == pytest.approx(4000 * BETA.sf(1 / 0.3), abs=1)
    assert entry.median == pytest.approx(2 / 3, abs=2e-4)
    assert np.isinf(entry.q975)
    assert not np.isfinite(entry.level_95)


def test_a_control_that_cannot_suffice(tmp_path):
    entry = uncertain_threshold(reproduction(tmp_path, most=0.4), "p", {}, DRAWS)
    assert entry.status == "unreachable"
    assert np.isnan(entry.value)
    assert entry.lowest_R0 == pytest.approx(1.8)


def test_already_below(tmp_path):
    everywhere = uncertain_threshold(reproduction(tmp_path, gamma=10), "p", {}, DRAWS)
    assert (everywhere.status, everywhere.draws_always_below, everywhere.level_95) == (
        "already_below",
        4000,
        0,
    )
    for_now = uncertain_threshold(reproduction(tmp_path, p=0.9), "p", {}, DRAWS)
    assert (for_now.status, for_now.value) == ("already_below", pytest.approx(2 / 3))


def test_a_control_for_which_r0_rises():
    def theta(beta_1, rho=0.0):
        """R0 = 1 where k + m = 1, and both are proportional to theta S_h / N_h."""
        both = (0.0005 + 0.3 * beta_1 * 0.3 * 0.24 / (0.1 + rho) ** 2) / 0.01004
        waning = 1 / 730 + 4e-5
        return (waning + 1) / (both * waning + 1)

    bites = stats.uniform(0.01, 0.02)
    draws = {"beta_1": bites.ppf((np.arange(2000) + 0.5) / 2000)}
    model = Reproduction(load_model("malaria_sirs_si"))
    entry = uncertain_threshold(model, "theta", {}, draws)
    assert entry.direction == "below"
    assert [entry.q025, entry.level_95] == pytest.approx(theta(bites.ppf([0.975, 0.95])), abs=5e-6)
    curve = response(model, "theta", np.array([theta(bites.ppf(0.3))]), draws)
    assert curve.probability_below_1 == pytest.approx([0.3], abs=1e-3)
    sprays = np.array([0, 0.02, 0.04])
    line = frontier(model, "rho", "theta", sprays, draws, falling=False)
    assert line.median == pytest.approx(theta(0.02, sprays), abs=5e-6)


def test_the_frontier_and_the_cheapest_mix(tmp_path):
    model, levels = reproduction(tmp_path), np.linspace(0, 0.9, 5)
    line = frontier(model, "p", "gamma", levels, DRAWS, falling=True)
    for key, share in (("q025", 0.025), ("median", 0.5), ("q975", 0.975)):
        assert getattr(line, key) == pytest.approx((1 - levels) * BETA.ppf(share), rel=1e-3)

    # With p dearer than gamma at every point of a straight frontier, the optimum is a corner.
    entries = {name: uncertain_threshold(model, name, {}, DRAWS) for name in ("p", "gamma")}
    assert cheapest_mix(model, entries, DRAWS).levels == pytest.approx(
        {"p": 0, "gamma": BETA.ppf(0.95)}, abs=1e-3
    )


def test_the_cheapest_mix_on_a_curved_frontier(tmp_path):
    model = Reproduction(
        model_from(
            tmp_path,
            MODEL.replace("MOST", "9").replace("(1 - p) *", "1 / (1 + p) *").replace("6", "1.5"),
        )
    )
    entries = {name: uncertain_threshold(model, name, {}, DRAWS) for name in ("p", "gamma")}
    mix = cheapest_mix(model, entries, DRAWS)
    exact = optimize.minimize_scalar(
        lambda p: 1.5 * p + BETA.ppf(0.95) / (1 + p) - 1, bounds=(0, 3)
    )
    assert (mix.levels["p"], mix.cost) == pytest.approx((exact.x, exact.fun), abs=2e-3)
    assert mix.probability_below_1 == pytest.approx(0.95, abs=1e-3)
