"""Erlang waits."""

import numpy as np
import pytest
from scipy import stats

import epifit
from epifit.errors import InputError
from epifit.model.loading import built_in_names, load_model
from support import model_from, on_paper


@pytest.mark.parametrize(("m", "n"), [(1, 1), (3, 1), (2, 5)])
def test_r0_matches_its_closed_form(tmp_path, m, n):
    """Wearing, Rohani and Keeling (2005), with natural death in every stage."""
    beta, sigma, gamma, mu = 0.5, 0.25, 0.2, 0.03
    result = on_paper(tmp_path, model="seir", stages={"E": m, "I": n}, parameters={"mu": mu})
    surviving = (m * sigma / (m * sigma + mu)) ** m
    infectious = (1 - (n * gamma / (n * gamma + mu)) ** n) / mu
    assert result.estimates.value["R0"] == pytest.approx(beta * surviving * infectious)
    assert result.warnings.empty


def test_several_exits_keep_their_shares_and_the_mean_wait(tmp_path):
    model_from(
        tmp_path,
        """
        compartments: [S, I, R, H]
        infected: [I]
        parameters: {b: 1e-9, g: 0.2, h: 0.1, d: 0.05}
        equations: {S: -b*S*I, I: b*S*I - (g + h + d)*I, R: g*I, H: h*I}
        initial: {S: 1, I: 100}
        stages: {I: 4}
        """,
    )
    paths = on_paper(tmp_path, model="model.yaml", horizon=20).scenarios()
    left = stats.gamma(4, scale=1 / (4 * 0.35)).sf(paths.time)
    assert paths["I"].to_numpy() == pytest.approx(100 * left, abs=1e-5)
    assert paths["H"].to_numpy() == pytest.approx(100 * (1 - left) * 0.1 / 0.35, abs=1e-5)
    assert "I_1" not in paths
    assert list(epifit.analyse(tmp_path / "model.yaml")["equilibria"][0]["state"]) == list("SIRH")


def test_an_exit_that_saturates_sees_the_total(tmp_path):
    flows = "{a: {from: S, to: I, rate: 0.3*S*I}, b: {from: I, to: S, rate: 0.2*I/(1 + 0.1*I)}}"
    text = f"compartments: [S, I]\ninfected: [I]\ninitial: {{S: 2}}\nflows: {flows}\n"
    levels = []
    for stages in (1, 3):
        model_from(tmp_path, text + f"stages: {{I: {stages}}}")
        levels.append(epifit.analyse(tmp_path / "model.yaml")["equilibria"][-1]["state"]["I"])
    assert levels[0] == pytest.approx(levels[1])
    assert 0.3 * (2 - levels[1]) == pytest.approx(0.2 / (1 + 0.1 * levels[1]))


@pytest.mark.parametrize("name", built_in_names())
def test_one_stage_and_one_group_are_the_plain_model(tmp_path, name):
    model = load_model(name)
    plain = on_paper(tmp_path / "a", model=name, horizon=20)
    layered = on_paper(
        tmp_path / "b",
        model=name,
        horizon=20,
        groups=["all"],
        contacts=[[1]],
        stages={model.infected[0]: 1},
    )
    assert layered.estimates.value["R0"] == pytest.approx(plain.estimates.value["R0"])
    one, other = plain.scenarios(), layered.scenarios()
    for column in (*model.compartments, "cumulative cases"):
        assert other[column].to_numpy() == pytest.approx(one[column].to_numpy(), rel=1e-6, abs=1e-6)
    assert np.array_equal(other[f"{model.infected[0]}_all"], other[model.infected[0]])


@pytest.mark.parametrize(
    ("stages", "message"),
    [({"X": 2}, "not a compartment"), ({"E": 0}, "greater than"), ({"E": 1.5}, "whole")],
)
def test_stages_that_cannot_be(tmp_path, stages, message):
    with pytest.raises(InputError, match=rf"stages.*{message}"):
        on_paper(tmp_path, model="seir", stages=stages)
